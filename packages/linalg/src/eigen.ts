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

/** Eigenvalues and eigenvectors. Throws an InputError unless the matrix is symmetric to 1e-10 of its largest entry. */
export function symmetricEigen(matrix: MatrixLike): SymmetricEigen {
  const a = FlatMatrix.from(matrix);
  requireSquare(a, 'The matrix');
  const eigen = eigenIfSymmetric(a, 1e-10);
  if (eigen) return eigen;
  throw new InputError('The matrix is not symmetric; pass (A + Aᵀ)/2 if it should be.');
}

/** Those of a square matrix's symmetric part. Nothing if mirror entries differ by more than this part of the largest. */
export function eigenIfSymmetric(a: FlatMatrix, tolerance: number): SymmetricEigen | undefined {
  const n = a.rows;
  const space = openWorkspace();
  const { pointer, unit } = space.pushScaled(a);
  if (space.kernels.symmetrize(pointer, n) > tolerance * space.kernels.maxAbs(pointer, n * n))
    return undefined;
  const values = space.reserve(n);
  const vectors = space.reserve(n * n);
  if (n > 0 && !space.kernels.symmetricEigen(pointer, n, values, vectors, space.reserve(3 * n + 8))) {
    throw new ComputationError('The symmetric eigenproblem did not converge; please report the matrix.');
  }
  return { values: space.read(values, n, unit), vectors: space.readMatrix(vectors, n, n) };
}
