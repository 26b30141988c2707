import type { RungeKuttaScheme } from '@rail/imex';
import { ComputationError, InputError } from '@rail/linalg';
import { isUsable, multistepStep } from './multistep-step.js';
import type { Outcome } from './outcome.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import { rungeKuttaStep } from './runge-kutta-step.js';

/** A whole step against two halves. Their difference estimates the error, and is also used to remove its leading part. */
function doubledStep<State>(
  { format }: Run<State>,
  scheme: RungeKuttaScheme,
  { solution, time }: Progress<State>,
  size: number,
): Outcome<State> {
  const step = (from: State, at: number, length: number): Outcome<State> =>
    rungeKuttaStep(format.beginStep(from, at, length), scheme, at, length);
  const whole = step(solution, time, size);
  const first = step(solution, time, size / 2);
  const second = step(first.solution, time + size / 2, size / 2);
  const weight = 1 / (2 ** scheme.order - 1);
  const correction = format.combine([
    [weight, second.solution],
    [-weight, whole.solution],
  ]);
  return {
    solution: format.truncate(
      format.combine([
        [1 + weight, second.solution],
        [-weight, whole.solution],
      ]),
      solution,
      size,
    ),
    error: format.norm(correction),
    growthRate: Math.max(first.growthRate, second.growthRate),
    stalled: first.stalled || second.stalled,
    interpolate(fraction) {
      const inHalf = fraction < 0.5 ? first.interpolate(2 * fraction) : second.interpolate(2 * fraction - 1);
      return format.combine([
        [1, inHalf],
        [fraction, correction],
      ]);
    },
  };
}

function stepByScheme<State>(run: Run<State>, progress: Progress<State>, size: number): Outcome<State> {
  const { scheme, rtol } = run.settings;
  const { solution, time, past } = progress;
  if (scheme.kind === 'runge-kutta' && rtol && !scheme.embeddedOrder)
    return doubledStep(run, scheme, progress, size);
  const solver = run.format.beginStep(solution, time, size);
  if (scheme.kind === 'runge-kutta') return rungeKuttaStep(solver, scheme, time, size);
  return isUsable(past, scheme.order, size)
    ? multistepStep(solver, past, time, size)
    : rungeKuttaStep(solver, scheme.starter, time, size);
}

/** One step of the run's scheme and method. With `rtol`, it has an error estimate. */
export function takeStep<State>(run: Run<State>, progress: Progress<State>, size: number): Outcome<State> {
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
