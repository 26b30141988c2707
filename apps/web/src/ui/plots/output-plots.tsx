import { colorScale, slicePixels } from '@rail/plot';
import type { Profile } from '@rail/study';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Range } from '../../space.js';
import type { Run } from '../../state/run.js';
import { fontsLoaded, freshContext, LINE_COLORS, useSize } from '../parts/canvas.js';
import { letterOf } from '../parts/run-letter.js';
import { ColorBar } from '../views/color-bar.js';
import { drawSlice, layOut } from '../views/draw-slice.js';
import { lineOf, Plot, type Course } from './plot.js';

const LOOK = { name: '', color: LINE_COLORS[0] };
const MOST_PLOTS = 12;

function PlaneProfile({ profile, note }: { profile: Profile; note: string }): JSX.Element {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const size = useSize(frame);
  const { name, axes, values } = profile;
  useLayoutEffect(() => {
    if (!size || !canvas.current) return;
    const ranges = axes.map(({ points }): Range => [points[0], points[points.length - 1]]);
    const layout = layOut(
      size,
      ranges,
      axes.map((axis) => axis.name),
    );
    const pixels = slicePixels({ x: axes[0].points, y: axes[1].points, values });
    drawSlice(freshContext(canvas.current, size), size, layout, pixels);
  }, [profile, size, fontsLoaded.value]);
  return (
    <figure class="plot plane">
      <figcaption>
        <b>{name}</b> {note}
      </figcaption>
      <div class="frame" ref={frame}>
        <canvas ref={canvas} role="img" aria-label={name} />
      </div>
      <ColorBar scale={colorScale(values)} name="" />
    </figure>
  );
}

/** Each output that is a number over time, and the profiles of the runs that have ended. */
export function OutputPlots({ runs, course }: { runs: readonly Run[]; course: Course }): JSX.Element {
  const timed = runs.filter((run) => !run.isSteady);
  const names = new Set(timed.flatMap((run) => Object.keys(run.latest?.reading.outputs ?? {})));
  const histories = [...names].slice(0, MOST_PLOTS).map((name) => ({
    name,
    lines: timed.flatMap((run) => lineOf(run, LOOK, ({ outputs }) => outputs?.[name], run.reports.rows)),
  }));
  const profiles = runs.flatMap((run) => run.profiles.map((profile) => ({ run, profile })));
  const curves = profiles.filter(({ profile }) => profile.axes.length === 1);
  const when = timed.length > 0 ? 'at the end' : '';
  return (
    <>
      {histories
        // An output that keeps one value, as a `when` does, has no history worth a chart.
        .filter(({ lines }) => lines.some(({ y }) => Array.from(y).some((value) => value !== y[0])))
        .map(({ name, lines }) => (
          <Plot key={`number ${name}`} title={name} lines={lines} y={{}} {...course} />
        ))}
      {[...new Set(curves.map(({ profile }) => profile.name))].map((name) => {
        const named = curves.filter(({ profile }) => profile.name === name);
        return (
          <Plot
            key={`curve ${name}`}
            title={name}
            note={when}
            lines={named.map(({ run, profile }) => ({
              run,
              ...LOOK,
              x: profile.axes[0].points,
              y: profile.values,
            }))}
            x={{ label: named[0].profile.axes[0].name }}
            y={{}}
            isCompared={course.isCompared}
          />
        );
      })}
      {profiles
        .filter(({ profile }) => profile.axes.length === 2)
        .map(({ run, profile }) => (
          <PlaneProfile
            key={`plane ${run.index} ${profile.name}`}
            profile={profile}
            note={course.isCompared ? `${when} in ${letterOf(run.index)}` : when}
          />
        ))}
    </>
  );
}
