import type { JSX } from 'preact';
import { readNumber, within } from '../../format.js';
import { MOST_DRAWN, projectionOf, withAxis } from '../../projection.js';
import { clamp, freeAxisNames, type Domain, type FieldBox, type Projection } from '../../space.js';
import type { Display } from '../../state/display.js';
import { Choice } from '../parts/choice.js';
import { Field } from '../parts/field.js';

/** No axis can have this name. */
const NONE = '(none)';
const PLACES = ['Axis 1', 'Axis 2', 'Axis 3'];

/** For a field on more than three axes: those that are drawn, and what becomes of the others. */
export function ProjectionTools({
  display,
  domain,
  box,
}: {
  display: Display;
  domain: Domain;
  box?: FieldBox;
}): JSX.Element {
  const projection = projectionOf(domain, display.projection.value);
  if (!projection) return <></>;
  const { kept, isSlice } = projection;
  const free = freeAxisNames(domain);
  const change = (changes: Partial<Projection>): void => display.project({ ...projection, ...changes });
  return (
    <div class="projection">
      {PLACES.slice(0, Math.min(MOST_DRAWN, kept.length + 1)).map((label, place) => (
        <Choice
          key={label}
          label={label}
          value={kept[place] ?? NONE}
          options={[
            ...(place > 0 ? [NONE] : []),
            ...free.filter((name) => place < kept.length || !kept.includes(name)),
          ]}
          onPick={(name) => change({ kept: withAxis(kept, place, name === NONE ? '' : name) })}
        />
      ))}
      <Choice
        label="Other axes"
        value={isSlice ? 'slice' : 'marginal'}
        options={['marginal', 'slice']}
        onPick={(kind) => change({ isSlice: kind === 'slice' })}
      />
      {Object.entries((isSlice && box?.hidden?.fixed) || {}).map(([name, value]) => {
        const range = domain.ranges[domain.axisNames.indexOf(name)];
        return (
          <Field
            key={name}
            label={name}
            value={within(value, range)}
            onCommit={(typed) => {
              const place = readNumber(typed);
              if (Number.isFinite(place))
                change({ at: { ...box?.hidden?.projection.at, [name]: clamp(place, ...range) } });
            }}
          />
        );
      })}
    </div>
  );
}
