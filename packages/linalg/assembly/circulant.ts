// Real columns go through the complex FFT four at a time: two lanes, each with a real and an imaginary part.
import { stockham, storeTurned } from './fft';
import { at, get, maxAbs, mulAdd, put } from './vector';

// The current plan. With padded > n it is Bluestein's, and the chirp and its spectrum follow the table.
let n = 0;
let padded = 0;
let table: usize = 0;
let buffer: usize = 0;
let spare: usize = 0;

/** `work` holds 8·paddedSize + 16 numbers. */
export function usePlan(size: i32, paddedSize: i32, tables: usize, work: usize): void {
  n = size;
  padded = paddedSize;
  table = tables;
  buffer = work;
  spare = at(work, 4 * padded + 16);
}

function transformPadded(): void {
  const result = stockham(padded, buffer, spare, table);
  if (result === buffer) return;
  spare = buffer;
  buffer = result;
}

function multiplyPoints(count: i32, factors: usize, exchange: bool): void {
  for (let k = 0; k < count; k++) {
    const point = at(buffer, 4 * k);
    const first = v128.load(point);
    const second = v128.load(point, 16);
    storeTurned(point, exchange ? second : first, exchange ? first : second, at(factors, 2 * k));
  }
}

function transform(): void {
  if (padded === n) return transformPadded();
  const chirp = at(table, 2 * padded);
  multiplyPoints(n, chirp, false);
  memory.fill(at(buffer, 4 * n), 0, (<usize>(padded - n)) << 5);
  transformPadded();
  // Exchanging real and imaginary parts before and after a forward transform inverts it.
  multiplyPoints(padded, at(chirp, 2 * n), true);
  transformPadded();
  multiplyPoints(n, chirp, true);
}

/** Columns that share a transform are scaled alike, so that a small one is not lost in a large one's rounding. */
function sizesOf(first: usize, second: usize): v128 {
  return f64x2(max(maxAbs(first, n), 1e-300), max(maxAbs(second, n), 1e-300));
}

function gather(first: usize, second: usize, sizes: v128, part: usize): void {
  const factor = f64x2.div(f64x2.splat(1), sizes);
  for (let k = 0; k < n; k++) {
    const pair = v128.load64_lane(at(second, k), v128.load64_zero(at(first, k)), 1);
    v128.store(at(buffer + part, 4 * k), f64x2.mul(pair, factor));
  }
}

function scatter(first: usize, second: usize, sizes: v128, part: usize): void {
  const factor = f64x2.div(sizes, f64x2.splat(n));
  for (let k = 0; k < n; k++) {
    const pair = f64x2.mul(v128.load(at(buffer + part, 4 * k)), factor);
    v128.store64_lane(at(second, k), pair, 1);
    v128.store64_lane(at(first, k), pair, 0);
  }
}

/** Multiplies by the symbol, and exchanges the parts for the inverse transform. */
function applySymbol(symbol: usize): void {
  for (let k = 0; k < n; k++) {
    const point = at(buffer, 4 * k);
    const re = v128.load(point);
    const im = v128.load(point, 16);
    const c = v128.load64_splat(at(symbol, 2 * k));
    const s = v128.load64_splat(at(symbol, 2 * k), 8);
    v128.store(point, mulAdd(f64x2.mul(re, s), im, c));
    v128.store(point, f64x2.sub(f64x2.mul(re, c), f64x2.mul(im, s)), 16);
  }
}

/** Divides each of the four columns by its own shift + slope·symbol, and exchanges the parts. */
function divideBySymbol(symbol: usize, slope: f64, realShifts: v128, imaginaryShifts: v128): void {
  const half = f64x2.splat(0.5);
  for (let k = 0; 2 * k <= n; k++) {
    const near = at(buffer, 4 * k);
    const far = at(buffer, k ? 4 * (n - k) : 0);
    const value = f64x2.splat(slope * get(symbol, 2 * k));
    const realGain = f64x2.div(half, f64x2.add(realShifts, value));
    const imaginaryGain = f64x2.div(half, f64x2.add(imaginaryShifts, value));
    // The spectra of the real and the imaginary signal are a = aRe + i aIm and b = bRe + i bIm.
    const aRe = f64x2.mul(realGain, f64x2.add(v128.load(near), v128.load(far)));
    const aIm = f64x2.mul(realGain, f64x2.sub(v128.load(near, 16), v128.load(far, 16)));
    const bRe = f64x2.mul(imaginaryGain, f64x2.add(v128.load(near, 16), v128.load(far, 16)));
    const bIm = f64x2.mul(imaginaryGain, f64x2.sub(v128.load(far), v128.load(near)));
    v128.store(near, f64x2.add(aIm, bRe));
    v128.store(near, f64x2.sub(aRe, bIm), 16);
    v128.store(far, f64x2.sub(bRe, aIm));
    v128.store(far, f64x2.add(aRe, bIm), 16);
  }
}

/** Multiplies columns by the symbol, or with `shifts` divides them by shift + slope·symbol. `result` may be x. */
export function filterColumns(
  x: usize,
  result: usize,
  columns: i32,
  symbol: usize,
  slope: f64,
  shifts: usize,
): void {
  for (let j = 0; j < columns; j += 4) {
    // Missing columns repeat the last one, and are written before it.
    const c0 = at(0, j * n);
    const c1 = at(0, min(j + 1, columns - 1) * n);
    const c2 = at(0, min(j + 2, columns - 1) * n);
    const c3 = at(0, min(j + 3, columns - 1) * n);
    const realSizes = sizesOf(x + c0, x + c1);
    const imaginarySizes = sizesOf(x + c2, x + c3);
    gather(x + c0, x + c1, realSizes, 0);
    gather(x + c2, x + c3, imaginarySizes, 16);
    transform();
    if (shifts) divideBySymbol(symbol, slope, v128.load(at(shifts, j)), v128.load(at(shifts, j + 2)));
    else applySymbol(symbol);
    transform();
    if (j + 2 < columns) scatter(result + c2, result + c3, imaginarySizes, 0);
    scatter(result + c0, result + c1, realSizes, 16);
  }
}

/** The complex transform of each column of re + i im, in place. */
export function transformColumns(re: usize, im: usize, columns: i32): void {
  for (let j = 0; j < columns; j++) {
    const real = at(re, j * n);
    const imaginary = at(im, j * n);
    gather(real, real, f64x2.splat(1), 0);
    gather(imaginary, imaginary, f64x2.splat(1), 16);
    transform();
    for (let k = 0; k < n; k++) {
      put(real, k, get(buffer, 4 * k));
      put(imaginary, k, get(buffer, 4 * k + 2));
    }
  }
}
