import type { StepReport } from '../seams/format.js';

/** What one step gives. */
export interface Outcome<State> extends StepReport {
  readonly solution: State;
  /** For each field, the L² norm of an estimate of the step's error. */
  readonly errors?: readonly number[];
  /** The solution after this fraction of the step. */
  interpolate(fraction: number): State;
}
