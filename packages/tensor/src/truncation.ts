import type { Triple } from './modes.js';
import type { Tucker } from './tucker.js';

/** The points of one axis, and weights that integrate over it. */
export interface Quadrature {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** A rule by which a time integrator cuts the rank after each stage. */
export interface Truncation {
  /**
   * Called once for a run, and again with the same arguments when it is resumed. Here and in the
   * {@link Truncator}, an entry is a point value times the root of its quadrature weight, so that the
   * Frobenius norm is the L² norm. Solutions come with orthonormal factors, and must leave with them.
   */
  start(grid: Triple<Quadrature>, initial: Tucker): Truncator;
}

/** What the integrator knows about the stage that it truncates. */
export interface TruncatedStage {
  /** The absolute L² error that the truncation may make. */
  readonly budget: number;
  /** The mass that sources and walls have added since the start. */
  readonly massGain: number;
  /** Where the mass may change, the mass itself. It keeps its digits when little of the initial mass is left. */
  readonly mass?: number;
  /** Whether this stage ends the step. */
  readonly isLast: boolean;
}

/** A {@link Truncation} at work on one run. It must keep no state from call to call. */
export interface Truncator {
  /** The absolute L² error that a relative tolerance allows in a step from this solution. */
  budget(solution: Tucker, tolerance: number): number;
  truncate(solution: Tucker, stage: TruncatedStage): Tucker;
  /** Warnings by topic, given terms that sum to the solution's time derivative, and the run's length. */
  review?(solution: Tucker, rate: readonly Tucker[], duration: number): Readonly<Record<string, string>>;
}
