import { euclideanNorm } from './blocks.js';
import { InputError } from './errors.js';
import { FlatMatrix, requireFiniteEntries, requireSquare, type MatrixLike } from './matrix.js';
import { multiply, project } from './multiply.js';
import { schur, type Schur } from './schur.js';
import { requireBoundedSolution, solveTriangularSylvester } from './triangular-sylvester.js';

/** {@link solveSylvester} from the Schur forms of A and B, which can then serve many right-hand sides. */
export function solveSylvesterSchur(a: Schur, b: Schur, c: FlatMatrix): FlatMatrix {
  const operatorNorm = euclideanNorm(a.t.data) + euclideanNorm(b.t.data);
  const x = multiply(project(a.q, c), b.q);
  solveTriangularSylvester(a.t, b.t, x.data, operatorNorm);
  requireBoundedSolution(x.data, c.data, operatorNorm);
  return multiply(multiply(a.q, x), b.q, { transposeB: true });
}

/** A square matrix of finite numbers, or an InputError that calls it by `name`. */
export function checkedSquare(matrix: MatrixLike, name: string): FlatMatrix {
  const flat = FlatMatrix.from(matrix, name);
  requireSquare(flat, name);
  requireFiniteEntries(flat, name);
  return flat;
}

/**
 * Solves A·X + X·B = C by the Bartels-Stewart method, for square A and B of any two sizes.
 * Throws a ComputationError if A and −B share an eigenvalue, to 1e-13 of their norms.
 */
export function solveSylvester(a: MatrixLike, b: MatrixLike, c: MatrixLike): FlatMatrix {
  const left = checkedSquare(a, 'A');
  const right = checkedSquare(b, 'B');
  const rhs = FlatMatrix.from(c, 'C');
  requireFiniteEntries(rhs, 'C');
  if (rhs.rows !== left.rows || rhs.columns !== right.rows) {
    throw new InputError(`C is ${rhs.rows}×${rhs.columns}; give ${left.rows}×${right.rows}, to fit A and B.`);
  }
  return rhs.data.length === 0 ? rhs : solveSylvesterSchur(schur(left), schur(right), rhs);
}
