import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { along, evenPoints, fractionOf, perMode } from '../../space.js';
import { LINE_COLORS, useSize } from '../parts/canvas.js';
import { Chart } from '../plots/chart.js';
import { fixedText, type ViewProps } from './slice-view.js';
import { useResolution } from './use-resolution.js';

/** A field along a line, for a problem in one or two dimensions. */
export function LineView({ picture, index, onMove, onProbe }: ViewProps): JSX.Element {
  const cut = picture.cuts[index];
  const [mode] = cut.modes;
  const { field, axisNames, ranges } = picture.box;
  const [name, range] = [axisNames[mode], ranges[mode]];
  const figure = useRef<HTMLElement>(null);
  useResolution((useSize(figure)?.width ?? 0) - 40);
  const fixed = fixedText(picture, cut);
  return (
    <figure class="view line" ref={figure}>
      <figcaption>
        <b>
          {field} along {name}
        </b>{' '}
        {fixed && `at ${fixed}`}
      </figcaption>
      <Chart
        description={`${field} along ${name}`}
        lines={[
          { name: field, color: LINE_COLORS[mode], x: evenPoints(range, cut.values.length), y: cut.values },
        ]}
        x={{ label: name, include: range }}
        y={{ include: [picture.scale.min, picture.scale.max] }}
        mark={picture.focus[mode]}
        onHover={(place) =>
          onProbe(place === undefined ? undefined : { cut: index, at: [fractionOf(range, place)] })
        }
        onPick={(share) =>
          onMove((from) => perMode((each) => (each === mode ? along(range, share) : from[each])))
        }
      />
    </figure>
  );
}
