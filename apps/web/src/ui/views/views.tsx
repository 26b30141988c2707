import type { JSX } from 'preact';
import { readNumber, within } from '../../format.js';
import { chosenIndex, modesOf, perMode } from '../../space.js';
import { sharesScale } from '../../state/display.js';
import type { Session } from '../../state/session.js';
import { Choice } from '../parts/choice.js';
import { Field } from '../parts/field.js';
import { ProjectionTools } from './projection-tools.js';
import { RunView } from './run-view.js';

const MOST_ZOOM = 256;

function ViewTools({ session }: { session: Session }): JSX.Element {
  const { display, runs } = session;
  const pictures = display.shown.value.flatMap((shown) => shown?.picture ?? []);
  const picture = pictures.at(0);
  const zoom = display.zoom.value;
  const fields = [...new Set(runs.flatMap((run) => run.domains.value.map(({ field }) => field)))];
  const chosen = fields.find((name) => name === display.field.value) ?? fields[0];
  const domains = runs[0].domains.value;
  return (
    <fieldset class="view-tools" aria-label="Views" disabled={!picture}>
      {runs.some((run) => run.domains.value.length > 1) && (
        <div>
          <Choice label="Field" value={chosen} options={fields} onPick={(name) => display.showField(name)} />
        </div>
      )}
      {domains.length > 0 && (
        <ProjectionTools
          display={display}
          domain={domains[chosenIndex(domains, chosen)]}
          box={picture?.box}
        />
      )}
      <div>
        <span>Through</span>
        {picture &&
          modesOf(picture.box).map((mode) => (
            <Field
              key={mode}
              label={picture.box.axisNames[mode]}
              value={within(picture.focus[mode], picture.box.ranges[mode])}
              onCommit={(typed) => {
                const place = readNumber(typed);
                if (Number.isFinite(place))
                  display.focus.value = perMode((each) => (each === mode ? place : picture.focus[each]));
              }}
            />
          ))}
        <button
          title={`Move the slices to where |${picture?.box.field ?? 'u'}| is largest`}
          onClick={() => display.showPeak()}
        >
          Peak{' '}
        </button>{' '}
      </div>
      <div role="group" aria-label="Zoom">
        <span>Zoom</span>
        <button
          aria-label="Zoom out"
          aria-disabled={zoom === 1}
          onClick={() => zoom > 1 && display.zoomBy(1 / 2)}
        >
          −
        </button>
        <b class="zoom" data-reading="zoom">
          {zoom}×
        </b>
        <button
          aria-label="Zoom in"
          aria-disabled={zoom === MOST_ZOOM}
          onClick={() => zoom < MOST_ZOOM && display.zoomBy(2)}
        >
          +
        </button>
      </div>
      <div>
        <label class="check">
          <input
            type="checkbox"
            checked={!!display.held.value}
            onChange={() =>
              (display.held.value = display.held.value ? undefined : pictures.map(({ scale }) => scale))
            }
          />
          Hold the colour scale
        </label>
        {runs.length > 1 && (
          <label class="check">
            <input
              type="checkbox"
              checked={sharesScale.value}
              disabled={!!display.held.value}
              onChange={() => (sharesScale.value = !sharesScale.value)}
            />
            One scale for both
          </label>
        )}
      </div>
    </fieldset>
  );
}

export function Views({ session }: { session: Session }): JSX.Element {
  return (
    <section class="views" aria-label="Solution">
      <div id="runs" class={session.runs.length > 1 ? 'compared' : ''}>
        {session.runs.map((run) => (
          <RunView key={run.index} session={session} run={run} />
        ))}
      </div>
      <ViewTools session={session} />
    </section>
  );
}
