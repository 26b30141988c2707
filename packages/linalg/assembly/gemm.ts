import { at, get, mulAdd, put } from './vector';

const DEPTH = 256;
const BLOCK_ROWS = 64;
// The packed block of A and one tile of C sit below the memory that callers stage their data in.
const TILE: usize = 64;
const PACKED: usize = 256;
export const RESERVED_BYTES: i32 = 256 + DEPTH * BLOCK_ROWS * 8;

/** Copies up to four rows of A, times alpha, so that the tile kernels read them in order. */
function packPanel(to: usize, a: usize, rowStep: i32, step: i32, rows: i32, depth: i32, alpha: f64): void {
  const factor = f64x2.splat(alpha);
  const advance = (<usize>step) << 3;
  const end = to + ((<usize>depth) << 5);
  if (rows === 4 && rowStep === 1) {
    for (; to < end; to += 32, a += advance) {
      v128.store(to, f64x2.mul(factor, v128.load(a)));
      v128.store(to, f64x2.mul(factor, v128.load(a, 16)), 16);
    }
    return;
  }
  // Missing rows repeat the last one; their results are never stored.
  const r1 = at(0, min(1, rows - 1) * rowStep);
  const r2 = at(0, min(2, rows - 1) * rowStep);
  const r3 = at(0, (rows - 1) * rowStep);
  for (; to < end; to += 32, a += advance) {
    v128.store(to, f64x2.mul(factor, v128.load64_lane(a + r1, v128.load64_zero(a), 1)));
    v128.store(to, f64x2.mul(factor, v128.load64_lane(a + r3, v128.load64_zero(a + r2), 1)), 16);
  }
}

function storeColumn(c: usize, low: v128, high: v128, add: bool): void {
  v128.store(c, add ? f64x2.add(v128.load(c), low) : low);
  v128.store(c, add ? f64x2.add(v128.load(c, 16), high) : high, 16);
}

function tile4(
  a: usize,
  depth: i32,
  b: usize,
  step: usize,
  next: usize,
  c: usize,
  ldc: i32,
  add: bool,
): void {
  let c0 = f64x2.splat(0);
  let c1 = c0;
  let c2 = c0;
  let c3 = c0;
  let d0 = c0;
  let d1 = c0;
  let d2 = c0;
  let d3 = c0;
  const next2 = next << 1;
  const next3 = next2 + next;
  const end = a + ((<usize>depth) << 5);
  do {
    const low = v128.load(a);
    const high = v128.load(a, 16);
    let x = v128.load64_splat(b);
    c0 = mulAdd(c0, low, x);
    d0 = mulAdd(d0, high, x);
    x = v128.load64_splat(b + next);
    c1 = mulAdd(c1, low, x);
    d1 = mulAdd(d1, high, x);
    x = v128.load64_splat(b + next2);
    c2 = mulAdd(c2, low, x);
    d2 = mulAdd(d2, high, x);
    x = v128.load64_splat(b + next3);
    c3 = mulAdd(c3, low, x);
    d3 = mulAdd(d3, high, x);
    a += 32;
    b += step;
  } while (a < end);
  storeColumn(c, c0, d0, add);
  storeColumn(at(c, ldc), c1, d1, add);
  storeColumn(at(c, 2 * ldc), c2, d2, add);
  storeColumn(at(c, 3 * ldc), c3, d3, add);
}

function tile1(a: usize, depth: i32, b: usize, step: usize, c: usize, add: bool): void {
  let low = f64x2.splat(0);
  let high = low;
  for (const end = a + ((<usize>depth) << 5); a < end; a += 32, b += step) {
    const x = v128.load64_splat(b);
    low = mulAdd(low, v128.load(a), x);
    high = mulAdd(high, v128.load(a, 16), x);
  }
  storeColumn(c, low, high, add);
}

/** The packed block of A times one or four columns of B. */
function strip(
  rows: i32,
  width: i32,
  depth: i32,
  b: usize,
  step: usize,
  next: usize,
  c: usize,
  ldc: i32,
  add: bool,
): void {
  for (let i = 0; i < rows; i += 4) {
    const panel = at(PACKED, i * depth);
    const whole = i + 4 <= rows;
    const target = whole ? at(c, i) : TILE;
    if (width === 4) tile4(panel, depth, b, step, next, target, whole ? ldc : 4, add && whole);
    else tile1(panel, depth, b, step, target, add && whole);
    if (whole) continue;
    for (let j = 0; j < width; j++) {
      for (let r = i; r < rows; r++) {
        put(c, r + j * ldc, get(TILE, r - i + 4 * j) + (add ? get(c, r + j * ldc) : 0.0));
      }
    }
  }
}

/** C (m × n) = alpha op(A) op(B), added to C if `add`. The inner size k must be positive. */
export function gemm(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  transposeA: bool,
  b: usize,
  transposeB: bool,
  c: usize,
  add: bool,
): void {
  const aRow = transposeA ? k : 1;
  const aStep = transposeA ? 1 : m;
  const bStep = transposeB ? n : 1;
  const bColumn = transposeB ? 1 : k;
  for (let p = 0; p < k; p += DEPTH) {
    const depth = min(DEPTH, k - p);
    for (let first = 0; first < m; first += BLOCK_ROWS) {
      const rows = min(BLOCK_ROWS, m - first);
      for (let i = 0; i < rows; i += 4) {
        const source = at(a, (first + i) * aRow + p * aStep);
        packPanel(at(PACKED, i * depth), source, aRow, aStep, min(4, rows - i), depth, alpha);
      }
      for (let j = 0; j < n;) {
        const width = j + 4 <= n ? 4 : 1;
        const columns = at(b, p * bStep + j * bColumn);
        strip(
          rows,
          width,
          depth,
          columns,
          at(0, bStep),
          at(0, bColumn),
          at(c, first + j * m),
          m,
          add || p > 0,
        );
        j += width;
      }
    }
  }
}
