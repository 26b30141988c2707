import { csvTable, type CsvCell } from '@rail/io';
import type { Overrides } from '@rail/model';
import { STEP_RULES } from '../arguments/solver-flags.js';
import type { Settings } from '../solving/settings.js';
import { RUNS_FOLDER, type Outcome } from './results.js';

type Column = readonly [name: string, cell: (outcome: Outcome) => CsvCell];

const AXES = ['x', 'y', 'z'];

const settingsOf = ({ run }: Outcome): Settings | undefined => ('settings' in run ? run.settings : undefined);

/** A refused run has no settings, so it shows what was typed. */
function setting(name: string, key: keyof Settings & keyof Overrides): Column {
  return [name, (outcome) => (settingsOf(outcome) ?? outcome.run.overrides)[key] as CsvCell];
}

function sizeOf(outcome: Outcome, mode: number): CsvCell {
  const { n } = settingsOf(outcome) ?? outcome.run.overrides;
  return typeof n === 'object' ? n[mode] : n;
}

function ruleValue(outcome: Outcome, rule: (typeof STEP_RULES)[number]): CsvCell {
  const step: Overrides = settingsOf(outcome)?.step ?? outcome.run.overrides;
  return rule === 'steps' ? (outcome.summary?.steps ?? step.steps) : step[rule];
}

const perAxis = (prefix: string, cell: (outcome: Outcome, mode: number) => CsvCell): Column[] =>
  AXES.map((axis, mode) => [prefix + axis, (outcome) => cell(outcome, mode)]);

const FIRST: Column[] = [
  ['run', ({ run }) => ('id' in run ? `${RUNS_FOLDER}/${run.id}` : undefined)],
  ['status', ({ status }) => status],
];

const REST: Column[] = [
  ...perAxis('n', sizeOf),
  setting('end', 'end'),
  setting('scheme', 'scheme'),
  setting('method', 'method'),
  ...STEP_RULES.map((rule): Column => [rule, (outcome) => ruleValue(outcome, rule)]),
  setting('tolerance', 'tolerance'),
  setting('rank_cap', 'maxRank'),
  setting('conserve', 'conserve'),
  setting('weight', 'weight'),
  ['save_every', ({ run }) => run.overrides.saveEvery],
  ...perAxis('rank_', ({ summary }, mode) => summary?.rank[mode]),
  ...perAxis('max_rank_', ({ summary }, mode) => summary?.maxRank[mode]),
  ['norm', ({ summary }) => summary?.norm],
  ['mass', ({ summary }) => summary?.mass],
  ...perAxis('momentum_', ({ summary }, mode) => summary?.momentum[mode]),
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
];

/** No parameter's name holds a dot, so the prefix cannot clash again. */
function parameterColumn(name: string): Column {
  const isTaken = [...FIRST, ...REST].some(([column]) => column === name);
  return [
    isTaken ? `parameter.${name}` : name,
    (outcome) =>
      new Map(Object.entries((settingsOf(outcome) ?? outcome.run.overrides).parameters ?? {})).get(name),
  ];
}

/** The text of sweep.csv: a row for each run. */
export function sweepTable(outcomes: readonly Outcome[], parameters: readonly string[]): string {
  const columns = [...FIRST, ...parameters.map(parameterColumn), ...REST];
  return csvTable(
    columns.map(([name]) => name),
    outcomes.map((outcome) => columns.map(([, cell]) => cell(outcome))),
  );
}
