// LU with row pivoting for a matrix with `lower` diagonals below the main one and `upper` above it, fill included.
// Entry (i, j) is at i + j·stride, which describes both a dense matrix and LAPACK's band storage.
import { addColumns, addOuter } from './level2';
import { at, get, put, scale, swap } from './vector';

/** Factors in place. Returns the least pivot over the largest, in magnitude. `work` holds n numbers. */
export function luFactor(
  a: usize,
  n: i32,
  stride: i32,
  lower: i32,
  upper: i32,
  pivots: usize,
  work: usize,
): f64 {
  let least = Infinity;
  let largest = 0.0;
  for (let k = 0; k < n; k++) {
    const corner = at(a, k + k * stride);
    const below = min(lower, n - 1 - k);
    const beside = min(upper, n - 1 - k);
    let best = 0;
    for (let i = 1; i <= below; i++) if (abs(get(corner, i)) > abs(get(corner, best))) best = i;
    put(pivots, k, <f64>best);
    for (let j = 0; j <= beside; j++) {
      const value = get(corner, best + j * stride);
      put(corner, best + j * stride, get(corner, j * stride));
      put(corner, j * stride, value);
      put(work, j, value);
    }
    const pivot = get(corner, 0);
    if (pivot === 0) return 0;
    least = min(least, abs(pivot));
    largest = max(largest, abs(pivot));
    scale(1 / pivot, at(corner, 1), below);
    addOuter(at(corner, 1 + stride), stride, beside, -1, at(corner, 1), below, at(work, 1));
  }
  return least / largest;
}

/** Solves with the factors, for `count` columns in place. `work` holds `count` numbers. */
export function luSolve(
  a: usize,
  n: i32,
  stride: i32,
  lower: i32,
  upper: i32,
  pivots: usize,
  columns: usize,
  count: i32,
  work: usize,
): void {
  for (let k = 0; k < n; k++) {
    const best = k + <i32>get(pivots, k);
    for (let c = 0; c < count; c++) {
      const value = get(columns, best + c * n);
      put(columns, best + c * n, get(columns, k + c * n));
      put(columns, k + c * n, value);
      put(work, c, value);
    }
    addOuter(at(columns, k + 1), n, count, -1, at(a, k + 1 + k * stride), min(lower, n - 1 - k), work);
  }
  for (let k = n - 1; k >= 0; k--) {
    const first = max(0, k - upper);
    const inverse = 1 / get(a, k + k * stride);
    for (let c = 0; c < count; c++) {
      const value = get(columns, k + c * n) * inverse;
      put(columns, k + c * n, value);
      put(work, c, value);
    }
    addOuter(at(columns, first), n, count, -1, at(a, first + k * stride), k - first, work);
  }
}

/**
 * The same for a narrow band, whose columns are too short to fill the lanes. The right-hand sides are stored by rows,
 * and `work` holds `upper` numbers.
 */
export function luSolveByRows(
  a: usize,
  n: i32,
  stride: i32,
  lower: i32,
  upper: i32,
  pivots: usize,
  rows: usize,
  count: i32,
  work: usize,
): void {
  for (let k = 0; k < n; k++) {
    const row = at(rows, k * count);
    const best = <i32>get(pivots, k);
    if (best) swap(row, at(row, best * count), count);
    addOuter(at(row, count), count, min(lower, n - 1 - k), -1, row, count, at(a, k + 1 + k * stride));
  }
  for (let k = n - 1; k >= 0; k--) {
    const row = at(rows, k * count);
    const beside = min(upper, n - 1 - k);
    for (let j = 0; j < beside; j++) put(work, j, get(a, k + (k + 1 + j) * stride));
    addColumns(at(row, count), count, beside, -1, work, row, count);
    scale(1 / get(a, k + k * stride), row, count);
  }
}
