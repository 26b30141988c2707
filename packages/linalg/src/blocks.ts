// Cutting, joining and scaling of flat matrices. These trust their input.
import { allocate } from './allocate.js';
import { FlatMatrix } from './matrix.js';
import { openWorkspace } from './workspace.js';

export function zeros(rows: number, columns: number): FlatMatrix {
  return new FlatMatrix(rows, columns, allocate(rows * columns));
}

export function identity(n: number): FlatMatrix {
  const matrix = zeros(n, n);
  for (let i = 0; i < n; i++) matrix.data[i * (n + 1)] = 1;
  return matrix;
}

/** A vector as a one-column matrix, without a copy. */
export function asColumn(values: Float64Array): FlatMatrix {
  return new FlatMatrix(values.length, 1, values);
}

export function transposed(a: FlatMatrix): FlatMatrix {
  const space = openWorkspace();
  const result = space.reserve(a.data.length);
  space.kernels.transpose(space.push(a.data), a.rows, a.columns, result);
  return space.readMatrix(result, a.columns, a.rows);
}

/** Columns `from` up to `to`, without a copy. */
export function columnRange(a: FlatMatrix, from: number, to: number): FlatMatrix {
  return new FlatMatrix(a.rows, to - from, a.data.subarray(from * a.rows, to * a.rows));
}

export function takeRows(a: FlatMatrix, rows: ArrayLike<number>): FlatMatrix {
  const result = zeros(rows.length, a.columns);
  for (let j = 0, at = 0; j < a.columns; j++) {
    for (let i = 0; i < rows.length; i++) result.data[at++] = a.data[rows[i] + j * a.rows];
  }
  return result;
}

/** The matrix with zero rows added at the bottom. */
export function padRows(a: FlatMatrix, rows: number): FlatMatrix {
  if (rows === a.rows) return a;
  const result = zeros(rows, a.columns);
  for (let j = 0; j < a.columns; j++) {
    for (let i = 0; i < a.rows; i++) result.data[i + j * rows] = a.data[i + j * a.rows];
  }
  return result;
}

export function joinColumns(blocks: readonly FlatMatrix[]): FlatMatrix {
  if (blocks.length === 1) return blocks[0];
  const result = zeros(
    blocks[0].rows,
    blocks.reduce((sum, block) => sum + block.columns, 0),
  );
  let at = 0;
  for (const { data } of blocks) {
    result.data.set(data, at);
    at += data.length;
  }
  return result;
}

/** diag(factors)·A */
export function scaleRows(a: FlatMatrix, factors: Float64Array): FlatMatrix {
  const space = openWorkspace();
  const pointer = space.push(a.data);
  space.kernels.timesDiagonal(space.push(factors), pointer, pointer, a.rows, a.columns);
  return space.readMatrix(pointer, a.rows, a.columns);
}

/** A·diag(factors) */
export function scaleColumns(a: FlatMatrix, factors: ArrayLike<number>): FlatMatrix {
  const space = openWorkspace();
  const pointer = space.push(a.data);
  for (let j = 0; j < a.columns; j++) space.kernels.scale(factors[j], pointer + 8 * j * a.rows, a.rows);
  return space.readMatrix(pointer, a.rows, a.columns);
}

export function columnNorms(a: FlatMatrix): Float64Array {
  const space = openWorkspace();
  const { pointer, unit } = space.pushScaled(a);
  const norms = allocate(a.columns);
  for (let j = 0; j < a.columns; j++) {
    const column = pointer + 8 * j * a.rows;
    norms[j] = unit * Math.sqrt(space.kernels.dot(column, column, a.rows));
  }
  return norms;
}

export function dot(x: Float64Array, y: Float64Array): number {
  const space = openWorkspace();
  return space.kernels.dot(space.push(x), space.push(y), x.length);
}

/** The Euclidean norm, safe from overflow and underflow. NaN if an entry is not finite. */
export function euclideanNorm(values: Float64Array): number {
  const space = openWorkspace();
  return space.kernels.norm(space.push(values), values.length);
}
