// The outputs in a report: their values with their errors, and their pictures.
import { lineChart, type PageBlock, type PageFigure } from '@rail/plot';
import { formatNumber, type Histories, type Profile, type Simulation, type Summary } from '@rail/study';
import { outputColumns, outputRows } from '@rail/study/internal';
import { cutFigure, FEW_POINTS, HALF } from './report-figures.js';

function endText({ settings, status, stopped, time }: Summary): string[] {
  if (stopped) return [`The run ended at t = ${formatNumber(time)}, when its stop condition first held.`];
  if (status === 'done') return stopped === false ? ['The end came before the stop condition held.'] : [];
  return [
    `These are the values where the run broke off, not those ${settings.steady ? 'of the steady state' : 'at its end'}.`,
  ];
}

function accuracyText({ estimatedError, fields, error, status }: Summary): string[] {
  const measured = (fields ?? [{ name: '', error }]).flatMap(({ name, error: norms }) =>
    norms
      ? [`Against the exact solution, the L² error${name && ` of ${name}`} is ${formatNumber(norms.l2, 2)}.`]
      : [],
  );
  if (estimatedError !== null)
    return [
      `The relative L² error of the solution is estimated at ${formatNumber(estimatedError, 2)}.`,
      ...measured,
    ];
  return measured.length > 0 || status !== 'done'
    ? measured
    : ['The error was not estimated; run with --check for that.'];
}

export function answerBlocks(summary: Summary, formulas: Readonly<Record<string, string>>): PageBlock[] {
  const rows = outputRows(summary).map(([name, value]) => [name, { strong: value }, formulas[name]]);
  const columns = ['Output', summary.outputErrors ? 'Value ± estimated error' : 'Value', 'Formula'];
  return [
    ...(rows.length > 0 ? [{ table: { columns, rows } }] : []),
    { paragraph: [...endText(summary), ...accuracyText(summary)].join(' ') },
  ];
}

/** An output that keeps one value, as a `when` does, has no history worth a chart. */
function historyFigures(simulation: Simulation, histories: Histories, summary: Summary): PageFigure[] {
  const names = simulation.outputNames;
  const x = { label: 't', include: [summary.settings.start, summary.time] };
  return outputColumns(simulation).flatMap((column, i) => {
    const history = histories[column];
    if (history.y.every((value) => value === history.y[0])) return [];
    return [
      {
        svg: lineChart([{ ...history, markers: history.x.length <= FEW_POINTS }], {
          x,
          y: { label: names[i] },
        }),
        caption: `${names[i]} over the run.`,
      },
    ];
  });
}

interface Outputs {
  readonly profiles: readonly Profile[];
  readonly histories: Histories;
  readonly simulation: Simulation;
  readonly formulas: Readonly<Record<string, string>>;
  /** Such as " at t = 1". */
  readonly when: string;
}

export function outputFigureBlocks(
  summary: Summary,
  { profiles, histories, simulation, formulas, when }: Outputs,
): PageBlock[] {
  const ofProfiles = profiles.map((profile) => ({
    svg: cutFigure(profile, profile.name, HALF),
    caption: `${profile.name}${when}, which is ${formulas[profile.name]}.`,
  }));
  const overTime = summary.settings.steady ? [] : historyFigures(simulation, histories, summary);
  return [
    ...(ofProfiles.length > 0 ? [{ heading: 'Profiles' }, { figures: ofProfiles }] : []),
    ...(overTime.length > 0 ? [{ heading: 'Outputs over time' }, { figures: overTime }] : []),
  ];
}
