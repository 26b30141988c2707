// Solves with a Kronecker sum of three complex triangular matrices. A complex number fills one SIMD vector.
import { get, mulAdd, put } from './vector';

function entry(base: usize, index: i32): usize {
  return base + ((<usize>index) << 4);
}

function timesI(z: v128): v128 {
  return f64x2.mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

/** y −= alpha·x, for n complex numbers. */
function subtractMultiple(alpha: v128, x: usize, y: usize, n: i32): void {
  const real = f64x2.splat(-f64x2.extract_lane(alpha, 0));
  const imaginary = f64x2.mul(f64x2.splat(f64x2.extract_lane(alpha, 1)), f64x2(1, -1));
  for (let p: usize = 0, end = (<usize>n) << 4; p < end; p += 16) {
    const z = v128.load(x + p);
    v128.store(y + p, mulAdd(mulAdd(v128.load(y + p), real, z), imaginary, v128.shuffle<f64>(z, z, 1, 0)));
  }
}

function quotient(z: v128, by: v128): v128 {
  const real = f64x2.extract_lane(by, 0);
  const imaginary = f64x2.extract_lane(by, 1);
  const numerator = mulAdd(f64x2.mul(z, f64x2.splat(real)), timesI(z), f64x2.splat(-imaginary));
  return f64x2.div(numerator, f64x2.splat(real * real + imaginary * imaginary));
}

export function toComplex(x: usize, z: usize, n: i32): void {
  for (let i = 0; i < n; i++) v128.store(entry(z, i), f64x2(get(x, i), 0));
}

export function realPart(z: usize, x: usize, n: i32): void {
  for (let i = 0; i < n; i++) put(x, i, get(z, 2 * i));
}

/**
 * Applies [[p, iq], [iq, p]] to the slices j and j + 1 of the middle index of a before×size×after array,
 * for each j whose pair (p, q) in `mixers` has q ≠ 0. A sign of −1 gives the inverse.
 */
export function mixPairs(z: usize, before: i32, size: i32, after: i32, mixers: usize, sign: f64): void {
  for (let j = 0; j + 1 < size; j++) {
    if (get(mixers, 2 * j + 1) === 0) continue;
    const p = f64x2.splat(get(mixers, 2 * j));
    const q = f64x2.splat(sign * get(mixers, 2 * j + 1));
    for (let k = 0; k < after; k++) {
      for (let i = 0; i < before; i++) {
        const first = entry(z, i + before * (j + size * k));
        const second = entry(first, before);
        const a = v128.load(first);
        const b = v128.load(second);
        v128.store(first, mulAdd(f64x2.mul(p, a), q, timesI(b)));
        v128.store(second, mulAdd(f64x2.mul(p, b), q, timesI(a)));
      }
    }
  }
}

/** Solves (shift + A ⊕ B ⊕ C)·z = z in place. Bit m of `full` is set where matrix m is not diagonal. */
export function solveTriangularSum(
  z: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  a: usize,
  b: usize,
  c: usize,
  shift: f64,
  full: i32,
): void {
  for (let k = nz - 1; k >= 0; k--) {
    const slice = entry(z, k * nx * ny);
    for (let j = ny - 1; j >= 0; j--) {
      const fibre = entry(slice, j * nx);
      const others = f64x2.add(
        f64x2.add(v128.load(entry(b, j + j * ny)), v128.load(entry(c, k + k * nz))),
        f64x2(shift, 0),
      );
      for (let i = nx - 1; i >= 0; i--) {
        const value = quotient(
          v128.load(entry(fibre, i)),
          f64x2.add(others, v128.load(entry(a, i + i * nx))),
        );
        v128.store(entry(fibre, i), value);
        if (full & 1) subtractMultiple(value, entry(a, i * nx), fibre, i);
      }
      if (full & 2)
        for (let l = 0; l < j; l++)
          subtractMultiple(v128.load(entry(b, l + j * ny)), fibre, entry(slice, l * nx), nx);
    }
    if (full & 4)
      for (let l = 0; l < k; l++)
        subtractMultiple(v128.load(entry(c, l + k * nz)), slice, entry(z, l * nx * ny), nx * ny);
  }
}
