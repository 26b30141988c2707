import type { TuckerParts } from '@rail/tensor/internal';
import type { Coupling, Product } from './kronecker.js';
import type { PointwiseTerm } from './pointwise-term.js';
import type { Accuracy } from './pointwise.js';

/** How closely a Jacobian is approximated. It only steers Newton's iteration, so a few digits are enough. */
export interface JacobianAccuracy extends Pick<Accuracy, 'cap'> {
  /** Relative to each coefficient. */
  readonly tolerance: number;
  /** A rate, in one over time, that is too slow to matter beside the step. */
  readonly negligibleRate: number;
  /** Differs for each Jacobian of a step, so that the names of its factors do. */
  readonly label: string;
}

/**
 * Some terms of one field's equation, other than its diffusion along the axes. Everything here is on weighted
 * values at all points, walls included. `fields` holds every field of the problem in that form, with orthonormal factors.
 */
export interface TermGroup {
  readonly isNonlinear: boolean;
  /** Whether a linear term or a source changes with time. */
  readonly isDriven: boolean;
  /** The linear terms, as sums of Kronecker products. */
  linear(time: number): Coupling[];
  /** The nonlinear terms. */
  nonlinear(fields: readonly TuckerParts[], time: number, accuracy: Accuracy): Product[];
  /** The same terms unevaluated, for a step on the full grid. The list has the same length and order at all times. */
  pointwise?(time: number): PointwiseTerm[];
  /** The derivative of the nonlinear terms with respect to each field. */
  jacobian(fields: readonly TuckerParts[], time: number, accuracy: JacobianAccuracy): Coupling[];
  /** The terms that hold no field. */
  sources?(time: number): Product[];
  /** Terms that hold no field but nearly cancel a linear one, so that a split step must take the two together. */
  inflow?(time: number): Product[];
  /** The linear terms for an explicit step, where some are cheaper to multiply out than to apply as Kronecker products. */
  linearExplicitly?(
    fields: readonly TuckerParts[],
    time: number,
    accuracy: Accuracy,
  ): { couplings: Coupling[]; products: Product[] };
}
