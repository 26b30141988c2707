import type { Triple } from '@rail/tensor';
import type { RunState } from './problem/options.js';
import type { Solution } from './space/solution.js';

/** Where a run stands, at its start or after a step. */
export interface Step {
  readonly time: number;
  /** The number of steps taken so far. */
  readonly steps: number;
  /** The number of steps that were tried and taken again, so far. */
  readonly rejectedSteps: number;
  /** How many of the steps so far were fully implicit. */
  readonly implicitSteps: number;
  /** Of the step that led here; 0 at the start. */
  readonly stepSize: number;
  /** Built when it is first read. For a system, it is the problem's own field. */
  readonly solution: Solution;
  /** Every field by its name, with the problem's own first. */
  readonly fields: Readonly<Record<string, Solution>>;
  /** The solution's rank. */
  readonly rank: Triple<number>;
  /** The highest rank of each mode so far, in any field. */
  readonly maxRank: Triple<number>;
  /** The solution's L² norm. */
  readonly norm: number;
  /** Whether the time is one of `saveAt`. */
  readonly isSaveTime: boolean;
  /** All warnings so far, in order; one for each topic. */
  readonly warnings: readonly string[];
  /** What `resume` takes to go on from here. */
  readonly state: RunState;
  /**
   * The solution at a time within the step that led here, about as accurate as the steps themselves.
   * Throws an InputError for any other time. The first step of a run, also a resumed one, has only its own time.
   */
  solutionAt(time: number): Solution;
  /** The same for every field. */
  fieldsAt(time: number): Readonly<Record<string, Solution>>;
}

/** An iterate in the search for a steady state. Its `time` stays fixed, and `steps` counts the iterations. */
export interface SteadyStep extends Step {
  /** The norm of du/dt, relative to that after the first iteration. */
  readonly residual: number;
  /** Whether this is the steady state, to the tolerance. */
  readonly isSteady: boolean;
}

/** The last step of a run, and the solutions at the save times. */
export interface Result extends Step {
  readonly saved: readonly { readonly time: number; readonly solution: Solution }[];
}
