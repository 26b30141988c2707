import type { JSX } from 'preact';
import type { Frame } from '../../state/history.js';
import type { Run } from '../../state/run.js';
import { letterOf } from '../parts/run-letter.js';
import { Chart, type Line } from './chart.js';

/** A line of one run. */
export type RunLine = Line & { readonly run: Run };

export interface PlotProps extends Omit<Parameters<typeof Chart>[0], 'description' | 'lines'> {
  readonly title: string;
  readonly note?: string;
  readonly lines: readonly RunLine[];
  readonly isCompared: boolean;
}

/** What all plots over the course of the runs share. */
export type Course = Pick<PlotProps, 'isCompared' | 'x' | 'mark' | 'onPick'>;

export function Plot({ title, note, lines, isCompared, ...chart }: PlotProps): JSX.Element {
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
      <Chart description={title} lines={named} {...chart} />
    </figure>
  );
}

/** A quantity against time, or against the iteration on the way to a steady state. None if it has no values. */
export function lineOf(
  run: Run,
  look: Pick<Line, 'name' | 'color' | 'width'>,
  pick: (reading: Frame['reading']) => number | null | undefined,
  readings = run.readings.rows,
): RunLine[] {
  const rows = readings.filter((row) => typeof pick(row) === 'number');
  const x = rows.map(({ time, steps = 0 }) => (run.isSteady ? steps : time));
  return rows.length > 0 ? [{ run, ...look, x, y: rows.map(pick) as number[] }] : [];
}
