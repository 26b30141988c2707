import { ComputationError } from '@rail/linalg';
import { orthonormalParts } from '@rail/tensor/internal';
import { rounded } from './errors.js';
import { excessAfter } from './growth.js';
import { land, type Plan } from './landing.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import { MOST_STEPS } from './settings.js';
import { requireHeadway, type StepChooser } from './step-rules.js';
import type { Outcome } from './step-work.js';
import { takeStep } from './take-step.js';

const MOST_TRIES = 100;
const MOST_FAILURES = 6;
/** Rounding wears the factors' orthonormality down slowly, so it is restored this often. */
const ORTHONORMALIZE_EVERY = 16;

function stallWarning(time: number): string {
  return `At t = ${rounded(time)} the convection left the bases of the "paper" method, and part of it was lost. Where that goes on, the solution stalls. Compare with the "residual" method.`;
}

function accept(run: Run, before: Progress, { time, size }: Plan, outcome: Outcome): Progress {
  const { scheme } = run.settings;
  const steps = before.steps + 1;
  return {
    ...before,
    time,
    size,
    steps,
    solution: steps % ORTHONORMALIZE_EVERY ? outcome.solution : orthonormalParts(outcome.solution),
    past:
      scheme.kind === 'multistep'
        ? [{ solution: before.solution, size }, ...before.past].slice(0, scheme.order - 1)
        : [],
    excess: excessAfter(run, before, size, outcome),
    warnings:
      outcome.stalled && !before.warnings.stall
        ? { ...before.warnings, stall: stallWarning(before.time) }
        : before.warnings,
  };
}

/** Tries steps until the chooser accepts one. */
export function advance(run: Run, chooser: StepChooser, before: Progress): Progress {
  let plan = chooser.plan(before);
  for (let rejected = 0, failures = 0; rejected < MOST_TRIES && before.steps < MOST_STEPS; rejected++) {
    requireHeadway(run, plan.size);
    let outcome: Outcome | undefined;
    try {
      outcome = takeStep(run, before, plan.size);
    } catch (error) {
      if (!chooser.retries || !(error instanceof ComputationError) || ++failures > MOST_FAILURES) throw error;
    }
    const { accepted, nextSize } = outcome
      ? chooser.judge(before, plan, outcome)
      : { accepted: false, nextSize: plan.size / 5 };
    if (outcome && accepted) {
      // A step that has just been shortened is not lengthened at once.
      const chosen = {
        nextSize: rejected ? Math.min(nextSize, plan.size) : nextSize,
        rejectedSteps: before.rejectedSteps + rejected,
      };
      return { ...accept(run, before, plan, outcome), ...chosen };
    }
    plan = land(run.settings, before.time, nextSize);
  }
  throw new ComputationError('The run takes too many steps; loosen rtol or cfl, or end it earlier.');
}
