import type { DataAxisOptions } from '@rail/plot';
import type { Mode } from '@rail/tensor';
import type { JSX } from 'preact';
import { short } from '../../format.js';
import { along, AXIS_NAMES, chosenIndex, evenPoints, isDensity, MODES, modesOf } from '../../space.js';
import type { Shown } from '../../state/display.js';
import type { Frame } from '../../state/history.js';
import type { Run } from '../../state/run.js';
import type { Session } from '../../state/session.js';
import { INK, LINE_COLORS } from '../parts/canvas.js';
import { letterOf } from '../parts/run-letter.js';
import { Chart, type Line } from './chart.js';
import { Memory } from './memory.js';

/** A line of one run. */
type RunLine = Line & { readonly run: Run };

interface PlotProps extends Omit<Parameters<typeof Chart>[0], 'description' | 'lines'> {
  readonly title: string;
  readonly note?: string;
  readonly lines: readonly RunLine[];
  /** Stands in for a chart without lines. */
  readonly excuse?: string;
  readonly isCompared: boolean;
}

const RANK_WIDTHS = [3.5, 2, 1.2];
const MOMENTS = ['mass', 'momentum', 'energy'] as const;
/** From dark to light, as the basis functions weaken. */
const BASIS_COLORS = [INK, '#8047b0', '#d9a021'];

function Plot({ title, note, lines, excuse, isCompared, ...chart }: PlotProps): JSX.Element {
  const keys = lines.filter(
    (line, i) => line.name && lines.findIndex(({ color }) => color === line.color) === i,
  );
  const named = lines.map((line) => ({
    ...line,
    name: [isCompared && letterOf(line.run.index), line.name || title].filter(Boolean).join(' '),
    isDashed: line.run.index > 0,
  }));
  return (
    <figure class="plot">
      <figcaption>
        <b>{title}</b> {note}
        <span class="keys">
          {keys.map(({ name, color }) => (
            <span key={color} style={{ '--color': color }}>
              {name}
            </span>
          ))}
        </span>
      </figcaption>
      {lines.length === 0 && excuse ? (
        <p class="placeholder">{excuse}</p>
      ) : (
        <Chart description={title} lines={named} {...chart} />
      )}
    </figure>
  );
}

function lineOf(
  run: Run,
  name: string,
  color: string,
  pick: (reading: Frame['reading']) => number | undefined,
): RunLine[] {
  const rows = run.readings.rows.filter((row) => pick(row) !== undefined);
  return rows.length > 0
    ? [{ run, name, color, x: rows.map(({ time }) => time), y: rows.map(pick) as number[] }]
    : [];
}

function basisLines(run: Run, shown: Shown | undefined, mode: Mode): RunLine[] {
  if (!shown || shown.picture.box.n[mode] === 1) return [];
  const { basis, box, resolution } = shown.picture;
  const x = evenPoints(box.ranges[mode], resolution);
  return basis[mode].map(({ strength, values }, k) => ({
    run,
    name: short(strength, 2),
    color: BASIS_COLORS[k],
    x,
    y: values,
  }));
}

export function Plots({ session }: { session: Session }): JSX.Element {
  const { runs, display } = session;
  const shown = display.plotted.value;
  const isCompared = runs.length > 1;
  const span = session.span ?? [0, 1];
  const isSaved = !runs[0].problem;
  const chosenOf = (run: Run): number => chosenIndex(run.boxes.value, display.field.value);
  const boxes = runs.flatMap((run) => run.boxes.value[chosenOf(run)] ?? []);
  const nameOf = (mode: Mode): string =>
    boxes.find(({ n }) => n[mode] > 1)?.axisNames[mode] ?? AXIS_NAMES[mode];
  const known = runs.filter((run) => run.boxes.value.length > 0);
  const areDensities = known.every((run) => isDensity(run.boxes.value));
  const namesOf = (fields: readonly { field: string }[]): string =>
    [...new Set(fields.map(({ field }) => field))].join(', ');
  const firstFields = namesOf(known.map((run) => run.boxes.value[0]));
  const overTime = {
    isCompared,
    x: { label: 't', include: span },
    mark: display.cursor.value,
    onPick: (share: number) => display.seek(along(span, share)),
  };
  const log: DataAxisOptions = { log: true };

  const ranks = known.flatMap((run, i) =>
    modesOf(boxes[i]).flatMap((mode) =>
      lineOf(
        run,
        boxes[i].axisNames[mode],
        LINE_COLORS[mode],
        ({ fields }) => fields[chosenOf(run)].rank[mode],
      ).map((line) => ({
        ...line,
        width: RANK_WIDTHS[mode],
      })),
    ),
  );
  const drifts = runs.flatMap((run) =>
    areDensities
      ? MOMENTS.flatMap((name, i) => lineOf(run, name, LINE_COLORS[i], ({ drift }) => drift?.[name]))
      : lineOf(run, '', INK, ({ drift }) => drift?.mass),
  );
  const steps = runs.flatMap((run) => lineOf(run, '', INK, ({ stepSize }) => stepSize || undefined));
  const sizes = steps.flatMap(({ y }) => Array.from(y));
  const errors = runs.flatMap((run) => {
    // At the start there is only rounding, which would take up most of the axis.
    const rows = run.errors.rows.filter(({ time }) => time > span[0]);
    return rows.length > 0
      ? [{ run, name: '', color: INK, x: rows.map(({ time }) => time), y: rows.map(({ l2 }) => l2) }]
      : [];
  });
  const lacksExact = runs.every(({ setup }) => setup.value && !setup.value.hasExact);

  return (
    <>
      {isCompared && (
        <p class="strokes">
          <span>A</span> <span class="dashed">B</span>
        </p>
      )}
      <Plot
        title="Rank"
        note={areDensities ? undefined : `of ${namesOf(boxes)}`}
        lines={ranks}
        y={{ integer: true, include: [0] }}
        {...overTime}
      />
      {!isSaved && (
        <>
          <Plot
            title="Drift"
            note={areDensities ? undefined : `of ∫${firstFields}`}
            lines={drifts}
            y={log}
            {...overTime}
          />
          <Plot
            title="Step size"
            lines={steps}
            y={Math.max(...sizes) > 30 * Math.min(...sizes) ? log : { include: [0] }}
            {...overTime}
          />
          <Plot
            title="Error"
            note={areDensities ? 'in L²' : `of ${firstFields}, in L²`}
            lines={errors}
            y={log}
            excuse={
              lacksExact
                ? 'To see the error, give the solution as exact = "…" beside the equation.'
                : undefined
            }
            {...overTime}
          />
        </>
      )}
      {MODES.filter((mode) => boxes.length === 0 || boxes.some(({ n }) => n[mode] > 1)).map((mode) => (
        <Plot
          key={mode}
          title={`Basis in ${nameOf(mode)}`}
          lines={runs.flatMap((run) => basisLines(run, shown[run.index], mode))}
          x={{
            label: nameOf(mode),
            include: shown.flatMap((each) => each?.picture.box.ranges[mode] ?? []),
          }}
          y={{ include: [0] }}
          isCompared={isCompared}
        />
      ))}
      <Memory runs={runs} shown={shown} />
      <p class="note">
        {!isSaved &&
          `Drift is the absolute change of ${areDensities ? '∫u, ∫x u and ∫|x|²u/2' : `∫${firstFields}`} since the start. `}
        The basis functions are the leading singular functions of each axis, with a mean square of 1; each is
        named by its singular value over the largest{isCompared && ', in A'}.
      </p>
    </>
  );
}
