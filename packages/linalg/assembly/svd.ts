// Golub-Kahan SVD of a square matrix. In the bidiagonal form, e[k] couples d[k] and d[k + 1].
import { eliminateColumn, formQ, makeReflector } from './householder';
import { addColumns, addOuter } from './level2';
import { sortColumns } from './sort';
import { at, clear, get, maxAbs, put, rotate, scale } from './vector';

function eliminateRow(a: usize, n: i32, k: i32, e: usize, reflectors: usize, taus: usize, w: usize): void {
  const size = n - k - 1;
  const v = at(reflectors, k + 1 + k * n);
  for (let j = 0; j < size; j++) put(v, j, get(a, k + (k + 1 + j) * n));
  const tau = makeReflector(v, size);
  put(taus, k, tau);
  put(e, k, get(v, 0));
  put(v, 0, 1);
  const rest = at(a, (k + 1) * (n + 1));
  clear(w, size);
  addColumns(rest, n, size, 1, v, w, size);
  addOuter(rest, n, size, -tau, w, size, v);
}

function turn(q: usize, n: i32, first: i32, second: i32, c: f64, s: f64): void {
  if (q) rotate(at(q, first * n), at(q, second * n), n, c, s);
}

/** With d[k] = 0, rotates e[k] out through the rows below, which splits the block. */
function chaseRow(d: usize, e: usize, k: i32, high: i32, u: usize, n: i32): void {
  let bulge = get(e, k);
  put(d, k, 0);
  put(e, k, 0);
  for (let j = k + 1; j <= high && abs(bulge) > 1e-140; j++) {
    const r = sqrt(get(d, j) * get(d, j) + bulge * bulge);
    const c = get(d, j) / r;
    const s = bulge / r;
    put(d, j, r);
    turn(u, n, j, k, c, s);
    if (j === high) break;
    bulge = -s * get(e, j);
    put(e, j, c * get(e, j));
  }
}

/** The eigenvalue of the trailing 2 × 2 block of BᵀB that is nearer its last entry. */
function wilkinsonShift(d: usize, e: usize, low: i32, high: i32): f64 {
  const above = high - 1 > low ? get(e, high - 2) : 0.0;
  const first = get(d, high - 1) * get(d, high - 1) + above * above;
  const last = get(d, high) * get(d, high) + get(e, high - 1) * get(e, high - 1);
  const coupling = get(d, high - 1) * get(e, high - 1);
  const half = 0.5 * (first - last);
  return last - (coupling * coupling) / (half + copysign(sqrt(half * half + coupling * coupling), half));
}

function sweep(d: usize, e: usize, low: i32, high: i32, u: usize, v: usize, n: i32): void {
  let x = get(d, low) * get(d, low) - wilkinsonShift(d, e, low, high);
  let bulge = get(d, low) * get(e, low);
  for (let k = low; k < high; k++) {
    let r = sqrt(x * x + bulge * bulge);
    let c = r === 0 ? 1.0 : x / r;
    let s = r === 0 ? 0.0 : bulge / r;
    if (k > low) put(e, k - 1, r);
    const diagonal = c * get(d, k) + s * get(e, k);
    const upper = c * get(e, k) - s * get(d, k);
    const below = s * get(d, k + 1);
    const next = c * get(d, k + 1);
    turn(v, n, k, k + 1, c, s);

    r = sqrt(diagonal * diagonal + below * below);
    c = r === 0 ? 1.0 : diagonal / r;
    s = r === 0 ? 0.0 : below / r;
    put(d, k, r);
    x = c * upper + s * next;
    put(e, k, x);
    put(d, k + 1, c * next - s * upper);
    if (k + 1 < high) {
      bulge = s * get(e, k + 1);
      put(e, k + 1, c * get(e, k + 1));
    }
    turn(u, n, k, k + 1, c, s);
  }
}

/** Between equal singular values, the shift cannot tell a coupling of a few rounding errors from none. */
function isCoupled(d: usize, e: usize, k: i32, tiny: f64): bool {
  return abs(get(e, k)) > tiny + 1e-15 * min(abs(get(d, k)), abs(get(d, k + 1)));
}

function diagonalize(d: usize, e: usize, u: usize, v: usize, n: i32): bool {
  const tiny = 1e-16 * max(maxAbs(d, n), maxAbs(e, n - 1));
  let sweeps = 0;
  for (let high = n - 1; high > 0;) {
    let low = high;
    while (low > 0 && isCoupled(d, e, low - 1, tiny)) low--;
    if (low === high) {
      high--;
      continue;
    }
    if (sweeps++ > 60 * n) return false;
    let zero = high - 1;
    while (zero >= low && abs(get(d, zero)) > tiny) zero--;
    if (zero >= low) chaseRow(d, e, zero, high, u, n);
    else sweep(d, e, low, high, u, v, n);
  }
  return true;
}

/** a = u diag(d) vᵀ with d descending; a is destroyed and u may be null. `work` holds n² + 4n + 8 numbers. */
export function squareSvd(a: usize, n: i32, d: usize, u: usize, v: usize, work: usize): bool {
  const e = at(work, n * n);
  const leftTaus = at(e, n);
  const rightTaus = at(e, 2 * n);
  const w = at(e, 3 * n);
  for (let k = 0; k < n; k++) {
    eliminateColumn(a, n, n, k, leftTaus, w);
    put(d, k, get(a, k + k * n));
    if (k < n - 1) eliminateRow(a, n, k, e, work, rightTaus, w);
  }
  if (u) formQ(a, n, n, 0, leftTaus, u, w);
  formQ(work, n, n, 1, rightTaus, v, w);
  if (!diagonalize(d, e, u, v, n)) return false;
  for (let k = 0; k < n; k++) {
    if (get(d, k) < 0) scale(-1, at(v, k * n), n);
    put(d, k, abs(get(d, k)));
  }
  sortColumns(d, n, -1, u, v);
  return true;
}
