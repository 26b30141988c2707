import { csvTable, type CsvCell } from '@rail/io';
import type { Overrides } from '@rail/model';
import { STEP_RULES, type RuleName, type Settings } from '../simulation/settings.js';
import type { Summary } from '../simulation/summary.js';
import { distinctHeadings } from '../text/columns.js';
import type { PlannedRun, SweepPlan } from './plan.js';

/** What has become of one run of a sweep. */
export interface Outcome {
  readonly run: PlannedRun;
  readonly status: 'done' | 'failed' | 'pending';
  /** Of a run that is done. */
  readonly summary?: Summary;
  /** Why it failed. */
  readonly message?: string;
}

type Column = readonly [name: string, cell: (outcome: Outcome) => CsvCell];

const AXES = ['x', 'y', 'z'];

const settingsOf = ({ run }: Outcome): Settings | undefined => ('settings' in run ? run.settings : undefined);

/** A refused run has no settings, so it shows what was given. */
function setting(name: string, key: keyof Settings & keyof Overrides): Column {
  return [name, (outcome) => (settingsOf(outcome) ?? outcome.run.overrides)[key] as CsvCell];
}

function pointsOf(outcome: Outcome, mode: number): CsvCell {
  const { n } = outcome.summary ?? settingsOf(outcome) ?? outcome.run.overrides;
  if (!outcome.summary && settingsOf(outcome)?.autoN?.[mode]) return 'auto';
  return typeof n === 'object' ? n[mode] : n;
}

function ruleValue(outcome: Outcome, rule: RuleName): CsvCell {
  const step: Overrides = settingsOf(outcome)?.step ?? outcome.run.overrides;
  return rule === 'steps' ? (outcome.summary?.steps ?? step.steps) : step[rule];
}

function perAxis(
  prefix: string,
  axisNames: SweepPlan['axisNames'],
  cell: (outcome: Outcome, mode: number) => CsvCell,
): Column[] {
  return (axisNames ?? AXES).map((axis, mode) => [prefix + axis, (outcome) => cell(outcome, mode)]);
}

/** A train's ranks belong to its bonds and not to axes, so the table has their largest. */
function rankColumns({ axisNames, runs }: SweepPlan): Column[] {
  const ofAxes = (prefix: string, key: 'rank' | 'maxRank'): Column[] =>
    axisNames
      ? []
      : perAxis(prefix, AXES, ({ summary }, mode) => (summary?.order ? undefined : summary?.[key][mode]));
  const ofTrains: Column[] = [
    [
      'format',
      (outcome) =>
        settingsOf(outcome) ? (settingsOf(outcome)?.format ?? 'tucker') : outcome.run.overrides.format,
    ],
    ['rank', ({ summary }) => summary && Math.max(...summary.rank)],
    ['max_rank', ({ summary }) => summary && Math.max(...summary.maxRank)],
  ];
  const hasTrain = runs.some((run) => 'settings' in run && run.settings.format);
  return [...ofAxes('rank_', 'rank'), ...ofAxes('max_rank_', 'maxRank'), ...(hasTrain ? ofTrains : [])];
}

const RUN_COLUMNS: Column[] = [
  ['run', ({ run }) => ('id' in run ? run.id : undefined)],
  ['status', ({ status }) => status],
];

const fixedColumns = (plan: SweepPlan): Column[] => [
  ...perAxis(plan.axisNames ? 'n_' : 'n', plan.axisNames, pointsOf),
  setting('end', 'end'),
  setting('scheme', 'scheme'),
  setting('method', 'method'),
  ...STEP_RULES.map((rule): Column => [rule, (outcome) => ruleValue(outcome, rule)]),
  setting('tolerance', 'tolerance'),
  setting('rank_cap', 'maxRank'),
  setting('conserve', 'conserve'),
  setting('weight', 'weight'),
  ['save_every', ({ run }) => run.overrides.saveEvery],
  ...rankColumns(plan),
  ['norm', ({ summary }) => summary?.norm],
  ['mass', ({ summary }) => summary?.mass],
  ...perAxis('momentum_', plan.axisNames, ({ summary }, mode) => summary?.momentum[mode]),
  ['energy', ({ summary }) => summary?.energy],
  ...(['mass', 'momentum', 'energy'] as const).map((name): Column => [
    `drift_${name}`,
    ({ summary }) => summary?.drift[name],
  ]),
  ...(['l1', 'l2', 'linf'] as const).map((name): Column => [
    `error_${name}`,
    ({ summary }) => summary?.error?.[name],
  ]),
  ['seconds', ({ summary }) => summary?.seconds],
  ['warnings', ({ summary }) => summary?.warnings.join(' | ')],
  ['message', ({ message }) => message?.replaceAll('\n', ' ')],
  ['estimated_error', ({ summary }) => summary?.estimatedError],
  ['check_seconds', ({ summary }) => summary?.checkSeconds],
  [
    'implicit',
    (outcome) => outcome.summary?.implicit ?? (settingsOf(outcome) ?? outcome.run.overrides).implicit,
  ],
  ['implicit_steps', ({ summary }) => summary?.implicitSteps],
];

const STOP_COLUMNS: Column[] = [
  ['time', ({ summary }) => summary?.time],
  ['stopped', ({ summary }) => summary?.stopped],
];

/** A name such as "constructor" must not find what every object inherits. */
function ownValue<T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

const headingsOf = (columns: readonly Column[]): string[] => columns.map(([heading]) => heading);

/** The text of sweep.csv: a row for each run. */
export function sweepCsv(plan: SweepPlan, outcomes: readonly Outcome[]): string {
  const { parameterNames, outputNames, hasStop } = plan;
  const stop = hasStop ? STOP_COLUMNS : [];
  const fixed = headingsOf([...RUN_COLUMNS, ...stop, ...fixedColumns(plan)]);
  const parameters = distinctHeadings(parameterNames, fixed, 'parameter.').map((heading, i): Column => [
    heading,
    (outcome) => ownValue((settingsOf(outcome) ?? outcome.run.overrides).parameters, parameterNames[i]),
  ]);
  const outputs = distinctHeadings(outputNames, [...fixed, ...headingsOf(parameters)], 'output.').map(
    (heading, i): Column => [heading, ({ summary }) => ownValue(summary?.outputs, outputNames[i])],
  );
  const values = [...RUN_COLUMNS, ...parameters, ...outputs, ...stop, ...fixedColumns(plan)];
  const errorNames = outputNames.map((name) => `${name}.error`);
  const errors = errorNames.map((heading, i): Column => [
    heading,
    ({ summary }) => ownValue(summary?.outputErrors ?? undefined, outputNames[i]),
  ]);
  const columns = [...values, ...errors];
  return csvTable(
    headingsOf(columns),
    outcomes.map((outcome) => columns.map(([, cell]) => cell(outcome))),
  );
}
