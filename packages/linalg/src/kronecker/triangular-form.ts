import { allocate } from '../allocate.js';
import { eigenIfSymmetric } from '../eigen.js';
import type { FlatMatrix } from '../matrix.js';
import { schur } from '../schur.js';

/** A matrix as Q·G·T·Gᴴ·Qᵀ, with T upper triangular and complex. G mixes the two columns of each complex pair. */
export interface TriangularForm {
  readonly q: FlatMatrix;
  /** For each index j, the p and q of the block [[p, iq], [iq, p]] of G that starts there, or zeros. */
  readonly mixers: Float64Array;
  /** T, as (real, imaginary) pairs. */
  readonly triangle: Float64Array;
  readonly isDiagonal: boolean;
  /** The eigenvalues. */
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

/** A skew part below this fraction of the largest entry is rounding. */
export const SKEW_ROUNDING = 1e-11;

/** (a, b) ← (p·a + iq·b, iq·a + p·b), for the complex entries at two indices. */
function mix(z: Float64Array, a: number, b: number, p: number, q: number): void {
  const [aReal, aImaginary, bReal, bImaginary] = [z[2 * a], z[2 * a + 1], z[2 * b], z[2 * b + 1]];
  z[2 * a] = p * aReal - q * bImaginary;
  z[2 * a + 1] = p * aImaginary + q * bReal;
  z[2 * b] = p * bReal - q * aImaginary;
  z[2 * b + 1] = p * bImaginary + q * aReal;
}

/** The complex Schur form of a square matrix. That of a symmetric one is real and diagonal. */
export function triangularForm(matrix: FlatMatrix): TriangularForm {
  const n = matrix.rows;
  const [mixers, triangle] = [allocate(2 * n), allocate(2 * n * n)];
  const eigen = eigenIfSymmetric(matrix, 2 * SKEW_ROUNDING);
  if (eigen) {
    const { values, vectors } = eigen;
    values.forEach((value, j) => (triangle[2 * (j + j * n)] = value));
    return { q: vectors, mixers, triangle, isDiagonal: true, real: values, imaginary: allocate(n) };
  }
  const { q, t } = schur(matrix);
  t.data.forEach((value, at) => (triangle[2 * at] = value));
  for (let j = 0; j + 1 < n; j++) {
    const [above, below] = [Math.abs(t.get(j, j + 1)), Math.abs(t.get(j + 1, j))];
    if (below === 0) continue;
    // The block [[a, b], [c, a]] with bc < 0 has the eigenvector (√|b|, i·√|c|).
    const [cos, sin] = [Math.sqrt(above / (above + below)), Math.sqrt(below / (above + below))];
    mixers.set([cos, sin], 2 * j);
    for (let i = 0; i < n; i++) mix(triangle, i + j * n, i + (j + 1) * n, cos, sin);
    for (let k = 0; k < n; k++) mix(triangle, j + k * n, j + 1 + k * n, cos, -sin);
  }
  const diagonal = (part: number): Float64Array =>
    allocate(n).map((_, j) => triangle[2 * (j + j * n) + part]);
  return { q, mixers, triangle, isDiagonal: false, real: diagonal(0), imaginary: diagonal(1) };
}
