import { pivotedQr, type FlatMatrix } from '@rail/linalg';
import { transposed } from '@rail/linalg/internal';
import { multilinear } from './blocks.js';
import type { Block } from './dense.js';
import { perMode, type Triple } from './modes.js';
import type { TuckerParts } from './tucker.js';

/** Rows at which an orthonormal basis is well conditioned, and the inverse of the basis on those rows. */
export function interpolationRows(basis: FlatMatrix): { rows: number[]; inverse: FlatMatrix } {
  const size = basis.columns;
  const { q, r, order } = pivotedQr(transposed(basis), { tolerance: 0 });
  // basis[rows] = R₁ᵀQᵀ, so its inverse X solves X·R₁ᵀ = Q.
  const x = q.data;
  for (let j = size - 1; j >= 0; j--) {
    for (let k = j + 1; k < size; k++) {
      const weight = r.data[j + k * size];
      for (let i = 0; i < size; i++) x[i + j * size] -= weight * x[i + k * size];
    }
    for (let i = 0; i < size; i++) x[i + j * size] /= r.data[j + j * size];
  }
  return { rows: order.slice(0, size), inverse: q };
}

/** The tensor in three orthonormal bases that agrees with `sample` on a subgrid of the core's size. */
export function interpolate(
  bases: Triple<FlatMatrix>,
  sample: (rows: Triple<readonly number[]>) => Block,
): TuckerParts {
  const picks = perMode((mode) => interpolationRows(bases[mode]));
  const values = sample(perMode((mode) => picks[mode].rows));
  return {
    core: multilinear(
      values,
      perMode((mode) => picks[mode].inverse),
    ),
    factors: bases,
  };
}
