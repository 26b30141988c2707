import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { along, AXIS_NAMES, evenPoints, fractionOf, perMode } from '../../space.js';
import { LINE_COLORS, useSize } from '../parts/canvas.js';
import { Chart } from '../plots/chart.js';
import { fixedText, type ViewProps } from './slice-view.js';
import { useResolution } from './use-resolution.js';

/** u along a line, for a problem in one or two dimensions. */
export function LineView({ picture, index, onMove, onProbe }: ViewProps): JSX.Element {
  const cut = picture.cuts[index];
  const [mode] = cut.modes;
  const [name, range] = [AXIS_NAMES[mode], picture.box.ranges[mode]];
  const figure = useRef<HTMLElement>(null);
  useResolution((useSize(figure)?.width ?? 0) - 40);
  const fixed = fixedText(picture, cut);
  return (
    <figure class="view line" ref={figure}>
      <figcaption>
        <b>u along {name}</b> {fixed && `at ${fixed}`}
      </figcaption>
      <Chart
        description={`u along ${name}`}
        lines={[
          { name: 'u', color: LINE_COLORS[mode], x: evenPoints(range, cut.values.length), y: cut.values },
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
