import { csvTable } from '@rail/io';
import { colorScale, lineChart, sliceFigure, type DataAxisOptions, type Series } from '@rail/plot';
import { meanRank } from './measures.js';
import { SCHEMES, type Run } from './run.js';
import type { Trace } from './trace.js';
import { tracesOf, type Traces } from './verdict.js';

/** A plot and its data. */
export interface Figure {
  /** The CSV file's name, without its ending. */
  readonly name: string;
  readonly caption: string;
  /** Undefined where no run gave it data. */
  draw(traces: Traces, width: number): { svg: string; csv: string } | undefined;
}

type Title = Pick<Figure, 'name' | 'caption'>;

const HEIGHT = 300;
const GREY = 6;
const VIOLET = 7;

/** `ladders` holds the runs of each scheme, in the order of {@link SCHEMES}. */
export function errorFigure(title: Title, ladders: readonly (readonly Run[])[]): Figure {
  return {
    ...title,
    draw(traces, width) {
      const curves = ladders
        .map((runs, color) => ({ color, done: tracesOf(runs, traces).filter(({ breakdown }) => !breakdown) }))
        .filter(({ done }) => done.length > 0);
      if (curves.length === 0) return undefined;
      const series = curves.map(({ color, done }): Series => ({
        x: done.map(({ run }) => run.cfl),
        y: done.map(({ error }) => error),
        label: done[0].run.label,
        markers: true,
        color,
      }));
      const rows = curves.flatMap(({ done }) =>
        done.map(({ run, history, error }) => [run.scheme, run.cfl, run.dt, history.length - 1, error]),
      );
      return {
        svg: lineChart(series, {
          x: { label: 'CFL number λ', log: true },
          y: { label: 'L¹ error', log: true },
          slopes: curves.map(({ color }) => ({ slope: SCHEMES[color].order })),
          width,
          height: HEIGHT + 40,
        }),
        csv: csvTable(['scheme', 'cfl', 'dt', 'steps', 'l1_error'], rows),
      };
    },
  };
}

/** One figure for each run, on shared axes, with a dotted line at each of `marks`. */
export function rankFigures(title: Title, runs: readonly Run[], marks: readonly number[] = []): Figure[] {
  return runs.map((run) => ({
    name: `${title.name}-${run.scheme}`,
    caption: `${title.caption}: ranks with ${run.label}.`,
    draw(traces, width) {
      const trace = traces.get(run);
      if (!trace) return undefined;
      const { history } = trace;
      const whole = tracesOf(runs, traces).filter((each) => each === trace || !each.breakdown);
      const top = Math.max(...whole.flatMap((each) => each.history.map(({ rank }) => Math.max(...rank))));
      const x = history.map(({ time }) => time);
      const series: Series[] = [
        ...['r₁', 'r₂', 'r₃'].map((label, mode): Series => ({
          x,
          y: history.map(({ rank }) => rank[mode]),
          label,
          line: 'step',
        })),
        { x, y: history.map(meanRank), label: 'mean', line: 'dashed', color: VIOLET },
        ...marks
          .filter((time) => time <= trace.time)
          .map((time): Series => ({ x: [time, time], y: [0, top], line: 'dotted', color: GREY })),
      ];
      const y = { label: 'rank', integer: true, include: [0, top] };
      return {
        svg: lineChart(series, { title: run.label, x: { label: 't' }, y, width, height: HEIGHT }),
        csv: csvTable(
          ['t', 'rank_x', 'rank_y', 'rank_z', 'mean_rank'],
          history.map((sample) => [sample.time, ...sample.rank, meanRank(sample)]),
        ),
      };
    },
  }));
}

/** A number that changes in time. */
export interface Quantity {
  readonly column: string;
  readonly axis: DataAxisOptions;
  curve(trace: Trace): { x: readonly number[]; y: readonly number[] };
}

/** A quantity that is known at every step. */
export function stepwise(
  column: string,
  axis: DataAxisOptions,
  values: (trace: Trace) => number[],
): Quantity {
  return { column, axis, curve: (trace) => ({ x: trace.history.map(({ time }) => time), y: values(trace) }) };
}

export const MEAN_RANK = stepwise(
  'mean_rank',
  { label: 'mean rank', integer: true, include: [0] },
  ({ history }) => history.map(meanRank),
);

/** One curve for each run. */
export function historyFigure(title: Title, runs: readonly Run[], { column, axis, curve }: Quantity): Figure {
  return {
    ...title,
    draw(traces, width) {
      const series = tracesOf(runs, traces).map((trace) => ({
        ...curve(trace),
        label: trace.run.label,
        color: runs.findIndex(({ label }) => label === trace.run.label),
      }));
      if (series.length === 0) return undefined;
      return {
        svg: lineChart(series, { x: { label: 't' }, y: axis, width, height: HEIGHT }),
        csv: csvTable(
          ['run', 't', column],
          series.flatMap(({ label, x, y }) => x.map((time, i) => [label, time, y[i]])),
        ),
      };
    },
  };
}

/** The slice of one run, in the colours that it shares with its `peers`. */
export function planeFigure(title: Title, run: Run, peers: readonly Run[]): Figure {
  return {
    ...title,
    draw(traces, width) {
      const slice = traces.get(run)?.slice;
      if (!slice) return undefined;
      const { x, y, values } = slice;
      const scale = colorScale(tracesOf(peers, traces).flatMap((peer) => [...(peer.slice?.values ?? [])]));
      return {
        svg: sliceFigure(slice, { title: run.label, scale, width, height: HEIGHT }),
        csv: csvTable(
          ['y', ...Array.from(x, String)],
          Array.from(y, (at, j) => [at, ...values.subarray(j * x.length, (j + 1) * x.length)]),
        ),
      };
    },
  };
}
