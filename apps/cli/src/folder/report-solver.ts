// The last part of a report: the settings and the solver's histories.
import { lineChart, type DataAxisOptions, type PageBlock, type PageFigure, type Series } from '@rail/plot';
import {
  conservedMoments,
  formatNumber,
  type AnySolution,
  type Histories,
  type History,
  type Summary,
} from '@rail/study';
import { freeAxes, summaryRows } from '@rail/study/internal';
import type { JobSimulation } from '../solving/job.js';
import { FEW_POINTS, THIRD } from './report-figures.js';

const AXES = ['x', 'y', 'z'] as const;
const MOST_BONDS = 5;
const SIZE = { width: THIRD.width, height: 210 };

const changeOf = ({ x, y }: History): History => ({ x, y: y.map((value) => value - y[0]) });

/** Of a long train, the bonds that reach the highest ranks. */
function bondSeries(order: readonly string[], histories: Histories): Series[] {
  const bonds = order
    .slice(1)
    .map((axis, k) => ({ ...histories[`rank_${k + 1}`], label: `${order[k]}–${axis}` }));
  const highest = bonds.toSorted((a, b) => Math.max(...b.y) - Math.max(...a.y)).slice(0, MOST_BONDS);
  return bonds.filter((bond) => highest.includes(bond)).map((bond) => ({ ...bond, line: 'step' }));
}

/** The diagnostics follow the first field. */
function historyFigures(
  simulation: JobSimulation,
  { settings, time, order }: Summary,
  histories: Histories,
): PageFigure[] {
  const [[field, solution]] = Object.entries<AnySolution>(simulation.step.fields);
  const x = { label: 't', include: [settings.start, time] };
  const chart = (series: Series[], y: DataAxisOptions, caption: string): PageFigure[] =>
    series.length > 0 ? [{ svg: lineChart(series, { ...SIZE, x, y }), caption }] : [];
  const alongAxes = (seriesOf: (axis: string) => Series): Series[] =>
    (order ? simulation.axisNames : AXES).flatMap((axis, mode) =>
      solution.shape[mode] > 1 ? [{ ...seriesOf(axis), label: simulation.axisNames[mode] }] : [],
    );
  const { mass, norm, dt, energy, error_l2: error } = histories;
  const total = field === 'u' ? 'mass' : `∫${field}`;
  const ranks = order
    ? bondSeries(order, histories)
    : alongAxes((axis) => ({ ...histories[`rank_${axis}`], line: 'step' }));
  const drifts = conservedMoments(simulation).flatMap((moment) =>
    chart(
      moment === 'energy' ? [changeOf(energy)] : alongAxes((axis) => changeOf(histories[`momentum_${axis}`])),
      { label: 'drift' },
      `The drift of the ${moment}.`,
    ),
  );
  const isAdaptive = 'rtol' in settings.step && dt.x.length > 1;
  return [
    // On one axis the rank is always 1.
    ...chart(
      freeAxes({ solution, axisNames: simulation.axisNames }).length > 1 ? ranks : [],
      { label: 'rank', integer: true, include: [0] },
      `The rank ${order ? 'of the bonds between the axes' : 'along each axis'}, for ${field}.`,
    ),
    ...chart(
      isAdaptive ? [{ x: dt.x.slice(1), y: dt.y.slice(1) }] : [],
      { label: 'step', log: true },
      'The size of the steps.',
    ),
    ...chart([norm], { label: 'L² norm' }, `The L² norm of ${field}.`),
    ...chart(
      [changeOf(mass)],
      { label: 'change' },
      `The change in ${total} from ${formatNumber(mass.y[0])}.`,
    ),
    ...drifts,
    ...chart(
      error.x.length > 0 ? [{ ...error, markers: error.x.length <= FEW_POINTS }] : [],
      { label: 'L² error', log: true },
      `The L² error of ${field} against the exact solution.`,
    ),
  ];
}

/** A steady state has no time to plot anything against. */
export function solverBlocks(simulation: JobSimulation, summary: Summary, histories: Histories): PageBlock[] {
  return [
    { heading: 'How it was solved' },
    { table: { rows: summaryRows(summary, conservedMoments(simulation)) } },
    ...(summary.settings.steady
      ? []
      : [{ figures: historyFigures(simulation, summary, histories), columns: 3 }]),
  ];
}
