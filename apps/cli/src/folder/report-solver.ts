// The last part of a report: the settings and the solver's histories.
import { lineChart, type DataAxisOptions, type PageBlock, type PageFigure, type Series } from '@rail/plot';
import { conservedMoments, formatNumber, type Histories, type History, type Summary } from '@rail/study';
import { summaryRows } from '@rail/study/internal';
import type { JobSimulation } from '../solving/job.js';
import { THIRD } from './report-figures.js';

const AXES = ['x', 'y', 'z'] as const;
const SIZE = { width: THIRD.width, height: 210 };

const changeOf = ({ x, y }: History): History => ({ x, y: y.map((value) => value - y[0]) });

/** The diagnostics follow the first field. */
function historyFigures(
  simulation: JobSimulation,
  { settings, time }: Summary,
  histories: Histories,
): PageFigure[] {
  const [[field, solution]] = Object.entries(simulation.step.fields);
  const x = { label: 't', include: [settings.start, time] };
  const chart = (series: Series[], y: DataAxisOptions, caption: string): PageFigure[] =>
    series.length > 0 ? [{ svg: lineChart(series, { ...SIZE, x, y }), caption }] : [];
  const alongAxes = (seriesOf: (axis: string) => Series): Series[] =>
    AXES.flatMap((axis, mode) =>
      solution.shape[mode] > 1 && !settings.format
        ? [{ ...seriesOf(axis), label: simulation.axisNames[mode] }]
        : [],
    );
  const { mass, norm, dt, energy, error_l2: error } = histories;
  const total = field === 'u' ? 'mass' : `∫${field}`;
  const ranks = alongAxes((axis) => ({ ...histories[`rank_${axis}`], line: 'step' }));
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
      ranks.length > 1 ? ranks : [],
      { label: 'rank', integer: true, include: [0] },
      `The rank along each axis, for ${field}.`,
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
      error.x.length > 0 ? [{ ...error, markers: error.x.length <= 40 }] : [],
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
