import { join } from 'node:path';
import {
  htmlPage,
  lineChart,
  sliceFigure,
  type DataAxisOptions,
  type PageBlock,
  type PageFigure,
  type Series,
} from '@rail/plot';
import { formatNumber, type Histories, type Profile, type Summary } from '@rail/study';
import { diagnosticsColumns, outputColumns, outputRows } from '@rail/study/internal';
import { fieldsOf, type NamedField } from '../solving/fields.js';
import type { JobSimulation } from '../solving/job.js';
import { shownRows } from '../solving/summary-rows.js';
import { FILES } from './files.js';
import { readHistories } from './histories.js';
import { snapshotBlocks, solutionBlocks } from './report-fields.js';

const AXES = ['x', 'y', 'z'] as const;

/** A steady state has no time to plot anything against. */
function historyBlocks(histories: Histories, summary: Summary, first: NamedField): PageBlock[] {
  return summary.settings.steady
    ? []
    : [{ heading: 'Histories' }, { figures: historyFigures(histories, summary, first) }];
}

/** The diagnostics follow the first field. */
function historyFigures(
  histories: Histories,
  { settings, time }: Summary,
  { field, axisNames, solution }: NamedField,
): PageFigure[] {
  const x = { label: 't', include: [settings.start, time] };
  const chart = (series: Series[], y: DataAxisOptions, caption: string): PageFigure => ({
    svg: lineChart(series, { x, y }),
    caption,
  });
  const ranks = AXES.flatMap((axis, mode): Series[] =>
    solution.shape[mode] > 1 ? [{ ...histories[`rank_${axis}`], label: axisNames[mode], line: 'step' }] : [],
  );
  const total = field === 'u' ? 'mass' : `∫${field}`;
  const { mass, norm, dt, error_l2: error } = histories;
  const change = { x: mass.x, y: mass.y.map((value) => value - mass.y[0]) };
  const figures = [
    ...(ranks.length > 0
      ? [
          chart(
            ranks,
            { label: 'rank', integer: true, include: [0] },
            `The rank along each axis, for ${field}.`,
          ),
        ]
      : []),
    chart(
      [change],
      { label: `change in ${total}` },
      `The change in ${total} from ${formatNumber(mass.y[0])}.`,
    ),
    chart([norm], { label: 'L² norm' }, `The L² norm of ${field}.`),
  ];
  if (error.x.length > 0) {
    const series = { ...error, markers: error.x.length <= 40 };
    figures.push(
      chart(
        [series],
        { label: 'L² error', log: true },
        `The L² error of ${field} against the exact solution.`,
      ),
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
  simulation: JobSimulation,
  { summary, profiles, snapshots }: { summary: Summary; profiles: readonly Profile[]; snapshots: number },
): Promise<string> {
  const { model, outputNames } = simulation;
  const fields = fieldsOf(simulation);
  const histories = await readHistories(join(folder, FILES.diagnostics), diagnosticsColumns(outputNames));
  return htmlPage({
    title: summary.problem,
    subtitle: model.summary,
    blocks: [
      ...noticesOf(summary),
      { table: { rows: shownRows(simulation, summary) } },
      ...outputBlocks(summary, [
        ...profiles.map((profile) => profileFigure(profile, summary.time)),
        ...(summary.settings.steady ? [] : outputFigures(outputNames, histories, summary)),
      ]),
      ...solutionBlocks(fields),
      ...snapshotBlocks(folder, snapshots),
      ...historyBlocks(histories, summary, fields[0]),
    ],
  });
}
