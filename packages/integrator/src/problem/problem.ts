import type { MatrixLike } from '@rail/linalg';
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import type { Field, LineFunction } from './field.js';
import type { Flux } from './flux.js';

/** The data of an axis's two walls, evaluated on them. Each defaults to zero. */
export interface WallData {
  readonly lower?: Field;
  readonly upper?: Field;
}

/** A source that depends on the solution. */
export type Reaction = (u: number, x: number, y: number, z: number, t: number) => number;

/** u_t + ∇·(velocity·u) + ∇·flux(u) = Σᵢ ∂ᵢ(diffusionᵢ·∂ᵢu) + source + reaction(u). A missing term is zero. */
export interface Problem {
  readonly axes: Triple<Axis>;
  readonly initial: Field;
  /** Zero or more, and implicit. Each axis's may depend on its own coordinate and on time. */
  readonly diffusion?: number | Triple<number | LineFunction>;
  readonly velocity?: Triple<Field>;
  readonly flux?: Triple<Flux>;
  /** Taken at the stage times of the implicit table. */
  readonly source?: Field;
  /** Explicit, so a stiff one limits the step. */
  readonly reaction?: Reaction;
  /** The right-hand sides of the conditions that the axes' walls name. */
  readonly boundary?: { readonly x?: WallData; readonly y?: WallData; readonly z?: WallData };
  /** For each axis an n×n matrix, or none, that acts on its point values and is added to its diffusion. */
  readonly implicit?: Triple<MatrixLike | undefined>;
  /** The solution, where it is known. The solver never looks at it. */
  readonly exact?: Field;
}
