import type { RungeKuttaScheme } from '@rail/imex';
import { ComputationError, InputError } from '@rail/linalg';
import { sumParts, type TuckerParts } from '@rail/tensor/internal';
import { isUsable, multistepStep } from './multistep-step.js';
import { PaperMethod } from './paper-method.js';
import type { Progress } from './progress.js';
import { ResidualMethod } from './residual-method.js';
import { rungeKuttaStep } from './runge-kutta-step.js';
import type { Run } from './run.js';
import type { Outcome, StepWork } from './step-work.js';
import { normOf } from './term.js';

function startWork(run: Run, solution: TuckerParts, time: number, size: number): StepWork {
  return new (run.settings.method === 'paper' ? PaperMethod : ResidualMethod)(run, solution, time, size);
}

/** A whole step against two halves. Their difference estimates the error, and is also used to remove its leading part. */
function doubledStep(
  run: Run,
  scheme: RungeKuttaScheme,
  { solution, time }: Progress,
  size: number,
): Outcome {
  const step = (from: TuckerParts, at: number, length: number): Outcome =>
    rungeKuttaStep(startWork(run, from, at, length), scheme, at, length);
  const whole = step(solution, time, size);
  const first = step(solution, time, size / 2);
  const second = step(first.solution, time + size / 2, size / 2);
  const weight = 1 / (2 ** scheme.order - 1);
  const pair = [second.solution, whole.solution];
  const extrapolated = sumParts(pair, [1 + weight, -weight]);
  return {
    solution: run.truncate(extrapolated, run.toleranceFor(solution, size) * normOf(extrapolated), true),
    error: normOf(sumParts(pair, [weight, -weight])),
    production: Math.max(first.production, second.production),
    stalled: first.stalled || second.stalled,
  };
}

function stepByScheme(run: Run, progress: Progress, size: number): Outcome {
  const { scheme, step } = run.settings;
  const { solution, time, past } = progress;
  if (scheme.kind === 'runge-kutta' && 'rtol' in step && !scheme.embeddedOrder)
    return doubledStep(run, scheme, progress, size);
  const work = startWork(run, solution, time, size);
  if (scheme.kind === 'runge-kutta') return rungeKuttaStep(work, scheme, time, size);
  return isUsable(past, scheme.order, size)
    ? multistepStep(work, past, time, size)
    : rungeKuttaStep(work, scheme.starter, time, size);
}

/** One step of the run's scheme and method. With `rtol`, it has an error estimate. */
export function takeStep(run: Run, progress: Progress, size: number): Outcome {
  try {
    return stepByScheme(run, progress, size);
  } catch (cause) {
    // The kernels take the infinities of an overflow for bad input. A subclass is about the problem's own data.
    if (!(cause instanceof InputError) || cause.constructor !== InputError) throw cause;
    throw new ComputationError(
      'The solution blew up and overflowed; shorten the step, or check that the equation has a bounded solution.',
      { cause },
    );
  }
}
