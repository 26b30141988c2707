// A steady state by waiting for it. On many axes a flow can raise the norm so fast that no long implicit step can be solved.
import { adaptStepSize, sdirk4 } from '@rail/imex';
import { ComputationError } from '@rail/linalg';
import { rounded } from '../errors.js';
import { WorkMeter } from '../seams/work-meter.js';
import { steadyTolerance } from '../tolerances.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import { rungeKuttaStep } from './runge-kutta-step.js';
import { catchingOverflow } from './take-step.js';

/** Only the end of the way matters, so a step may have this relative error. */
const STEP_ERROR = 1e-3;
/** In units of the equation's typical time. */
const FIRST_SPAN = 100;
const MOST_SPANS = 40;
const MOST_STEPS_IN_SPAN = 400;
/** A step that takes this many times the work of the cheapest one before it is followed by a shorter one. */
const DEAR = 4;

/** The solution after a span of time, with the data held at one time. */
function marched<State>(
  { format }: Run<State>,
  from: State,
  time: number,
  span: number,
  firstSize: number,
): { solution: State; size: number } {
  let [solution, left, size, longest, cheapest] = [from, span, firstSize, Infinity, Infinity];
  for (let count = 0; count < MOST_STEPS_IN_SPAN; count++) {
    const length = left / Math.ceil(left / Math.min(size, longest));
    const meter = new WorkMeter(DEAR ** 2 * cheapest);
    try {
      const solver = format.beginStep(solution, time, length, { isImplicit: true, meter });
      const outcome = catchingOverflow(() => rungeKuttaStep(solver, sdirk4, time, length, () => time));
      const norms = format.norms(outcome.solution);
      const ratio = Math.max(
        0,
        ...(outcome.errors ?? []).map((error, row) => error && error / norms[row] / STEP_ERROR),
      );
      size = adaptStepSize(length, ratio, sdirk4.order - 1);
      cheapest = Math.min(2 * cheapest, meter.spent);
      if (meter.spent > (DEAR * cheapest) / 2) longest = length;
      if (ratio > 1) continue;
      if (length === left) return { solution: outcome.solution, size: Math.min(size, longest) };
      [solution, left] = [outcome.solution, left - length];
    } catch (error) {
      if (!(error instanceof ComputationError) || length < 1e-6 * span) throw error;
      [longest, cheapest] = [length / 3, 2 * cheapest];
    }
  }
  throw unsettled(span);
}

const unsettled = (span: number): ComputationError =>
  new ComputationError(
    `No steady state was found: the solution still changes over a time of ${rounded(span, 2)}. There may be none, or it may lie very far off. Run the problem in time to see.`,
  );

/** Goes on for as long again as it has so far. The result has a `nextSize` of 0 once that has changed nothing. */
export function settleFurther<State>(
  run: Run<State>,
  before: Progress<State>,
  typicalTime: number,
): Progress<State> {
  const { format, settings } = run;
  const span = before.nextSize || FIRST_SPAN * typicalTime;
  if (before.steps >= MOST_SPANS) throw unsettled(span);
  const { solution, size } = marched(run, before.solution, before.time, span, before.size || span / 4);
  const changes = format.norms(
    format.combine([
      [1, solution],
      [-1, before.solution],
    ]),
  );
  const [norms, initialNorms] = [format.norms(solution), format.norms(before.initial)];
  const hasSettled = changes.every(
    (change, row) =>
      change <= steadyTolerance(settings) * Math.max(norms[row], Number.EPSILON * initialNorms[row]),
  );
  const rate = Math.hypot(...changes) / span;
  const steps = before.steps + 1;
  return {
    ...before,
    solution,
    size: hasSettled && steps > 1 ? span : size,
    steps,
    implicitSteps: steps,
    nextSize: hasSettled && steps > 1 ? 0 : steps > 1 ? 2 * span : span,
    steady: { rate, firstRate: before.steady.firstRate || rate },
  };
}
