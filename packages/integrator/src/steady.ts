import { requireKnownKeys } from '@rail/linalg/internal';
import { requireBalance } from './checks/messages.js';
import {
  reviewInput,
  reviewRanks,
  reviewResult,
  withWalls,
  type Checked,
  type TuckerRun,
} from './checks/review.js';
import type { Fields } from './operator/equation-system.js';
import { termsOf } from './operator/kronecker.js';
import { massSupply } from './operator/mass-anchor.js';
import { typicalRate } from './operator/typical-rate.js';
import type { SteadyOptions } from './problem/options.js';
import type { Problem } from './problem/problem.js';
import type { SteadyStep } from './results.js';
import { setUp } from './set-up.js';
import { showStep } from './show-step.js';
import type { Progress } from './time/progress.js';
import { asSolveOptions, isSteady, steadinessOf, SteadyLoop } from './time/steady-loop.js';
import { jacobianTolerance } from './tolerances.js';
import { iterateTrainSteady } from './train/integrate-train.js';
import { isTrainProblem, type TrainProblem, type TrainSteadyOptions } from './train/problem/train-problem.js';
import type { TrainSteadyStep } from './train/results.js';

const KEYS = ['rtol', 'time', 'tolerance', 'truncation', 'maxRank', 'resume', 'signal'];

/** A net supply that passes is spread evenly. */
function requireBalances({ contexts, settings }: TuckerRun): void {
  for (const { equation, anchor } of contexts) {
    if (!anchor || !equation.evolves) continue;
    const sources = termsOf({ linear: [], others: equation.forcing(settings.start) }, equation.zero());
    requireBalance(massSupply(equation, sources), equation.name, settings);
  }
}

/** The diffusion may all lie in nonlinear terms, and a first step that is far too long for it makes Newton's iteration fail. */
function typicalTime({ system, dynamics, contexts }: TuckerRun, { initial, time }: Progress<Fields>): number {
  const wholes = system.wholes(initial, time);
  const rates = system.equations.map(({ evolves, general }, row) => {
    if (!evolves) return 0;
    const accuracy = {
      tolerance: jacobianTolerance(0, false),
      negligibleRate: 0,
      cap: contexts[row].rankCap,
      label: 'start',
    };
    return typicalRate(
      system,
      row,
      time,
      general.isNonlinear ? system.jacobian(row, wholes, time, accuracy) : [],
    );
  });
  return 1 / (Math.max(...rates, dynamics.stiffness(initial, time)) || 1);
}

const show = (run: TuckerRun, checked: Checked): SteadyStep =>
  Object.assign(showStep(run, checked), steadinessOf(checked.progress));

function* iterates(
  run: TuckerRun,
  first: Progress<Fields>,
  { resume, signal }: SteadyOptions,
): Generator<SteadyStep, void> {
  let checked = resume ? withWalls(run, first) : reviewRanks(run, reviewInput(run, first));
  yield show(run, checked);
  requireBalances(run);
  const loop = new SteadyLoop(run, typicalTime(run, first));
  while (!isSteady(checked.progress)) {
    signal?.throwIfAborted();
    checked = reviewRanks(run, withWalls(run, loop.advance(checked.progress)));
    if (isSteady(checked.progress)) checked = reviewResult(run, checked);
    yield show(run, checked);
  }
}

/**
 * The search for a steady state, iterate by iterate. The problem's `initial` is the first guess, and gives the mass
 * where the equation conserves it. Throws an InputError on bad input, and a ComputationError if there is no steady state.
 */
export function iterateSteady(
  problem: TrainProblem,
  options?: TrainSteadyOptions,
): Generator<TrainSteadyStep, void>;
/** The same for a problem on up to three axes, in Tucker form. */
export function iterateSteady(problem: Problem, options?: SteadyOptions): Generator<SteadyStep, void>;
export function iterateSteady(
  problem: Problem | TrainProblem,
  options: SteadyOptions = {},
): Generator<SteadyStep | TrainSteadyStep, void> {
  if (isTrainProblem(problem)) return iterateTrainSteady(problem, options);
  requireKnownKeys(options, KEYS, 'the options');
  // The data is taken at the given time itself, also where it switches then.
  const { run, first } = setUp({ ...problem, switchTimes: [] }, asSolveOptions(options), true);
  return iterates(run, first, options);
}

/** The steady state. Read the result's `warnings`. Throws as `iterateSteady` does. */
export function solveSteady(problem: TrainProblem, options?: TrainSteadyOptions): TrainSteadyStep;
/** The same for a problem on up to three axes, in Tucker form. */
export function solveSteady(problem: Problem, options?: SteadyOptions): SteadyStep;
export function solveSteady(
  problem: Problem | TrainProblem,
  options: SteadyOptions = {},
): SteadyStep | TrainSteadyStep {
  let last: SteadyStep | TrainSteadyStep | undefined;
  for (last of isTrainProblem(problem) ? iterateSteady(problem, options) : iterateSteady(problem, options));
  return last as SteadyStep | TrainSteadyStep;
}
