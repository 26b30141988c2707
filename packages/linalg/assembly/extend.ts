import { addColumns, columnDots } from './level2';
import { at, copy, dot, get, lanesSum, mulAdd, put, scale } from './vector';

/** Makes the unit vector v orthogonal to the basis. False if it lay in the span, to rounding. */
function reorthogonalize(basis: usize, n: i32, size: i32, v: usize, work: usize): bool {
  for (let pass = 0; pass < 3; pass++) {
    columnDots(basis, n, size, v, n, work);
    addColumns(basis, n, size, -1, work, v, n);
    const kept = sqrt(dot(v, v, n));
    if (kept < 1e-12) return false;
    scale(1 / kept, v, n);
    if (kept > 0.7) return true;
  }
  return false;
}

/** y −= alpha·x. Returns the squared norm of what is left. */
function subtractAndSquare(alpha: f64, x: usize, y: usize, n: i32): f64 {
  const factor = f64x2.splat(-alpha);
  let low = f64x2.splat(0);
  let high = low;
  for (let p: usize = 0, quads = at(0, n & ~3); p < quads; p += 32) {
    const first = mulAdd(v128.load(y + p), factor, v128.load(x + p));
    const second = mulAdd(v128.load(y + p, 16), factor, v128.load(x + p, 16));
    v128.store(y + p, first);
    v128.store(y + p, second, 16);
    low = mulAdd(low, first, first);
    high = mulAdd(high, second, second);
  }
  let sum = lanesSum(f64x2.add(low, high));
  for (let i = n & ~3; i < n; i++) {
    put(y, i, get(y, i) - alpha * get(x, i));
    sum += get(y, i) * get(y, i);
  }
  return sum;
}

/**
 * Pivoted Gram-Schmidt. Appends directions of the `count` columns of `rest` to the basis, until their
 * weighted squared norms sum to `allowed` or less. Column k of `coefficients` (count × added) holds
 * their components along new direction k. Returns the number added, at most `limit`.
 * `work` holds size + limit + count numbers.
 */
export function extendBasis(
  basis: usize,
  n: i32,
  size: i32,
  rest: usize,
  count: i32,
  weights: usize,
  allowed: f64,
  limit: i32,
  coefficients: usize,
  work: usize,
): i32 {
  const squares = at(work, size + limit);
  for (let j = 0; j < count; j++) put(squares, j, dot(at(rest, j * n), at(rest, j * n), n));
  for (let added = 0; added < limit; added++) {
    let total = 0.0;
    let largest = 0.0;
    let pivot = 0;
    for (let j = 0; j < count; j++) {
      const weighted = get(squares, j) * get(weights, j) * get(weights, j);
      total += weighted;
      if (weighted > largest) {
        largest = weighted;
        pivot = j;
      }
    }
    if (total <= allowed) return added;
    const v = at(basis, (size + added) * n);
    copy(v, at(rest, pivot * n), n);
    scale(1 / sqrt(get(squares, pivot)), v, n);
    if (!reorthogonalize(basis, n, size + added, v, work)) return added;
    const along = at(coefficients, added * count);
    columnDots(rest, n, count, v, n, along);
    for (let j = 0; j < count; j++) put(squares, j, subtractAndSquare(get(along, j), v, at(rest, j * n), n));
  }
  return limit;
}

/** The squared Frobenius norm of columns·diag(weights). */
export function weightedSquares(columns: usize, n: i32, count: i32, weights: usize): f64 {
  let total = 0.0;
  for (let j = 0; j < count; j++)
    total += dot(at(columns, j * n), at(columns, j * n), n) * get(weights, j) * get(weights, j);
  return total;
}

/** Puts `inside` (size × count) above the transpose of the coefficients of {@link extendBasis}. */
export function stackCoordinates(
  inside: usize,
  size: i32,
  along: usize,
  added: i32,
  count: i32,
  to: usize,
): void {
  for (let j = 0; j < count; j++) {
    const column = at(to, j * (size + added));
    for (let i = 0; i < size; i++) put(column, i, get(inside, i + j * size));
    for (let i = 0; i < added; i++) put(column, size + i, get(along, j + i * count));
  }
}
