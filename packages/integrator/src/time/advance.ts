import { ComputationError } from '@rail/linalg';
import { NonFiniteTermError, rounded } from '../errors.js';
import { MOST_STEPS } from '../limits.js';
import type { Settings } from '../problem/settings.js';
import { WorkMeter } from '../seams/work-meter.js';
import { ImplicitChoice, type Attempt } from './implicit-choice.js';
import { isSwitchTime, land } from './landing.js';
import type { Outcome } from './outcome.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import type { StepController } from './step-controller.js';
import { takeStep } from './take-step.js';

const MOST_TRIES = 100;
const MOST_FAILURES = 12;
/** A part of the run. */
const INSTANT = 1e-10;
/** Rounding slowly wears down the orthonormality of the factors, so it is restored this often. */
const ORTHONORMALIZE_EVERY = 16;

/** A step that was accepted, and where it leaves the run. */
export interface Advance<State> {
  readonly progress: Progress<State>;
  readonly outcome: Outcome<State>;
}

/** Throws where a step has shrunk to rounding. */
function requireHeadway({ duration }: Settings, time: number, size: number): void {
  if (size > Math.max(1e-14 * Math.abs(time), 1e-24 * duration)) return;
  throw new ComputationError(
    `The step shrank to ${rounded(size, 2)}. Likely the solution blows up here, or the data jumps in time; end the run earlier, or loosen rtol.`,
  );
}

function accept<State>(
  { settings, format }: Run<State>,
  before: Progress<State>,
  { time, size, isImplicit }: Attempt,
  solution: State,
): Progress<State> {
  const { scheme } = settings;
  const steps = before.steps + 1;
  // The past says nothing of what follows a switch.
  const pastLength =
    scheme.kind === 'multistep' && !isSwitchTime(settings, time) && !isSwitchTime(settings, before.time)
      ? scheme.order - 1
      : 0;
  return {
    ...before,
    time,
    size,
    steps,
    implicitSteps: before.implicitSteps + Number(isImplicit),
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
  const choice = new ImplicitChoice(run, before);
  const { compressedExcess, gridExcess } = before.choice;
  const experience = { compressedExcess, gridExcess };
  let plan = controller.plan(before);
  // A step that has just been shortened is not lengthened at once.
  let longest = Infinity;
  for (let rejected = 0, failures = 0; rejected < MOST_TRIES && before.steps < MOST_STEPS; rejected++) {
    const attempt = choice.attempt(plan);
    requireHeadway(run.settings, before.time, attempt.size);
    const meter = new WorkMeter(attempt.mostWork);
    let outcome: Outcome<State> | undefined;
    try {
      outcome = takeStep(run, before, attempt, { isImplicit: attempt.isImplicit, meter, experience });
    } catch (error) {
      if (!controller.retries || !(error instanceof ComputationError) || ++failures > MOST_FAILURES)
        throw error;
      // A term that has no value even an instant later is at fault itself.
      const isUndefined = error instanceof NonFiniteTermError && Number.isNaN(error.value);
      if (isUndefined && attempt.size < INSTANT * run.settings.duration) throw error;
    }
    const verdict = outcome
      ? controller.judge(before, attempt, outcome)
      : { accepted: false, nextSize: attempt.size / 5 };
    const nextSize = choice.record(attempt, meter.spent, verdict, !outcome);
    if (outcome && verdict.accepted) {
      const progress = {
        ...accept(run, before, attempt, outcome.solution),
        choice: { ...choice.state, ...experience },
        nextSize: Math.min(nextSize, longest),
        rejectedSteps: before.rejectedSteps + rejected,
      };
      return { progress, outcome };
    }
    plan = land(run.settings, before.time, nextSize);
    longest = plan.size;
  }
  throw new ComputationError('The run takes too many steps; loosen rtol or cfl, or end it earlier.');
}
