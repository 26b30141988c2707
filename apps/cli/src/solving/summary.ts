import type { ErrorNorms } from '@rail/integrator';
import type { Moments } from '@rail/lomac';
import type { Triple } from '@rail/tensor';
import { kindOf, messageOf } from '../errors.js';
import { counted, short } from '../terminal/text.js';
import { ruleOf, type Settings } from './settings.js';
import type { Simulation, Tally } from './simulation.js';

export const SUMMARY_VERSION = 1;

const CONSERVED = { mass: 'mass', momentum: 'mass and momentum', energy: 'mass, momentum and energy' };

/** What `--json` prints and summary.json holds. */
export interface Summary extends Moments {
  readonly version: number;
  readonly status: 'done' | 'interrupted' | 'failed';
  /** Why the run failed. */
  readonly message?: string;
  readonly problem: string;
  readonly scheme: string;
  readonly method: string;
  readonly n: Triple<number>;
  readonly time: number;
  readonly steps: number;
  readonly rejectedSteps: number;
  readonly rank: Triple<number>;
  readonly maxRank: Triple<number>;
  readonly norm: number;
  readonly drift: Tally['drift'];
  readonly error: ErrorNorms | null;
  readonly seconds: number;
  readonly warnings: readonly string[];
  readonly settings: Settings;
}

function statusAfter(stop: unknown): Pick<Summary, 'status' | 'message'> {
  if (stop === undefined) return { status: 'done' };
  return kindOf(stop) === 'interruption'
    ? { status: 'interrupted' }
    : { status: 'failed', message: messageOf(stop) };
}

/** `stop` is the error that ended the run early, if one did. */
export function summaryOf(simulation: Simulation, stop?: unknown): Summary {
  const { settings, job, current } = simulation;
  const { time, steps, rejectedSteps, rank, maxRank, norm } = current.step;
  return {
    version: SUMMARY_VERSION,
    ...statusAfter(stop),
    problem: job.source.name,
    scheme: settings.scheme,
    method: settings.method,
    n: settings.n,
    time,
    steps,
    rejectedSteps,
    rank,
    maxRank,
    norm,
    ...current.moments,
    drift: current.tally.drift,
    error: simulation.finalError(),
    seconds: current.tally.seconds,
    warnings: simulation.warnings,
    settings,
  };
}

/** The summary for a reader, as labels and values. */
export function summaryRows(summary: Summary): [label: string, value: string][] {
  const { settings, drift, error, rejectedSteps } = summary;
  const [rule, value] = ruleOf(settings);
  const parameters = Object.entries(settings.parameters).map(([name, each]) => `${name} = ${short(each)}`);
  const withDrift = (values: readonly number[], change: number): string =>
    `${values.map((each) => short(each)).join(', ')} (drift ${short(change, 2)})`;
  const norms = Object.entries({ L1: error?.l1, L2: error?.l2, max: error?.linf }).flatMap(([name, norm]) =>
    typeof norm === 'number' ? [`${name} ${norm.toExponential(3)}`] : [],
  );
  const rows: [string, string][] = [
    ['problem', [summary.problem, ...parameters].join(', ')],
    ['grid', summary.n.join(' × ')],
    [
      'scheme',
      `${summary.scheme}, ${summary.method} method${rule === 'steps' ? '' : `, ${rule} ${short(value)}`}`,
    ],
    [
      'truncation',
      (settings.tolerance ? `tolerance ${short(settings.tolerance)}` : 'default tolerance') +
        (settings.conserve === 'none' ? '' : `, conserves ${CONSERVED[settings.conserve]}`),
    ],
    [
      'time',
      `${short(summary.time)} after ${counted(summary.steps, 'step')}${rejectedSteps ? ` (and ${rejectedSteps} rejected)` : ''}`,
    ],
    ['rank', `${summary.rank.join(', ')} (at most ${summary.maxRank.join(', ')})`],
    ['L2 norm', short(summary.norm)],
    ['mass', withDrift([summary.mass], drift.mass)],
    ['momentum', withDrift(summary.momentum, drift.momentum)],
    ['energy', withDrift([summary.energy], drift.energy)],
    ['error', norms.join(', ')],
    ['seconds', short(summary.seconds, 3)],
  ];
  return rows.filter(([, text]) => text !== '');
}
