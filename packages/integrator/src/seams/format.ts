// The format seam. The time loop sees a solution only as a `State`, and a stage or a slope only as a `Vector`.
// Both hold every field of the problem.
import type { WorkMeter } from './work-meter.js';

export type Summand<Vector> = readonly [weight: number, vector: Vector];

/** A stage's solution after truncation, and the same before truncation as a vector. */
export interface Stage<State, Vector> {
  readonly solution: State;
  readonly vector: Vector;
}

/** A stage that came from an implicit solve, which also gives its implicit slope. */
export interface SolvedStage<State, Vector> extends Stage<State, Vector> {
  readonly implicitSlope: Vector;
}

/** U = known + γ·(the implicit terms at U and this time). */
export interface StageEquation<Vector> {
  readonly known: Vector;
  readonly gamma: number;
  readonly time: number;
  /** The largest weight, in steps, that the scheme gives this stage's slope. It sets how accurate the slope must be. */
  readonly slopeWeight: number;
  /** Whether the stage ends the step. */
  readonly isLast: boolean;
}

/** What the stages of a step showed about it. */
export interface StepReport {
  /** For each field, the fastest rate at which the equation itself raised its norm. */
  readonly growthRates: readonly number[];
  /** Whether the paper's method lost the convection. */
  readonly stalled: boolean;
}

/** The work of one step. Its vectors are valid only within that step. */
export interface StageSolver<State, Vector> {
  readonly start: Stage<State, Vector>;
  readonly report: StepReport;
  sum(summands: readonly Summand<Vector>[]): Vector;
  /** The L² norm of each field. */
  norms(vector: Vector): number[];
  /** The vector as a solution, without truncation. */
  stateOf(vector: Vector): State;
  /** A stage that needs no solve. */
  truncate(vector: Vector, isLast: boolean): Stage<State, Vector>;
  /** A solution from an earlier step, as a stage of this one. */
  include(solution: State): Stage<State, Vector>;
  solve(equation: StageEquation<Vector>): SolvedStage<State, Vector>;
  explicitSlope(stage: Stage<State, Vector>, time: number, slopeWeight: number): Vector;
  implicitSlope(stage: Stage<State, Vector>, time: number, slopeWeight: number): Vector;
}

/**
 * For fully implicit steps with and without compression, the logarithm of the work that they were last seen to take
 * over the format's estimate. The format changes it as it works, and the run carries it from step to step.
 */
export interface Experience {
  compressedExcess: number;
  gridExcess: number;
}

/** Thrown by a format that would take the step in another way. The step is then begun again. */
export class ChangeOfWay extends Error {}

/** How one step is to be taken. */
export interface StepManner {
  /** Whether every term is implicit. Otherwise only the diffusion and the data are. */
  readonly isImplicit: boolean;
  readonly meter: WorkMeter;
  /** Without it, the step is compressed, and throws no `ChangeOfWay`. */
  readonly experience?: Experience;
}

/** An equation in a low-rank format. */
export interface Format<State> {
  /** The L² norm of each field. */
  norms(solution: State): number[];
  /** The exact linear combination. */
  combine(summands: readonly Summand<State>[]): State;
  /** Cuts the rank of a result of the step of this size from `from`. */
  truncate(solution: State, from: State, stepSize: number): State;
  /** Removes the rounding errors that many steps leave in the factors. */
  orthonormalize(solution: State): State;
  beginStep(solution: State, time: number, size: number, manner: StepManner): StageSolver<State, unknown>;
  /** About what a step that is not fully implicit would cost from this solution, for each of its stages. */
  splitWork(solution: State): number;
}
