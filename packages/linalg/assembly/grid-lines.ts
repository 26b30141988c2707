// Real transforms of all the lines of a grid along one axis, where they lie. Four lines share one complex FFT.
import { stockham } from './fft';
import { at, mulAdd } from './vector';

/** Two lines become the real or the imaginary parts of the points. */
function gather(first: usize, second: usize, step: usize, to: usize, n: i32): void {
  const end = at(to, 4 * n);
  if (second === first + 8) for (; to < end; to += 32, first += step) v128.store(to, v128.load(first));
  else {
    for (; to < end; to += 32, first += step, second += step)
      v128.store(to, v128.load64_lane(second, v128.load64_zero(first), 1));
  }
}

function scatter(first: usize, second: usize, step: usize, from: usize, n: i32): void {
  const end = at(from, 4 * n);
  if (second === first + 8) for (; from < end; from += 32, first += step) v128.store(first, v128.load(from));
  else {
    for (; from < end; from += 32, first += step, second += step) {
      const pair = v128.load(from);
      v128.store64_lane(first, pair, 0);
      v128.store64_lane(second, pair, 1);
    }
  }
}

/** Multiplies by symbol/n, and exchanges the parts, so that a forward transform then acts as the inverse. */
function applySymbol(points: usize, symbol: usize, n: i32): void {
  const scale = f64x2.splat(1.0 / n);
  for (const end = at(points, 4 * n); points < end; points += 32, symbol += 16) {
    const re = f64x2.mul(scale, v128.load(points));
    const im = f64x2.mul(scale, v128.load(points, 16));
    const c = v128.load64_splat(symbol);
    const s = v128.load64_splat(symbol, 8);
    v128.store(points, mulAdd(f64x2.mul(re, s), im, c));
    v128.store(points, f64x2.sub(f64x2.mul(re, c), f64x2.mul(im, s)), 16);
  }
}

/** From the spectrum of a + i b to the Hartley transforms of b and a, in that order. */
function toHartley(spectrum: usize, to: usize, n: i32): void {
  const scale = f64x2.splat(0.5 / Math.sqrt(n));
  for (let k = 0; k < n; k++, to += 32) {
    const near = at(spectrum, 4 * k);
    const far = at(spectrum, k ? 4 * (n - k) : 0);
    const sum = f64x2.add(v128.load(far), v128.load(far, 16));
    const difference = f64x2.sub(v128.load(far, 16), v128.load(far));
    v128.store(to, f64x2.mul(scale, f64x2.add(f64x2.add(v128.load(near), v128.load(near, 16)), difference)));
    v128.store(to, f64x2.mul(scale, f64x2.add(f64x2.sub(v128.load(near), v128.load(near, 16)), sum)), 16);
  }
}

/** Past the last line, that one is repeated. */
function startOf(x: usize, line: i32, faster: i32, n: i32, count: i32): usize {
  const own = min(line, count - 1);
  return at(x, (own % faster) + (own / faster) * faster * n);
}

/**
 * In place along the middle index of a faster × n × slower array: the circulant with this symbol or, without one,
 * the orthogonal Hartley transform. `work` holds 8·n + 16 numbers.
 */
export function transformLines(
  x: usize,
  faster: i32,
  n: i32,
  slower: i32,
  table: usize,
  symbol: usize,
  work: usize,
): void {
  const count = faster * slower;
  const step = at(0, faster);
  const spare = at(work, 4 * n + 16);
  for (let line = 0; line < count; line += 4) {
    const x0 = startOf(x, line, faster, n, count);
    const x1 = startOf(x, line + 1, faster, n, count);
    const x2 = startOf(x, line + 2, faster, n, count);
    const x3 = startOf(x, line + 3, faster, n, count);
    gather(x0, x1, step, work, n);
    gather(x2, x3, step, work + 16, n);
    const spectrum = stockham(n, work, spare, table);
    let result = spectrum === work ? spare : work;
    if (symbol) {
      applySymbol(spectrum, symbol, n);
      result = stockham(n, spectrum, result, table);
    } else toHartley(spectrum, result, n);
    scatter(x2, x3, step, result, n);
    scatter(x0, x1, step, result + 16, n);
  }
}
