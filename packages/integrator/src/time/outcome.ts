import type { StepReport } from '../seams/format.js';

/** What one step gives. */
export interface Outcome<State> extends StepReport {
  readonly solution: State;
  /** The L² norm of an estimate of the step's error. */
  readonly error?: number;
  /** The solution after this fraction of the step. */
  interpolate(fraction: number): State;
}
