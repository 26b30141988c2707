import { ComputationError } from '@rail/linalg';
import { rounded } from '../errors.js';
import { MOST_STEPS } from '../limits.js';
import type { Settings } from '../problem/settings.js';
import { land, type Plan } from './landing.js';
import type { Outcome } from './outcome.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import type { StepController } from './step-controller.js';
import { takeStep } from './take-step.js';

const MOST_TRIES = 100;
const MOST_FAILURES = 6;
/** Rounding slowly wears down the orthonormality of the factors, so it is restored this often. */
const ORTHONORMALIZE_EVERY = 16;

/** A step that was accepted, and where it leaves the run. */
export interface Advance<State> {
  readonly progress: Progress<State>;
  readonly outcome: Outcome<State>;
}

/** Throws where a step has shrunk to rounding. */
function requireHeadway({ start, end }: Settings, size: number): void {
  if (size > 1e-14 * Math.max(end - start, -start, end)) return;
  throw new ComputationError(
    `The step shrank to ${rounded(size, 2)}. Likely the solution blows up here, or the data jumps in time; end the run earlier, or loosen rtol.`,
  );
}

function accept<State>(
  { settings, format }: Run<State>,
  before: Progress<State>,
  { time, size }: Plan,
  solution: State,
): Progress<State> {
  const { scheme } = settings;
  const steps = before.steps + 1;
  const pastLength = scheme.kind === 'multistep' ? scheme.order - 1 : 0;
  return {
    ...before,
    time,
    size,
    steps,
    solution: steps % ORTHONORMALIZE_EVERY ? solution : format.orthonormalize(solution),
    past: [{ solution: before.solution, size }, ...before.past].slice(0, pastLength),
  };
}

/** Tries steps until the controller accepts one. */
export function advance<State>(
  run: Run<State>,
  controller: StepController<State>,
  before: Progress<State>,
): Advance<State> {
  let plan = controller.plan(before);
  for (let rejected = 0, failures = 0; rejected < MOST_TRIES && before.steps < MOST_STEPS; rejected++) {
    requireHeadway(run.settings, plan.size);
    let outcome: Outcome<State> | undefined;
    try {
      outcome = takeStep(run, before, plan.size);
    } catch (error) {
      if (!controller.retries || !(error instanceof ComputationError) || ++failures > MOST_FAILURES)
        throw error;
    }
    const { accepted, nextSize } = outcome
      ? controller.judge(before, plan, outcome)
      : { accepted: false, nextSize: plan.size / 5 };
    if (outcome && accepted) {
      const progress = {
        ...accept(run, before, plan, outcome.solution),
        // A step that has just been shortened is not lengthened at once.
        nextSize: rejected ? Math.min(nextSize, plan.size) : nextSize,
        rejectedSteps: before.rejectedSteps + rejected,
      };
      return { progress, outcome };
    }
    plan = land(run.settings, before.time, nextSize);
  }
  throw new ComputationError('The run takes too many steps; loosen rtol or cfl, or end it earlier.');
}
