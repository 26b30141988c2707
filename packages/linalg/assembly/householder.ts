// Householder QR. Callers scale the matrix so that its largest entry is near 1.
import { addOuter, columnDots } from './level2';
import { at, clear, dot, get, put, scale, swap } from './vector';

/** A squared norm below this has lost bits to underflow, and is far below rounding of the largest entry. */
export const NEGLIGIBLE: f64 = 1e-280;

/** Turns x into (beta, v₁, v₂, …), where I − tau v vᵀ with v₀ = 1 maps x to beta e₀. Returns tau. */
export function makeReflector(x: usize, n: i32): f64 {
  const tail = dot(at(x, 1), at(x, 1), n - 1);
  if (tail < NEGLIGIBLE) return 0;
  const head = get(x, 0);
  const beta = -copysign(sqrt(head * head + tail), head);
  scale(1 / (head - beta), at(x, 1), n - 1);
  put(x, 0, beta);
  return (beta - head) / beta;
}

export function reflect(v: usize, n: i32, tau: f64, a: usize, stride: i32, count: i32, work: usize): void {
  if (tau === 0) return;
  const head = get(v, 0);
  put(v, 0, 1);
  // Eight columns at a time are still in cache for the second pass.
  for (let j = 0; j < count; j += 8) {
    columnDots(at(a, j * stride), stride, min(8, count - j), v, n, work);
    addOuter(at(a, j * stride), stride, min(8, count - j), -tau, v, n, work);
  }
  put(v, 0, head);
}

export function eliminateColumn(a: usize, m: i32, n: i32, k: i32, taus: usize, work: usize): void {
  const v = at(a, k + k * m);
  const tau = makeReflector(v, m - k);
  put(taus, k, tau);
  reflect(v, m - k, tau, at(v, m), m, n - k - 1, work);
}

/** Leaves R on and above the diagonal, and the reflectors below it. */
export function householderQr(a: usize, m: i32, n: i32, taus: usize, work: usize): void {
  for (let k = 0; k < min(m, n); k++) eliminateColumn(a, m, n, k, taus, work);
}

/** Pivoted QR that stops once the rest has a squared Frobenius norm within `allowed`. Returns the rank. */
export function pivotedQr(
  a: usize,
  m: i32,
  n: i32,
  allowed: f64,
  limit: i32,
  order: usize,
  taus: usize,
  work: usize,
): i32 {
  for (let j = 0; j < n; j++) put(order, j, j);
  for (let k = 0; k < limit; k++) {
    let rest = 0.0;
    let largest = 0.0;
    let pivot = k;
    // Norms are recomputed, because downdated ones lose all digits at tight tolerances.
    for (let j = k; j < n; j++) {
      const size = dot(at(a, k + j * m), at(a, k + j * m), m - k);
      rest += size;
      if (size > largest) {
        largest = size;
        pivot = j;
      }
    }
    if (rest <= allowed || largest < NEGLIGIBLE) return k;
    swap(at(a, k * m), at(a, pivot * m), m);
    swap(at(order, k), at(order, pivot), 1);
    eliminateColumn(a, m, n, k, taus, work);
  }
  return limit;
}

/** The first `count` columns of the product of the reflectors; reflector k starts at row k + offset of column k. */
export function formQ(a: usize, m: i32, count: i32, offset: i32, taus: usize, q: usize, work: usize): void {
  clear(q, m * count);
  for (let j = 0; j < count; j++) put(q, j + j * m, 1);
  for (let k = count - offset - 1; k >= 0; k--) {
    const row = k + offset;
    reflect(at(a, row + k * m), m - row, get(taus, k), at(q, row + row * m), m, count - row, work);
  }
}

/** Copies the first `rows` rows of the upper triangle. */
export function takeUpper(a: usize, m: i32, n: i32, rows: i32, r: usize): void {
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < rows; i++) put(r, i + j * rows, i <= j ? get(a, i + j * m) : 0.0);
  }
}
