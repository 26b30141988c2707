import { formQ, makeReflector } from './householder';
import { addOuter, columnDots } from './level2';
import { sortColumns } from './sort';
import { at, axpy, dot, get, maxAbs, put, rotate, scale } from './vector';

/** Replaces the matrix by its symmetric part. Returns the largest difference between mirror entries. */
export function symmetrize(a: usize, n: i32): f64 {
  let skew = 0.0;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < j; i++) {
      const difference = get(a, i + j * n) - get(a, j + i * n);
      if (abs(difference) > skew) skew = abs(difference);
      put(a, j + i * n, get(a, j + i * n) + difference / 2);
      put(a, i + j * n, get(a, j + i * n));
    }
  }
  return skew;
}

function tridiagonalize(a: usize, n: i32, d: usize, e: usize, taus: usize, w: usize): void {
  for (let k = 0; k < n - 1; k++) {
    const size = n - k - 1;
    const v = at(a, k + 1 + k * n);
    const rest = at(v, n);
    const tau = makeReflector(v, size);
    put(taus, k, tau);
    put(e, k, get(v, 0));
    if (tau === 0) continue;
    put(v, 0, 1);
    columnDots(rest, n, size, v, size, w);
    scale(tau, w, size);
    axpy(-0.5 * tau * dot(w, v, size), v, w, size);
    addOuter(rest, n, size, -1, v, size, w);
    addOuter(rest, n, size, -1, w, size, v);
  }
  for (let k = 0; k < n; k++) put(d, k, get(a, k + k * n));
  put(e, n - 1, 0);
}

/** One implicit QR sweep with Wilkinson's shift on the block from `low` to `high`. */
function sweep(d: usize, e: usize, low: i32, high: i32, q: usize, n: i32): void {
  const half = 0.5 * (get(d, high - 1) - get(d, high));
  const coupling = get(e, high - 1) * get(e, high - 1);
  let x = get(d, low) - get(d, high) + coupling / (half + copysign(sqrt(half * half + coupling), half));
  let bulge = get(e, low);
  for (let k = low; k < high; k++) {
    const r = sqrt(x * x + bulge * bulge);
    const c = r === 0 ? 1.0 : x / r;
    const s = r === 0 ? 0.0 : bulge / r;
    if (k > low) put(e, k - 1, r);
    const t = (get(d, k + 1) - get(d, k)) * s + 2 * c * get(e, k);
    put(d, k, get(d, k) + s * t);
    put(d, k + 1, get(d, k + 1) - s * t);
    x = c * t - get(e, k);
    put(e, k, x);
    if (k + 1 < high) {
      bulge = s * get(e, k + 1);
      put(e, k + 1, c * get(e, k + 1));
    }
    rotate(at(q, k * n), at(q, (k + 1) * n), n, c, s);
  }
}

/** Ascending eigenvalues d and eigenvectors q of the symmetric a, which is destroyed. `work` holds 3n + 8 numbers. */
export function symmetricEigen(a: usize, n: i32, d: usize, q: usize, work: usize): bool {
  const e = work;
  const taus = at(work, n);
  tridiagonalize(a, n, d, e, taus, at(work, 2 * n));
  formQ(a, n, n, 1, taus, q, at(work, 2 * n));
  const floor = 1e-20 * max(maxAbs(d, n), maxAbs(e, n));
  let sweeps = 0;
  for (let high = n - 1; high > 0;) {
    let low = high;
    while (low > 0 && abs(get(e, low - 1)) > floor + 1e-16 * (abs(get(d, low - 1)) + abs(get(d, low)))) low--;
    if (low === high) high--;
    else if (sweeps++ > 60 * n) return false;
    else sweep(d, e, low, high, q, n);
  }
  sortColumns(d, n, 1, q, 0);
  return true;
}
