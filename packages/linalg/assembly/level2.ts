// Matrix-vector kernels on `count` columns of length n, `stride` apart. Four columns share each load of the vector.
import { at, axpy, dot, get, lanesSum, mulAdd, put } from './vector';

/** out = Aᵀ v */
export function columnDots(a: usize, stride: i32, count: i32, v: usize, n: i32, out: usize): void {
  const pairs = (<usize>(n & ~1)) << 3;
  let j = 0;
  for (; j + 4 <= count; j += 4) {
    const a0 = at(a, j * stride);
    const a1 = at(a0, stride);
    const a2 = at(a1, stride);
    const a3 = at(a2, stride);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let p: usize = 0; p < pairs; p += 16) {
      const x = v128.load(v + p);
      s0 = mulAdd(s0, x, v128.load(a0 + p));
      s1 = mulAdd(s1, x, v128.load(a1 + p));
      s2 = mulAdd(s2, x, v128.load(a2 + p));
      s3 = mulAdd(s3, x, v128.load(a3 + p));
    }
    const odd = n & 1 ? get(v, n - 1) : 0.0;
    put(out, j, lanesSum(s0) + odd * get(a0, n - 1));
    put(out, j + 1, lanesSum(s1) + odd * get(a1, n - 1));
    put(out, j + 2, lanesSum(s2) + odd * get(a2, n - 1));
    put(out, j + 3, lanesSum(s3) + odd * get(a3, n - 1));
  }
  for (; j < count; j++) put(out, j, dot(at(a, j * stride), v, n));
}

/** A += alpha v wᵀ */
export function addOuter(a: usize, stride: i32, count: i32, alpha: f64, v: usize, n: i32, w: usize): void {
  const pairs = (<usize>(n & ~1)) << 3;
  let j = 0;
  for (; j + 4 <= count; j += 4) {
    const a0 = at(a, j * stride);
    const a1 = at(a0, stride);
    const a2 = at(a1, stride);
    const a3 = at(a2, stride);
    const w0 = f64x2.splat(alpha * get(w, j));
    const w1 = f64x2.splat(alpha * get(w, j + 1));
    const w2 = f64x2.splat(alpha * get(w, j + 2));
    const w3 = f64x2.splat(alpha * get(w, j + 3));
    for (let p: usize = 0; p < pairs; p += 16) {
      const x = v128.load(v + p);
      v128.store(a0 + p, mulAdd(v128.load(a0 + p), x, w0));
      v128.store(a1 + p, mulAdd(v128.load(a1 + p), x, w1));
      v128.store(a2 + p, mulAdd(v128.load(a2 + p), x, w2));
      v128.store(a3 + p, mulAdd(v128.load(a3 + p), x, w3));
    }
    if (n & 1) {
      for (let c = j; c < j + 4; c++) {
        const last = c * stride + n - 1;
        put(a, last, get(a, last) + alpha * get(w, c) * get(v, n - 1));
      }
    }
  }
  for (; j < count; j++) axpy(alpha * get(w, j), v, at(a, j * stride), n);
}

/** y += alpha A w */
export function addColumns(a: usize, stride: i32, count: i32, alpha: f64, w: usize, y: usize, n: i32): void {
  const pairs = (<usize>(n & ~1)) << 3;
  let j = 0;
  for (; j + 4 <= count; j += 4) {
    const a0 = at(a, j * stride);
    const a1 = at(a0, stride);
    const a2 = at(a1, stride);
    const a3 = at(a2, stride);
    const w0 = f64x2.splat(alpha * get(w, j));
    const w1 = f64x2.splat(alpha * get(w, j + 1));
    const w2 = f64x2.splat(alpha * get(w, j + 2));
    const w3 = f64x2.splat(alpha * get(w, j + 3));
    for (let p: usize = 0; p < pairs; p += 16) {
      const first = mulAdd(f64x2.mul(w0, v128.load(a0 + p)), w1, v128.load(a1 + p));
      const second = mulAdd(f64x2.mul(w2, v128.load(a2 + p)), w3, v128.load(a3 + p));
      v128.store(y + p, f64x2.add(v128.load(y + p), f64x2.add(first, second)));
    }
    if (n & 1) {
      for (let c = j; c < j + 4; c++)
        put(y, n - 1, get(y, n - 1) + alpha * get(w, c) * get(a, c * stride + n - 1));
    }
  }
  for (; j < count; j++) axpy(alpha * get(w, j), at(a, j * stride), y, n);
}
