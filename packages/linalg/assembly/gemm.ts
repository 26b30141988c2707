import { dotProducts } from './dot-products';
import { at, mulAdd } from './vector';

const DEPTH = 256;
const BLOCK_ROWS = 64;
// The packed block of A sits below the memory that callers stage their data in.
const PACKED: usize = 1024;
export const RESERVED_BYTES: i32 = 1024 + DEPTH * BLOCK_ROWS * 8;
/** From this inner size on, AᵀB is faster as dot products of the columns than by packing A. */
const LONG_COLUMNS = 24;

/** Copies up to four rows of A, so that the tile kernels read them in order. */
function packPanel(to: usize, a: usize, rowStep: i32, step: i32, rows: i32, depth: i32): void {
  const advance = at(0, step);
  const end = at(to, 4 * depth);
  if (rowStep === 1) {
    for (; to < end; to += 32, a += advance) {
      v128.store(to, v128.load(a));
      v128.store(to, v128.load(a, 16), 16);
    }
    return;
  }
  // Missing rows repeat the last one; their results are never stored.
  const r1 = at(0, min(1, rows - 1) * rowStep);
  const r2 = at(0, min(2, rows - 1) * rowStep);
  const r3 = at(0, (rows - 1) * rowStep);
  for (; to < end; to += 32, a += advance) {
    v128.store(to, v128.load64_lane(a + r1, v128.load64_zero(a), 1));
    v128.store(to, v128.load64_lane(a + r3, v128.load64_zero(a + r2), 1), 16);
  }
}

// The product in hand. Globals leave the registers to the inner loops.
let factor: f64 = 1;
let isAdded = false;
/** In bytes: from one column of C to the next, and from four rows of A to the next four. */
let columnOfC: usize = 0;
let panelOfA: usize = 0;

/** Stores two rows of a column of C, or as many of them as there are. */
function storePair(c: usize, sums: v128, rows: i32): void {
  sums = f64x2.mul(f64x2.splat(factor), sums);
  if (isAdded) sums = f64x2.add(v128.load(c), sums);
  if (rows > 1) v128.store(c, sums);
  else if (rows === 1) v128.store64_lane(c, sums, 0);
}

// A strip is all rows of a block of A times a few columns of B. The last tile reads rows past the block, and drops them.

function wideStrip(
  panel: usize,
  stepOfA: usize,
  rows: i32,
  depth: i32,
  columns: usize,
  step: usize,
  next: usize,
  width: i32,
  c: usize,
): void {
  const next2 = next << 1;
  const next3 = width === 4 ? next2 + next : next2;
  const end = columns + <usize>depth * step;
  for (; rows > 0; rows -= 4, panel += panelOfA, c += 32) {
    let c0 = f64x2.splat(0),
      c1 = c0,
      c2 = c0,
      c3 = c0;
    let d0 = c0,
      d1 = c0,
      d2 = c0,
      d3 = c0;
    let a = panel,
      b = columns;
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
      a += stepOfA;
      b += step;
    } while (b < end);
    storePair(c, c0, rows);
    storePair(c + 16, d0, rows - 2);
    storePair(c + columnOfC, c1, rows);
    storePair(c + columnOfC + 16, d1, rows - 2);
    storePair(c + 2 * columnOfC, c2, rows);
    storePair(c + 2 * columnOfC + 16, d2, rows - 2);
    if (width === 4) {
      storePair(c + 3 * columnOfC, c3, rows);
      storePair(c + 3 * columnOfC + 16, d3, rows - 2);
    }
  }
}

function narrowStrip(
  panel: usize,
  stepOfA: usize,
  rows: i32,
  depth: i32,
  columns: usize,
  step: usize,
  next: usize,
  width: i32,
  c: usize,
): void {
  const second = width === 2 ? next : 0;
  const end = columns + <usize>depth * step;
  for (; rows > 0; rows -= 4, panel += panelOfA, c += 32) {
    let c0 = f64x2.splat(0),
      c1 = c0,
      d0 = c0,
      d1 = c0;
    let a = panel,
      b = columns;
    do {
      const low = v128.load(a);
      const high = v128.load(a, 16);
      let x = v128.load64_splat(b);
      c0 = mulAdd(c0, low, x);
      d0 = mulAdd(d0, high, x);
      x = v128.load64_splat(b + second);
      c1 = mulAdd(c1, low, x);
      d1 = mulAdd(d1, high, x);
      a += stepOfA;
      b += step;
    } while (b < end);
    storePair(c, c0, rows);
    storePair(c + 16, d0, rows - 2);
    if (width === 2) {
      storePair(c + columnOfC, c1, rows);
      storePair(c + columnOfC + 16, d1, rows - 2);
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
  if (transposeA && !transposeB && k >= LONG_COLUMNS) return dotProducts(m, n, k, alpha, a, b, c, m, add);
  const aRow = transposeA ? k : 1;
  const aStep = transposeA ? 1 : m;
  const bStep = transposeB ? n : 1;
  const bColumn = transposeB ? 1 : k;
  // Columns of A that lie far apart, or a power of two apart, push one another out of the cache.
  const packs = transposeA || (m > BLOCK_ROWS && n > 4 && (m % 128 === 0 || (n > 16 && m * k > 4096)));
  factor = alpha;
  columnOfC = at(0, m);
  for (let p = 0; p < k; p += DEPTH) {
    const depth = min(DEPTH, k - p);
    const height = packs || m * depth > 2048 ? BLOCK_ROWS : m;
    const stepOfA: usize = packs ? 32 : at(0, m);
    isAdded = add || p > 0;
    panelOfA = packs ? at(0, 4 * depth) : 32;
    for (let first = 0; first < m; first += height) {
      const rows = min(height, m - first);
      const block = at(a, first * aRow + p * aStep);
      for (let i = 0; packs && i < rows; i += 4)
        packPanel(at(PACKED, i * depth), at(block, i * aRow), aRow, aStep, min(4, rows - i), depth);
      for (let j = 0; j < n; j += 4) {
        const width = min(4, n - j);
        const left = packs ? PACKED : block;
        const right = at(b, p * bStep + j * bColumn);
        const result = at(c, first + j * m);
        if (width > 2)
          wideStrip(left, stepOfA, rows, depth, right, at(0, bStep), at(0, bColumn), width, result);
        else narrowStrip(left, stepOfA, rows, depth, right, at(0, bStep), at(0, bColumn), width, result);
      }
    }
  }
}
