import type { ImplicitScheme, RungeKuttaScheme } from '@rail/imex';
import { ComputationError, InputError } from '@rail/linalg';
import { ChangeOfWay, type StepManner } from '../seams/format.js';
import { dataClock, type Plan } from './landing.js';
import { isUsable, multistepStep } from './multistep-step.js';
import type { Outcome } from './outcome.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import { rungeKuttaStep } from './runge-kutta-step.js';

/** After this many, the step is compressed whatever it costs. */
const MOST_CHANGES_OF_WAY = 2;

type OneStep<State> = (from: State, time: number, size: number) => Outcome<State>;

/** A whole step against two halves. Their difference estimates the error, and is also used to remove its leading part. */
function doubledStep<State>(
  { format }: Run<State>,
  step: OneStep<State>,
  order: number,
  { solution, time }: Progress<State>,
  size: number,
): Outcome<State> {
  const whole = step(solution, time, size);
  const first = step(solution, time, size / 2);
  const second = step(first.solution, time + size / 2, size / 2);
  const weight = 1 / (2 ** order - 1);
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
    errors: format.norms(correction),
    growthRates: first.growthRates.map((rate, row) => Math.max(rate, second.growthRates[row])),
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

function stepByScheme<State>(
  run: Run<State>,
  progress: Progress<State>,
  plan: Plan,
  manner: StepManner,
): Outcome<State> {
  const { settings, format } = run;
  const { solution, time, past } = progress;
  const { size } = plan;
  const scheme = manner.isImplicit ? settings.implicitScheme : settings.scheme;
  const clock = dataClock(settings, time, plan.time);
  const stepBy =
    (tables: RungeKuttaScheme | ImplicitScheme): OneStep<State> =>
    (from, at, length) =>
      rungeKuttaStep(format.beginStep(from, at, length, manner), tables, at, length, clock);
  if (scheme.kind === 'multistep') {
    if (!isUsable(past, scheme.order, size)) return stepBy(scheme.starter)(solution, time, size);
    return multistepStep(format.beginStep(solution, time, size, manner), past, time, size, clock);
  }
  if (settings.rtol && !scheme.embeddedOrder)
    return doubledStep(run, stepBy(scheme), scheme.order, progress, size);
  return stepBy(scheme)(solution, time, size);
}

/** Does the work of a step, and reports an overflow in it as a blow-up. */
export function catchingOverflow<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    // The kernels take the infinities of an overflow for bad input. A subclass is about the problem's own data.
    if (!(cause instanceof InputError) || cause.constructor !== InputError) throw cause;
    throw new ComputationError(
      'The solution blew up and overflowed; shorten the step, or check that the equation has a bounded solution.',
      { cause },
    );
  }
}

/** One step of the run's scheme and method. With `rtol`, it has an error estimate. */
export function takeStep<State>(
  run: Run<State>,
  progress: Progress<State>,
  plan: Plan,
  manner: StepManner,
): Outcome<State> {
  for (let changes = 0; changes < MOST_CHANGES_OF_WAY; changes++) {
    try {
      return catchingOverflow(() => stepByScheme(run, progress, plan, manner));
    } catch (error) {
      if (!(error instanceof ChangeOfWay)) throw error;
    }
  }
  return catchingOverflow(() => stepByScheme(run, progress, plan, { ...manner, experience: undefined }));
}
