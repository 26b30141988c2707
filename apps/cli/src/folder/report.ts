import { join } from 'node:path';
import { readSnapshot, sliceSnapshot, type SliceOptions, type Snapshot } from '@rail/io';
import {
  htmlPage,
  lineChart,
  sliceFigure,
  type DataAxisOptions,
  type PageBlock,
  type PageFigure,
  type Series,
} from '@rail/plot';
import {
  formatNumber,
  peakOf,
  type Histories,
  type Profile,
  type Simulation,
  type Summary,
} from '@rail/study';
import { diagnosticsColumns, outputColumns, outputRows, summaryRows } from '@rail/study/internal';
import { readBytes } from '../disk/read-file.js';
import { kindOf } from '../errors.js';
import { FILES, snapshotName } from './files.js';
import { readHistories } from './histories.js';

const AXES = ['x', 'y', 'z'] as const;
const MOST_POINTS = 768;
/** For three figures in a row. */
const SMALL = { width: 340, height: 300 };
const MOST_SNAPSHOTS = 6;

/** The planes through the largest |u|. A 2d problem has one, and a 1d problem a line. */
function planesOf({ solution }: Snapshot): SliceOptions[] {
  const peak = peakOf(solution).at;
  const flat = solution.shape.lastIndexOf(1);
  return (flat < 0 ? [2, 1, 0] : [flat]).map((mode) => ({ axis: AXES[mode], index: peak[mode] }));
}

function figureOf(
  snapshot: Snapshot,
  plane: SliceOptions,
  size: { width?: number; height?: number },
): PageFigure {
  const slice = sliceSnapshot(snapshot, { ...plane, maxPoints: MOST_POINTS });
  const where = snapshot.solution.shape.includes(1)
    ? ''
    : `, on ${slice.axis} = ${formatNumber(slice.at, 4)}`;
  return { svg: sliceFigure(slice, size), caption: `u at t = ${formatNumber(snapshot.time, 4)}${where}.` };
}

function solutionBlocks(snapshot: Snapshot): PageBlock[] {
  const planes = planesOf(snapshot);
  if (planes.length === 1) return [{ figures: [figureOf(snapshot, planes[0], {})] }];
  return [
    { paragraph: 'The planes pass through the point where |u| is largest.' },
    { figures: planes.map((plane) => figureOf(snapshot, plane, SMALL)), columns: 3 },
  ];
}

/** A few snapshots, evenly spread. The user may have moved some away, or spoilt them. */
function snapshotBlocks(folder: string, count: number): PageBlock[] {
  const shown = Math.min(count, MOST_SNAPSHOTS);
  const figures = Array.from({ length: shown }, (_, i) => {
    const path = join(folder, snapshotName(Math.round((i * (count - 1)) / Math.max(1, shown - 1))));
    try {
      const snapshot = readSnapshot(readBytes(path), path);
      return [figureOf(snapshot, planesOf(snapshot)[0], SMALL)];
    } catch (error) {
      if (kindOf(error) === 'input') return [];
      throw error;
    }
  }).flat();
  return figures.length > 0 ? [{ heading: 'Snapshots' }, { figures, columns: 3 }] : [];
}

/** A steady state has no time to plot anything against. */
function historyBlocks(histories: Histories, summary: Summary): PageBlock[] {
  return summary.settings.steady
    ? []
    : [{ heading: 'Histories' }, { figures: historyFigures(histories, summary) }];
}

function historyFigures(histories: Histories, { n, settings, time }: Summary): PageFigure[] {
  const x = { label: 't', include: [settings.start, time] };
  const chart = (series: Series[], y: DataAxisOptions, caption: string): PageFigure => ({
    svg: lineChart(series, { x, y }),
    caption,
  });
  const ranks = AXES.filter((_, mode) => n[mode] > 1).map((axis): Series => ({
    ...histories[`rank_${axis}`],
    label: axis,
    line: 'step',
  }));
  const { mass, norm, dt, error_l2: error } = histories;
  const change = { x: mass.x, y: mass.y.map((value) => value - mass.y[0]) };
  const figures = [
    chart(ranks, { label: 'rank', integer: true, include: [0] }, 'The rank along each axis.'),
    chart([change], { label: 'change in mass' }, `The change in mass from ${formatNumber(mass.y[0])}.`),
    chart([norm], { label: 'L² norm' }, 'The L² norm.'),
  ];
  if (error.x.length > 0) {
    const series = { ...error, markers: error.x.length <= 40 };
    figures.push(
      chart([series], { label: 'L² error', log: true }, 'The L² error against the exact solution.'),
    );
  }
  if ('rtol' in settings.step && dt.x.length > 1) {
    const series = { x: dt.x.slice(1), y: dt.y.slice(1) };
    figures.push(chart([series], { label: 'step', log: true }, 'The size of the steps.'));
  }
  return figures;
}

function profileFigure({ name, axes, values }: Profile, time: number): PageFigure {
  const [across, up] = axes;
  const svg = up
    ? sliceFigure(
        { x: across.points, y: up.points, values, xLabel: across.name, yLabel: up.name },
        { label: name },
      )
    : lineChart([{ x: across.points, y: values }], { x: { label: across.name }, y: { label: name } });
  return { svg, caption: `${name} at t = ${formatNumber(time, 4)}.` };
}

/** An output that keeps one value, as a `when` does, has no history worth a chart. */
function outputFigures(names: readonly string[], histories: Histories, summary: Summary): PageFigure[] {
  const x = { label: 't', include: [summary.settings.start, summary.time] };
  return outputColumns(names).flatMap((column, i) => {
    const history = histories[column];
    if (history.y.every((value) => value === history.y[0])) return [];
    return [
      { svg: lineChart([history], { x, y: { label: names[i] } }), caption: `${names[i]} over the run.` },
    ];
  });
}

function outputBlocks(summary: Summary, figures: readonly PageFigure[]): PageBlock[] {
  const rows = outputRows(summary);
  const blocks = [
    ...(rows.length > 0 ? [{ table: { rows } }] : []),
    ...(figures.length > 0 ? [{ figures }] : []),
  ];
  return blocks.length > 0 ? [{ heading: 'Outputs' }, ...blocks] : [];
}

function noticesOf({ status, message, time, warnings }: Summary): PageBlock[] {
  const stopped =
    status === 'done' ? [] : [message ?? `The run was interrupted at t = ${formatNumber(time)}.`];
  return [...stopped, ...warnings].map((warning) => ({ warning }));
}

/** The text of report.html. */
export async function reportOf(
  folder: string,
  { step, model, outputNames }: Simulation,
  { summary, profiles, snapshots }: { summary: Summary; profiles: readonly Profile[]; snapshots: number },
): Promise<string> {
  const { time, solution } = step;
  const histories = await readHistories(join(folder, FILES.diagnostics), diagnosticsColumns(outputNames));
  return htmlPage({
    title: summary.problem,
    subtitle: model.summary,
    blocks: [
      ...noticesOf(summary),
      { table: { rows: summaryRows(summary) } },
      ...outputBlocks(summary, [
        ...profiles.map((profile) => profileFigure(profile, time)),
        ...(summary.settings.steady ? [] : outputFigures(outputNames, histories, summary)),
      ]),
      { heading: 'Solution' },
      ...solutionBlocks({ time, solution, grid: solution.axes }),
      ...snapshotBlocks(folder, snapshots),
      ...historyBlocks(histories, summary),
    ],
  });
}
