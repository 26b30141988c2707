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
import { readBytes } from '../disk/read-file.js';
import { kindOf } from '../errors.js';
import { modelOf } from '../solving/problem-source.js';
import type { Simulation } from '../solving/simulation.js';
import { summaryRows, type Summary } from '../solving/summary.js';
import { short } from '../terminal/text.js';
import { FILES, snapshotName } from './files.js';
import { readHistories, type Histories } from './histories.js';
import { peakOf } from './peak.js';

const AXES = ['x', 'y', 'z'] as const;
const MOST_POINTS = 768;
/** For three figures in a row. */
const SMALL = { width: 340, height: 300 };
const MOST_SNAPSHOTS = 6;

/** The planes through the largest |u|. A 2d problem has one, and a 1d problem a line. */
function planesOf({ solution }: Snapshot): SliceOptions[] {
  const peak = peakOf(solution);
  const flat = solution.shape.lastIndexOf(1);
  return (flat < 0 ? [2, 1, 0] : [flat]).map((mode) => ({ axis: AXES[mode], index: peak[mode] }));
}

function figureOf(
  snapshot: Snapshot,
  plane: SliceOptions,
  size: { width?: number; height?: number },
): PageFigure {
  const slice = sliceSnapshot(snapshot, { ...plane, maxPoints: MOST_POINTS });
  const where = snapshot.solution.shape.includes(1) ? '' : `, on ${slice.axis} = ${short(slice.at, 4)}`;
  return { svg: sliceFigure(slice, size), caption: `u at t = ${short(snapshot.time, 4)}${where}.` };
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
    chart([change], { label: 'change in mass' }, `The change in mass from ${short(mass.y[0])}.`),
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

function noticesOf({ status, message, time, warnings }: Summary): PageBlock[] {
  const stopped = status === 'done' ? [] : [message ?? `The run was interrupted at t = ${short(time)}.`];
  return [...stopped, ...warnings].map((warning) => ({ warning }));
}

/** The text of report.html. */
export async function reportOf(
  folder: string,
  { current, job }: Simulation,
  summary: Summary,
  snapshots: number,
): Promise<string> {
  const { time, solution, steps } = current.step;
  const histories = await readHistories(join(folder, FILES.diagnostics), steps);
  return htmlPage({
    title: summary.problem,
    subtitle: modelOf(job.source).summary,
    blocks: [
      ...noticesOf(summary),
      { table: { rows: summaryRows(summary) } },
      { heading: 'Solution' },
      ...solutionBlocks({ time, solution, grid: solution.axes }),
      ...snapshotBlocks(folder, snapshots),
      { heading: 'Histories' },
      { figures: historyFigures(histories, summary) },
    ],
  });
}
