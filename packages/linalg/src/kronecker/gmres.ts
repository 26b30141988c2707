import { residentHeap } from '../resident/heap.js';
import { stageSystem } from './apply-terms.js';
import type { SystemTerm } from './system.js';
import type { TriangularForm } from './triangular-form.js';

/** shift·I + A ⊕ B ⊕ C, with the three matrices in triangular form. */
export interface KroneckerSum {
  readonly shift: number;
  readonly forms: readonly TriangularForm[];
}

export interface GmresResult {
  readonly solution: Float64Array;
  readonly iterations: number;
  readonly converged: boolean;
}

/** The Krylov basis holds about this many numbers, in 20 to 1000 vectors. */
const BASIS_NUMBERS = 1e7;

/**
 * Solves (P + terms)·x = rhs by restarted GMRES, until the residual's norm is within `allowed`. P has one Kronecker sum
 * for each block, and preconditions from the right, so that the residual is the true one however stiff P is.
 */
export function gmres(
  sums: readonly KroneckerSum[],
  terms: readonly SystemTerm[],
  rhs: Float64Array,
  allowed: number,
  mostIterations: number,
): GmresResult {
  const heap = residentHeap();
  const { kernels } = heap;
  const mark = kernels.mark();
  const push = (values: Float64Array): number => heap.pushBlock(values, values.length, 1, 1);
  const shapes = sums.map(({ forms }) => forms.map(({ q }) => q.rows));
  const { system, unknowns } = stageSystem(
    heap,
    shapes,
    terms,
    sums.map(({ shift }) => shift),
  );
  sums.forEach(({ forms }, k) =>
    forms.forEach(({ q, mixers, triangle, isDiagonal }, mode) =>
      kernels.setForm(unknowns[k], mode, heap.pushMatrix(q), push(mixers), push(triangle), isDiagonal),
    ),
  );
  const restart = Math.min(rhs.length, 1000, Math.max(20, Math.floor(BASIS_NUMBERS / rhs.length)));
  const vector = push(rhs);
  const count = kernels.gmres(system, vector, allowed, restart, mostIterations);
  const { data } = heap.readCore(vector);
  kernels.release(mark);
  return { solution: data, iterations: Math.abs(count), converged: count > 0 };
}
