import { CholeskyDecomposition, LuDecomposition, Matrix } from 'ml-matrix';
import { ComputationError, InputError } from './errors.js';
import { FlatMatrix, requireFiniteEntries, requireSquare, type MatrixLike } from './matrix.js';

function finiteCopy(matrix: MatrixLike, name: string): FlatMatrix {
  const flat = FlatMatrix.from(matrix, name);
  requireFiniteEntries(flat, name);
  return new FlatMatrix(flat.rows, flat.columns, flat.data.slice());
}

/** Solves A·X = B by LU with partial pivoting. Throws a ComputationError if A is singular to rounding. */
export function solveLinear(a: MatrixLike, b: MatrixLike): FlatMatrix {
  const left = finiteCopy(a, 'A');
  const right = finiteCopy(b, 'B');
  requireSquare(left, 'A');
  if (right.rows !== left.rows)
    throw new InputError(`B has ${right.rows} rows; give ${left.rows}, as A has.`);
  if (right.data.length === 0) return right;
  // Rows are scaled alike, so that their units decide neither the pivots nor the test for singularity.
  for (let i = 0; i < left.rows; i++) {
    const largest = Math.max(left.maxRow(i), -left.minRow(i)) || 1;
    left.mulRow(i, 1 / largest);
    right.mulRow(i, 1 / largest);
  }
  const lu = new LuDecomposition(left);
  const pivots = lu.upperTriangularMatrix.diag();
  const floor = left.rows * Number.EPSILON;
  if (pivots.some((pivot, j) => Math.abs(pivot) <= floor * Math.max(left.maxColumn(j), -left.minColumn(j)))) {
    throw new ComputationError('The matrix is singular to rounding; check it for dependent rows.');
  }
  return FlatMatrix.from(lu.solve(new Matrix(right)));
}

/** The lower triangular L with L·Lᵀ = A. Throws an InputError unless A is symmetric and positive definite. */
export function cholesky(matrix: MatrixLike): FlatMatrix {
  const a = finiteCopy(matrix, 'A');
  requireSquare(a, 'A');
  // ml-matrix tests symmetry by exact equality.
  const symmetric = Matrix.add(a, a.transpose()).mul(0.5);
  const isSymmetric = Matrix.sub(a, symmetric).norm() <= 1e-10 * symmetric.norm();
  const factorization = new CholeskyDecomposition(symmetric);
  if (!isSymmetric || !factorization.isPositiveDefinite()) {
    throw new InputError('A is not symmetric and positive definite; use solveLinear instead.');
  }
  return FlatMatrix.from(factorization.lowerTriangularMatrix);
}
