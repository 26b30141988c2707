// Level-1 kernels. Throughout the kernels, pointers are byte offsets and matrices are column-major.

export function at(base: usize, index: i32): usize {
  return base + ((<usize>index) << 3);
}

export function get(base: usize, index: i32): f64 {
  return load<f64>(base + ((<usize>index) << 3));
}

export function put(base: usize, index: i32, value: f64): void {
  store<f64>(base + ((<usize>index) << 3), value);
}

export function lanesSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

export function mulAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function clear(x: usize, n: i32): void {
  memory.fill(x, 0, (<usize>n) << 3);
}

export function copy(to: usize, from: usize, n: i32): void {
  memory.copy(to, from, (<usize>n) << 3);
}

export function fill(x: usize, value: f64, n: i32): void {
  for (let i = 0; i < n; i++) put(x, i, value);
}

/** result = diag(diagonal)·x, for `count` columns. */
export function timesDiagonal(diagonal: usize, x: usize, result: usize, n: i32, count: i32): void {
  const pairs = (<usize>(n & ~1)) << 3;
  for (; count > 0; count--, x = at(x, n), result = at(result, n)) {
    for (let p: usize = 0; p < pairs; p += 16)
      v128.store(result + p, f64x2.mul(v128.load(diagonal + p), v128.load(x + p)));
    if (n & 1) put(result, n - 1, get(diagonal, n - 1) * get(x, n - 1));
  }
}

/** result = x / (shift + slope·rates) */
export function divideShifted(x: usize, shift: f64, slope: f64, rates: usize, result: usize, n: i32): void {
  const pairs = (<usize>(n & ~1)) << 3;
  for (let p: usize = 0; p < pairs; p += 16) {
    const divisors = mulAdd(f64x2.splat(shift), f64x2.splat(slope), v128.load(rates + p));
    v128.store(result + p, f64x2.div(v128.load(x + p), divisors));
  }
  if (n & 1) put(result, n - 1, get(x, n - 1) / (shift + slope * get(rates, n - 1)));
}

export function dot(x: usize, y: usize, n: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  const quads = (<usize>(n & ~3)) << 3;
  for (let p: usize = 0; p < quads; p += 32) {
    low = mulAdd(low, v128.load(x + p), v128.load(y + p));
    high = mulAdd(high, v128.load(x + p, 16), v128.load(y + p, 16));
  }
  let sum = lanesSum(f64x2.add(low, high));
  for (let i = n & ~3; i < n; i++) sum += get(x, i) * get(y, i);
  return sum;
}

/** y += alpha x */
export function axpy(alpha: f64, x: usize, y: usize, n: i32): void {
  const factor = f64x2.splat(alpha);
  const pairs = (<usize>(n & ~1)) << 3;
  for (let p: usize = 0; p < pairs; p += 16) {
    v128.store(y + p, mulAdd(v128.load(y + p), factor, v128.load(x + p)));
  }
  if (n & 1) put(y, n - 1, get(y, n - 1) + alpha * get(x, n - 1));
}

export function scale(alpha: f64, x: usize, n: i32): void {
  const factor = f64x2.splat(alpha);
  const pairs = (<usize>(n & ~1)) << 3;
  for (let p: usize = 0; p < pairs; p += 16) v128.store(x + p, f64x2.mul(factor, v128.load(x + p)));
  if (n & 1) put(x, n - 1, alpha * get(x, n - 1));
}

/** The largest magnitude, or NaN if an entry is not finite. */
export function maxAbs(x: usize, n: i32): f64 {
  let top = f64x2.splat(0);
  let poison = top;
  const pairs = (<usize>(n & ~1)) << 3;
  for (let p: usize = 0; p < pairs; p += 16) {
    const v = v128.load(x + p);
    top = f64x2.pmax(top, f64x2.abs(v));
    poison = f64x2.add(poison, f64x2.sub(v, v));
  }
  const last = n & 1 ? abs(get(x, n - 1)) : 0.0;
  return max(max(f64x2.extract_lane(top, 0), f64x2.extract_lane(top, 1)), last) + lanesSum(poison) + last * 0;
}

/** (x, y) ← (c x + s y, c y − s x) */
export function rotate(x: usize, y: usize, n: i32, c: f64, s: f64): void {
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  const pairs = (<usize>(n & ~1)) << 3;
  for (let p: usize = 0; p < pairs; p += 16) {
    const a = v128.load(x + p);
    const b = v128.load(y + p);
    v128.store(x + p, mulAdd(f64x2.mul(cosine, a), sine, b));
    v128.store(y + p, f64x2.sub(f64x2.mul(cosine, b), f64x2.mul(sine, a)));
  }
  if (n & 1) {
    const a = get(x, n - 1);
    const b = get(y, n - 1);
    put(x, n - 1, c * a + s * b);
    put(y, n - 1, c * b - s * a);
  }
}

export function swap(x: usize, y: usize, n: i32): void {
  for (let i = 0; i < n; i++) {
    const kept = get(x, i);
    put(x, i, get(y, i));
    put(y, i, kept);
  }
}

export function transpose(from: usize, rows: i32, columns: i32, to: usize): void {
  for (let first = 0; first < rows; first += 8) {
    const last = min(rows, first + 8);
    for (let j = 0; j < columns; j++) {
      for (let i = first; i < last; i++) put(to, j + i * columns, get(from, i + j * rows));
    }
  }
}

/** Moves entry (i, j, k) of an m × n × p array to the place i·iStride + j·jStride + k·kStride. */
export function permute(
  from: usize,
  m: i32,
  n: i32,
  p: i32,
  to: usize,
  iStride: i32,
  jStride: i32,
  kStride: i32,
): void {
  const step = at(0, iStride);
  for (let k = 0; k < p; k++) {
    for (let j = 0; j < n; j++) {
      let target = at(to, j * jStride + k * kStride);
      for (const end = at(from, m); from < end; from += 8, target += step)
        store<f64>(target, load<f64>(from));
    }
  }
}

/** Row i of an n × count matrix becomes column places[i] of its transpose, or with `isBack` the other way round. */
export function transposeToPlaces(
  columns: usize,
  n: i32,
  count: i32,
  places: usize,
  rows: usize,
  isBack: bool,
): void {
  for (let i = 0; i < n; i++) {
    const row = at(rows, count * (places ? <i32>get(places, i) : i));
    if (isBack) for (let j = 0; j < count; j++) put(columns, i + j * n, get(row, j));
    else for (let j = 0; j < count; j++) put(row, j, get(columns, i + j * n));
  }
}
