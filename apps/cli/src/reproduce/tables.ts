import { csvTable } from '@rail/io';
import type { Results } from './execute.js';
import { runsOf, type Plan } from './plan.js';
import type { Run } from './run.js';
import { judge, VERDICTS, type Check, type Judgement, type Traces } from './verdict.js';

/** A check with its outcome. */
export interface Judged extends Check, Judgement {
  readonly experiment: string;
}

export function judgeAll({ experiments }: Plan, traces: Traces): Judged[] {
  return experiments.flatMap(({ name, studies }) =>
    studies.flatMap(({ checks }) =>
      checks.map((check) => ({ experiment: name, ...check, ...judge(check, traces) })),
    ),
  );
}

export function tally(judged: readonly Judged[]): string {
  const counts = VERDICTS.flatMap((wanted) => {
    const { length } = judged.filter(({ verdict }) => verdict === wanted);
    return length > 0 ? [`${length} “${wanted}”`] : [];
  });
  return `Verdicts on ${judged.length} checks: ${counts.join(', ')}.`;
}

export function claimsCsv(judged: readonly Judged[]): string {
  return csvTable(
    ['experiment', 'claim', 'criterion', 'case', 'measured', 'verdict'],
    judged.map(({ experiment, claim, label, measured, verdict }) => [
      ...[experiment, claim.statement, claim.criterion],
      ...[label, measured, verdict],
    ]),
  );
}

const SETTINGS = [
  'problem',
  'method',
  'scheme',
  'n',
  'd',
  'cfl',
  'dt',
  'end',
  'tolerance',
  'conserve',
  'weight',
] as const;

function statusOf(run: Run, { traces, crashes }: Results): string {
  const trace = traces.get(run);
  if (!trace) return crashes.has(run) ? 'failed' : 'not run';
  if (trace.breakdown) return 'broke down';
  return trace.time < run.end ? 'cut short' : 'done';
}

export function runsCsv({ experiments }: Plan, results: Results): string {
  const rows = experiments.flatMap((experiment) =>
    runsOf(experiment).map((run) => {
      const trace = results.traces.get(run);
      const messages = [results.crashes.get(run), trace?.breakdown, ...(trace?.warnings ?? [])].filter(
        Boolean,
      );
      return [
        experiment.name,
        ...SETTINGS.map((name) => (name === 'weight' && run.conserve === 'none' ? null : run[name])),
        statusOf(run, results),
        ...[trace?.time, trace && trace.history.length - 1, trace?.error, trace?.seconds],
        messages.join(' '),
      ];
    }),
  );
  return csvTable(
    ['experiment', ...SETTINGS, 'status', 't', 'steps', 'l1_error', 'seconds', 'messages'],
    rows,
  );
}
