// AᵀB for long columns, with no packing: tiles of four columns of A by two of B.
import { at, clear, get, mulAdd, put } from './vector';

/** Columns are taken in pieces of this length, which stay in the cache. */
const PIECE = 512;

/** The sums of the lanes of both vectors. */
function pairOfSums(first: v128, second: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3));
}

function addColumn(c: usize, alpha: f64, low: v128, high: v128, rows: i32): void {
  low = mulAdd(v128.load(c), f64x2.splat(alpha), low);
  high = mulAdd(v128.load(c, 16), f64x2.splat(alpha), high);
  if (rows === 1) v128.store64_lane(c, low, 0);
  else v128.store(c, low);
  if (rows === 3) v128.store64_lane(c + 16, high, 0);
  else if (rows > 3) v128.store(c, high, 16);
}

/** Adds the products of `rows` columns of A with one or two of B. Missing columns repeat the last one. */
function strip(
  rows: i32,
  width: i32,
  length: i32,
  stride: usize,
  alpha: f64,
  columns: usize,
  b0: usize,
  c: usize,
  ldc: i32,
): void {
  const b1 = width === 2 ? b0 + stride : b0;
  const pairs = at(0, length & ~1);
  for (; rows > 0; rows -= 4, columns += 4 * stride, c += 32) {
    const a0 = columns;
    const a1 = rows > 1 ? a0 + stride : a0;
    const a2 = rows > 2 ? a1 + stride : a1;
    const a3 = rows > 3 ? a2 + stride : a2;
    let c0 = f64x2.splat(0),
      c1 = c0,
      c2 = c0,
      c3 = c0;
    let d0 = c0,
      d1 = c0,
      d2 = c0,
      d3 = c0;
    for (let p: usize = 0; p < pairs; p += 16) {
      const x = v128.load(b0 + p);
      const y = v128.load(b1 + p);
      let z = v128.load(a0 + p);
      c0 = mulAdd(c0, z, x);
      d0 = mulAdd(d0, z, y);
      z = v128.load(a1 + p);
      c1 = mulAdd(c1, z, x);
      d1 = mulAdd(d1, z, y);
      z = v128.load(a2 + p);
      c2 = mulAdd(c2, z, x);
      d2 = mulAdd(d2, z, y);
      z = v128.load(a3 + p);
      c3 = mulAdd(c3, z, x);
      d3 = mulAdd(d3, z, y);
    }
    c0 = pairOfSums(c0, c1);
    c2 = pairOfSums(c2, c3);
    d0 = pairOfSums(d0, d1);
    d2 = pairOfSums(d2, d3);
    if (length & 1) {
      const low = f64x2(load<f64>(a0 + pairs), load<f64>(a1 + pairs));
      const high = f64x2(load<f64>(a2 + pairs), load<f64>(a3 + pairs));
      const x = v128.load64_splat(b0 + pairs);
      const y = v128.load64_splat(b1 + pairs);
      c0 = mulAdd(c0, low, x);
      c2 = mulAdd(c2, high, x);
      d0 = mulAdd(d0, low, y);
      d2 = mulAdd(d2, high, y);
    }
    addColumn(c, alpha, c0, c2, rows);
    if (width === 2) addColumn(at(c, ldc), alpha, d0, d2, rows);
  }
}

/** C (m × n, with columns `ldc` apart) = alpha AᵀB for columns of length k, added to C if `add`. */
export function dotProducts(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  b: usize,
  c: usize,
  ldc: i32,
  add: bool,
): void {
  if (!add && ldc === m) clear(c, m * n);
  else if (!add) for (let j = 0; j < n; j++) clear(at(c, j * ldc), m);
  // Of AᵀA, one triangle is enough.
  const isGram = a === b && m === n && !add;
  for (let p = 0; p < k; p += PIECE) {
    for (let j = 0; j < n; j += 2) {
      const rows = isGram ? min(m, j + 2) : m;
      strip(
        rows,
        min(2, n - j),
        min(PIECE, k - p),
        at(0, k),
        alpha,
        at(a, p),
        at(b, p + j * k),
        at(c, j * ldc),
        ldc,
      );
    }
  }
  for (let j = 0; isGram && j < n; j++) for (let i = 0; i < j; i++) put(c, j + i * ldc, get(c, i + j * ldc));
}
