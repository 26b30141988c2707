import type { MatrixLike } from '@rail/linalg';
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import type { EquationTerm } from './equation-term.js';
import type { Field, LineFunction } from './field.js';
import type { Flux } from './flux.js';

/** The data of an axis's two walls, evaluated on them. Each defaults to zero. */
export interface WallData {
  readonly lower?: Field;
  readonly upper?: Field;
}

/** A source that depends on the solution. */
export type Reaction = (u: number, x: number, y: number, z: number, t: number) => number;

/**
 * capacity·u_t + ∇·(velocity·u) + ∇·flux(u) = Σᵢ ∂ᵢ(diffusionᵢ·∂ᵢu) + source + reactionRate·u + reaction(u) + Σ terms.
 * A missing term is zero.
 */
export interface Problem {
  readonly axes: Triple<Axis>;
  readonly initial: Field;
  /** Zero or more, and implicit. Each axis's may depend on its own coordinate and on time. */
  readonly diffusion?: number | Triple<number | LineFunction>;
  readonly velocity?: Triple<Field>;
  readonly flux?: Triple<Flux>;
  /** Taken at the stage times of the implicit table. */
  readonly source?: Field;
  /** A reaction that is linear in u, which is cheaper than the same term in `reaction`. */
  readonly reactionRate?: Field;
  readonly reaction?: Reaction;
  /** The right-hand sides of the conditions that the axes' walls name. On an open wall, the value that the flow brings in. */
  readonly boundary?: { readonly x?: WallData; readonly y?: WallData; readonly z?: WallData };
  /** For each axis an n×n matrix, or none, that acts on its point values and is added to its diffusion. */
  readonly implicit?: Triple<MatrixLike | undefined>;
  /** The solution, where it is known. The solver never looks at it. */
  readonly exact?: Field;
  /**
   * Times at which data jumps or bends, or which bracket a short pulse. Steps land on them, and take the data from
   * their own side. Default: what a scan of the data finds, which can miss a pulse shorter than a thousandth of the run.
   */
  readonly switchTimes?: readonly number[];
  /** The factor on u_t, which is positive. With 0 the equation has no u_t, and is solved at each stage. Default: 1. */
  readonly capacity?: Field;
  /** The terms that have no key of their own: tensors, mixed derivatives, nonlinear walls and other fields. */
  readonly terms?: readonly EquationTerm[];
  /** What warnings call the axes. Default: x, y and z. */
  readonly axisNames?: Triple<string>;
  /** The field's name. Default: "u". */
  readonly name?: string;
  /**
   * The other fields of a system, each with its name. Along each axis a field has the points that the others
   * have, with walls of its own, or else a single point.
   */
  readonly coupled?: readonly Problem[];
  /**
   * What whoever made the problem knows to be doubtful in its data. A run reports these from its start.
   * @internal
   */
  readonly warnings?: readonly string[];
}
