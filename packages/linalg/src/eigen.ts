import { ComputationError, InputError } from './errors.js';
import { FlatMatrix, requireSquare, type MatrixLike } from './matrix.js';
import { openWorkspace } from './workspace.js';

/** The matrix is vectors·diag(values)·vectorsᵀ. */
export interface SymmetricEigen {
  /** Ascending. */
  readonly values: Float64Array;
  /** Orthonormal columns. */
  readonly vectors: FlatMatrix;
}

/** Replaces the matrix by its symmetric part. Returns the largest difference between mirror entries. */
function symmetrize(a: Float64Array, n: number): number {
  let skew = 0;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < j; i++) {
      const difference = a[i + j * n] - a[j + i * n];
      if (Math.abs(difference) > skew) skew = Math.abs(difference);
      a[i + j * n] = a[j + i * n] += difference / 2;
    }
  }
  return skew;
}

/** Eigenvalues and eigenvectors. Throws an InputError unless the matrix is symmetric to 1e-10 of its largest entry. */
export function symmetricEigen(matrix: MatrixLike): SymmetricEigen {
  const a = FlatMatrix.from(matrix);
  requireSquare(a, 'The matrix');
  const n = a.rows;
  const space = openWorkspace();
  const { pointer, unit } = space.pushScaled(a);
  if (symmetrize(space.view(pointer, n * n), n) > 1e-10 * space.kernels.maxAbs(pointer, n * n)) {
    throw new InputError('The matrix is not symmetric; pass (A + Aᵀ)/2 if it should be.');
  }
  const values = space.reserve(n);
  const vectors = space.reserve(n * n);
  if (n > 0 && !space.kernels.symmetricEigen(pointer, n, values, vectors, space.reserve(3 * n + 8))) {
    throw new ComputationError('The symmetric eigenproblem did not converge; please report the matrix.');
  }
  return { values: space.read(values, n, unit), vectors: space.readMatrix(vectors, n, n) };
}
