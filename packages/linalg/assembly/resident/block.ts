// Scratch arrays with three indices, of which the first varies fastest. A matrix has one value of the last.
import { gemm } from '../gemm';
import { at, axpy, clear, copy, dot, get, maxAbs, put, scale, transpose } from '../vector';
import { scratch } from './heap';
import { notFinite } from './host';

/** The numbers follow the sizes, so JavaScript needs only the one pointer. */
@unmanaged
export class Block {
  nx: i32;
  ny: i32;
  nz: i32;

  @inline get data(): usize {
    return changetype<usize>(this) + 32;
  }

  @inline get length(): i32 {
    return this.nx * this.ny * this.nz;
  }

  @inline size(mode: i32): i32 {
    return load<i32>(changetype<usize>(this) + 4 * mode);
  }

  @inline column(j: i32): usize {
    return at(this.data, j * this.nx);
  }
}

/** With arbitrary contents. */
export function newBlock(nx: i32, ny: i32, nz: i32): Block {
  const block = changetype<Block>(scratch(<i32>min<i64>(<i64>nx * ny * nz + 4, i32.MAX_VALUE)));
  block.nx = nx;
  block.ny = ny;
  block.nz = nz;
  return block;
}

export function zeroBlock(nx: i32, ny: i32, nz: i32): Block {
  const block = newBlock(nx, ny, nz);
  clear(block.data, block.length);
  return block;
}

export function matrixOf(data: usize, rows: i32, columns: i32): Block {
  const matrix = newBlock(rows, columns, 1);
  copy(matrix.data, data, matrix.length);
  return matrix;
}

/** Adds weight·term, of shape nx × ny × nz, to the leading corner of an array whose first two sizes are given. */
export function addToCorner(
  sum: usize,
  sumX: i32,
  sumY: i32,
  weight: f64,
  term: usize,
  nx: i32,
  ny: i32,
  nz: i32,
): void {
  const lines = nx === sumX ? 1 : ny;
  const length = nx === sumX ? nx * ny : nx;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < lines; j++)
      axpy(weight, at(term, nx * (j + ny * k)), at(sum, sumX * (j + sumY * k)), length);
  }
}

/** The inner product of two arrays over the corner that they share. */
export function cornerDot(a: usize, ax: i32, ay: i32, az: i32, b: usize, bx: i32, by: i32, bz: i32): f64 {
  const lines = ax === bx ? 1 : min(ay, by);
  const length = ax === bx ? ax * min(ay, by) : min(ax, bx);
  let sum = 0.0;
  for (let k = 0; k < min(az, bz); k++) {
    for (let j = 0; j < lines; j++) sum += dot(at(a, ax * (j + ay * k)), at(b, bx * (j + by * k)), length);
  }
  return sum;
}

/** The block in the corner of a larger one, or itself if it has that shape. */
export function padded(block: Block, nx: i32, ny: i32, nz: i32): Block {
  if (block.length === nx * ny * nz) return block;
  const result = zeroBlock(nx, ny, nz);
  addToCorner(result.data, nx, ny, 1, block.data, block.nx, block.ny, block.nz);
  return result;
}

/** Divides by a power of two, which it returns, if sums of squares could overflow or underflow. Throws on NaN. */
export function normalize(x: usize, n: i32): f64 {
  const squares = dot(x, x, n);
  if (squares > 1e-40 && squares < 1e40) return 1;
  const largest = maxAbs(x, n);
  if (isNaN(largest)) notFinite();
  if (largest === 0) return 1;
  const unit = reinterpret<f64>(reinterpret<u64>(min(max(largest, 1e-300), 1e300)) & (0x7ff << 52));
  scale(1 / unit, x, n);
  return unit;
}

export function restore(unit: f64, block: Block): Block {
  if (unit !== 1) scale(unit, block.data, block.length);
  return block;
}

/** The Euclidean norm, safe from overflow and underflow. NaN if an entry is not finite. */
export function norm(x: usize, n: i32): f64 {
  const squares = dot(x, x, n);
  if (squares > 1e-250 && squares < Infinity) return sqrt(squares);
  const unit = max(maxAbs(x, n), 1e-300);
  let sum = 0.0;
  for (let i = 0; i < n; i++) sum += (get(x, i) / unit) * (get(x, i) / unit);
  return unit * sqrt(sum);
}

/** to = weight·(the matrix, or its transpose, along the middle index of a before × columns × after array), added if `add`. */
export function alongIndex(
  from: usize,
  before: i32,
  columns: i32,
  after: i32,
  matrix: usize,
  rows: i32,
  isTransposed: bool,
  weight: f64,
  to: usize,
  add: bool,
): void {
  if (rows === 1 && columns === 1) {
    if (!add) clear(to, before * after);
    axpy(weight * get(matrix, 0), from, to, before * after);
  } else if (before === 1) {
    gemm(rows, after, columns, weight, matrix, isTransposed, from, false, to, add);
  } else {
    for (let k = 0; k < after; k++, from = at(from, before * columns), to = at(to, before * rows))
      gemm(before, rows, columns, weight, from, false, matrix, !isTransposed, to, add);
  }
}

/** The same along one mode of a block. */
export function applyAlong(
  block: Block,
  mode: i32,
  matrix: usize,
  isTransposed: bool,
  weight: f64,
  result: Block,
  add: bool,
): Block {
  const before = mode === 0 ? 1 : mode === 1 ? block.nx : block.nx * block.ny;
  const after = mode === 2 ? 1 : mode === 1 ? block.nz : block.ny * block.nz;
  alongIndex(
    block.data,
    before,
    block.size(mode),
    after,
    matrix,
    result.size(mode),
    isTransposed,
    weight,
    result.data,
    add,
  );
  return result;
}

/** A block like this one, with another size along one mode. */
export function resized(block: Block, mode: i32, size: i32): Block {
  return newBlock(mode === 0 ? size : block.nx, mode === 1 ? size : block.ny, mode === 2 ? size : block.nz);
}

/** The matrix with one column for each value of this index. In a column, the next mode in the cycle varies fastest. */
export function slices(block: Block, mode: i32): Block {
  const size = block.size(mode);
  const result = newBlock(block.length / size, size, 1);
  const slower = mode === 2 ? 1 : mode === 1 ? block.nz : block.ny * block.nz;
  if (slower === 1) copy(result.data, block.data, block.length);
  else transpose(block.data, block.length / slower, slower, result.data);
  return result;
}

/** The norm of each slice of each mode, one mode after another. The block must be normalized. */
export function sliceNorms(block: Block): usize {
  const nx = block.nx;
  const ny = block.ny;
  const count = nx + ny + block.nz;
  const norms = scratch(count);
  clear(norms, count);
  for (let k = 0, line = block.data; k < block.nz; k++) {
    for (let j = 0; j < ny; j++, line = at(line, nx)) {
      let sum = 0.0;
      for (let i = 0; i < nx; i++) {
        const square = get(line, i) * get(line, i);
        put(norms, i, get(norms, i) + square);
        sum += square;
      }
      put(norms, nx + j, get(norms, nx + j) + sum);
      put(norms, nx + ny + k, get(norms, nx + ny + k) + sum);
    }
  }
  for (let i = 0; i < count; i++) put(norms, i, sqrt(get(norms, i)));
  return norms;
}

/** One mode's part of {@link sliceNorms}. */
export function normsOfMode(norms: usize, block: Block, mode: i32): usize {
  return at(norms, mode === 0 ? 0 : mode === 1 ? block.nx : block.nx + block.ny);
}
