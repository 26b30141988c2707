/** What step control needs to know of an equation. */
export interface Dynamics<State> {
  /** For each field, whether its equation has a time derivative. */
  readonly evolves: readonly boolean[];
  /** Whether the equation has terms that only fully implicit steps can take. */
  readonly needsImplicit: boolean;
  readonly isNonlinear: boolean;
  readonly hasConvection: boolean;
  /** Whether the speed of the flow depends on the solution. */
  readonly hasNonlinearFlux: boolean;
  /** Whether a source, a coefficient or a wall's data changes with time. */
  readonly isDriven: boolean;
  /**
   * The step with a CFL number of 1 for this solution at this time, as a function of the times at which the
   * velocity is looked at. It is infinite where nothing moves.
   */
  cflStep(solution: State, time: number): (times: readonly number[]) => number;
  /** About the largest eigenvalue, in magnitude, of the convection and the reaction. Its inverse limits a split step. */
  stiffness(solution: State, time: number): number;
}
