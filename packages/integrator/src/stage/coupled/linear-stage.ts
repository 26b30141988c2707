import type { Block } from '@rail/tensor/internal';
import type { Coupling } from '../../operator/kronecker.js';

/** An operator on all fields, applied to U − offset. */
export interface StagePart {
  /** For each field, the couplings that add to its equation. */
  readonly rows: readonly (readonly Coupling[])[];
  /** Whether this is the time derivative. */
  readonly isInertia?: boolean;
  /** Default: zero. */
  readonly offset?: readonly Block[];
}

/** Σ parts + load = 0, for the fields U. The load and the offsets are cores in the bases of the step. */
export interface LinearStage {
  readonly parts: readonly StagePart[];
  readonly load: readonly Block[];
  /** For each field, the least rate of the time derivative's term. It is 0 where there is none. */
  readonly shifts: readonly number[];
}
