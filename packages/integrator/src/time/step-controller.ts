import type { Plan } from './landing.js';
import type { Outcome } from './outcome.js';
import type { Progress } from './progress.js';

export interface Verdict {
  readonly accepted: boolean;
  /** The size to try next, or again if the step was rejected. It is 0 where the rule has no opinion. */
  readonly nextSize: number;
}

export const ACCEPTED: Verdict = { accepted: true, nextSize: 0 };

/** Chooses steps. It keeps no state of its own, so that a resumed run chooses the same ones. */
export interface StepController<State> {
  /** Whether a step that fails is worth trying again, shorter. */
  readonly retries: boolean;
  /** Throws an InputError if the rule cannot reach the end from where the run starts. */
  requireFeasible?(progress: Progress<State>): void;
  plan(progress: Progress<State>): Plan;
  judge(
    progress: Progress<State>,
    plan: Plan & { readonly isImplicit: boolean },
    outcome: Outcome<State>,
  ): Verdict;
}
