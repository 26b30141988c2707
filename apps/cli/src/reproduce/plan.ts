import type { Method } from '@rail/integrator';
import { UsageError } from '../errors.js';
import { advectionDiffusion } from './experiments/advection-diffusion.js';
import { burgers } from './experiments/burgers.js';
import { fokkerPlanck } from './experiments/fokker-planck.js';
import { ramp, rotation, rotationDiagonal } from './experiments/rotations.js';
import { stall } from './experiments/stall.js';
import { SCHEMES, type Run } from './run.js';
import type { Experiment } from './study.js';
import type { Task } from './trace.js';

/** What one call of the command does. */
export interface Plan {
  readonly method: Method;
  readonly quick: boolean;
  readonly experiments: readonly Experiment[];
  /** The names of the experiments that `--only` leaves out. */
  readonly omitted: readonly string[];
}

/** Roughly how much longer a stage of Algorithm 1 takes. */
const PAPER_COST = 100;

export function planOf(method: Method, quick: boolean, only?: readonly string[]): Plan {
  const all = [advectionDiffusion, rotation, stall, rotationDiagonal, ramp, fokkerPlanck, burgers].map(
    (make) => make(method),
  );
  const names = all.map(({ name }) => name);
  const wanted = only ?? names;
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`--only has no experiment ${JSON.stringify(unknown)}; use ${names.join(', ')}.`);
  return {
    method,
    quick,
    experiments: all.filter(({ name }) => wanted.includes(name)),
    omitted: names.filter((name) => !wanted.includes(name)),
  };
}

export const runsOf = ({ studies }: Experiment): Run[] => studies.flatMap(({ runs }) => runs);

/** An estimate, for the order of the tasks and the progress bar. */
export function costOf({ run, stop }: Task): number {
  const { stages } = SCHEMES.filter(({ scheme }) => scheme === run.scheme)[0];
  return (stop / run.dt) * stages * run.stageCost * (run.method === 'paper' ? PAPER_COST : 1);
}

/** The longest come first, so that no core idles at the end. */
export function tasksOf({ experiments, quick }: Plan): Task[] {
  return experiments
    .flatMap(runsOf)
    .map((run) => ({ run, stop: quick ? run.quickEnd : run.end }))
    .filter(({ stop }) => stop > 0)
    .sort((a, b) => costOf(b) - costOf(a));
}
