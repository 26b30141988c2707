// Substitution in A·X + X·B = C for block upper triangular A and B. These trust their input.
import { euclideanNorm } from './blocks.js';
import { ComputationError } from './errors.js';
import type { FlatMatrix } from './matrix.js';

/** An operator that shrinks some vector to this fraction of its own norm counts as singular. */
const SINGULAR = 1e-13;
/** The Kronecker sum of two 2×2 Schur blocks. */
const LARGEST_BLOCK = 4;
const MOST_UNKNOWNS = LARGEST_BLOCK ** 2;
const system = new Float64Array(MOST_UNKNOWNS * (MOST_UNKNOWNS + 1));

function singular(): ComputationError {
  return new ComputationError(
    'The equation is singular to rounding: eigenvalues of its matrices, one from each, sum to zero or nearly. ' +
      'Check their signs, or shift one matrix by a multiple of the identity.',
  );
}

/** Catches the singular operators that no pivot shows, as when rounding splits a defective eigenvalue. */
export function requireBoundedSolution(x: Float64Array, rhs: Float64Array, operatorNorm: number): void {
  if (!(SINGULAR * operatorNorm * euclideanNorm(x) <= euclideanNorm(rhs))) throw singular();
}

/** Where each diagonal block starts, and then the matrix's size. */
export function blockEdges({ rows: n, data }: FlatMatrix): number[] {
  const edges = [0];
  for (let j = 0, end = 1; j < n; j++) {
    for (let i = end; i < Math.min(n, j + LARGEST_BLOCK); i++) if (data[i + j * n] !== 0) end = i + 1;
    if (end === j + 1) edges.push(end++);
  }
  return edges;
}

/** Gaussian elimination with row pivoting on `system`, whose column `size` becomes the solution. */
function eliminate(size: number, floor: number): void {
  const rhs = size * size;
  for (let k = 0; k < size; k++) {
    const column = k * size;
    let best = k;
    for (let i = k + 1; i < size; i++)
      if (Math.abs(system[i + column]) > Math.abs(system[best + column])) best = i;
    const pivot = system[best + column];
    if (Math.abs(pivot) <= floor) throw singular();
    system[best + column] = system[k + column];
    for (let at = column + size; at <= rhs; at += size) {
      const ratio = system[best + at] / pivot;
      system[best + at] = system[k + at];
      system[k + at] = ratio;
      for (let i = k + 1; i < size; i++) system[i + at] -= ratio * system[i + column];
    }
  }
  for (let k = size - 1; k > 0; k--)
    for (let i = 0; i < k; i++) system[rhs + i] -= system[i + k * size] * system[rhs + k];
}

/** Solves for the `rows`×`columns` block of X at (top, left), where it holds its right-hand side. */
function solveBlock(
  a: FlatMatrix,
  b: FlatMatrix,
  x: Float64Array,
  top: number,
  rows: number,
  left: number,
  columns: number,
  floor: number,
): void {
  const m = a.rows;
  const size = rows * columns;
  for (let i = 0; i < size * size; i++) system[i] = 0;
  for (let j = 0, equation = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++, equation++) {
      for (let k = 0; k < rows; k++)
        system[equation + (k + j * rows) * size] += a.data[top + i + (top + k) * m];
      for (let k = 0; k < columns; k++)
        system[equation + (i + k * rows) * size] += b.data[left + k + (left + j) * b.rows];
      system[equation + size * size] = x[top + i + (left + j) * m];
    }
  }
  eliminate(size, floor);
  for (let j = 0, at = size * size; j < columns; j++)
    for (let i = 0; i < rows; i++) x[top + i + (left + j) * m] = system[at++];
}

function subtractMultiple(
  to: Float64Array,
  toStart: number,
  factor: number,
  from: Float64Array,
  fromStart: number,
  count: number,
): void {
  if (factor !== 0) for (let i = 0; i < count; i++) to[toStart + i] -= factor * from[fromStart + i];
}

/**
 * Overwrites C, held in `x`, with X. The diagonal blocks may be up to 4×4.
 * Throws if a pivot is negligible beside `operatorNorm`.
 */
export function solveTriangularSylvester(
  a: FlatMatrix,
  b: FlatMatrix,
  x: Float64Array,
  operatorNorm: number,
): void {
  const m = a.rows;
  const rowEdges = blockEdges(a);
  const columnEdges = blockEdges(b);
  for (let block = 1; block < columnEdges.length; block++) {
    const left = columnEdges[block - 1];
    const right = columnEdges[block];
    for (let j = left; j < right; j++)
      for (let k = 0; k < left; k++) subtractMultiple(x, j * m, b.data[k + j * b.rows], x, k * m, m);
    for (let edge = rowEdges.length - 1; edge > 0; edge--) {
      const top = rowEdges[edge - 1];
      const bottom = rowEdges[edge];
      solveBlock(a, b, x, top, bottom - top, left, right - left, SINGULAR * operatorNorm);
      for (let j = left; j < right; j++)
        for (let k = top; k < bottom; k++) subtractMultiple(x, j * m, x[k + j * m], a.data, k * m, top);
    }
  }
}
