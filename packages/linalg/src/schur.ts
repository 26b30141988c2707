import { identity, zeros } from './blocks.js';
import { ComputationError } from './errors.js';
import { makeReflector, reduceToHessenberg } from './hessenberg.js';
import { FlatMatrix, requireFiniteEntries, requireSquare, type MatrixLike } from './matrix.js';

/** A real Schur form: the matrix is Q·T·Qᵀ. */
export interface Schur {
  /** Orthogonal. */
  readonly q: FlatMatrix;
  /** Upper triangular, but for a block [[a, b], [c, a]] with bc < 0 for each pair of eigenvalues a ± i√(−bc). */
  readonly t: FlatMatrix;
}

const MOST_SWEEPS_A_BLOCK = 300;
const bulge = new Float64Array(3);

/** Rotates rows and columns k and k + 1 of T, and those columns of Q. */
function rotate(t: Float64Array, q: Float64Array, n: number, k: number, x: number, y: number): void {
  const length = Math.hypot(x, y);
  if (length === 0) return;
  const cos = x / length;
  const sin = y / length;
  const mix = (a: Float64Array, first: number, second: number): void => {
    const old = a[first];
    a[first] = cos * old + sin * a[second];
    a[second] = cos * a[second] - sin * old;
  };
  for (let j = k; j < n; j++) mix(t, k + j * n, k + 1 + j * n);
  for (let i = 0; i < k + 2; i++) mix(t, i + k * n, i + (k + 1) * n);
  for (let i = 0; i < n; i++) mix(q, i + k * n, i + (k + 1) * n);
}

/** Gives the 2×2 block at k equal diagonal entries, then makes it triangular if its eigenvalues are real. */
function standardizeBlock(t: Float64Array, q: Float64Array, n: number, k: number): void {
  const a = k + k * n;
  const [c, b, d] = [a + 1, a + n, a + n + 1];
  if (t[a] !== t[d]) {
    const angle = Math.atan((t[d] - t[a]) / (t[b] + t[c])) / 2;
    rotate(t, q, n, k, Math.cos(angle), Math.sin(angle));
    t[a] = t[d] = (t[a] + t[d]) / 2;
  }
  // A negligible entry could underflow when the scale is restored, and leave a block that is no complex pair.
  for (const at of [b, c]) if (Math.abs(t[at]) < Number.EPSILON ** 2) t[at] = 0;
  if (Math.sign(t[b]) * Math.sign(t[c]) < 0) return;
  rotate(t, q, n, k, Math.sqrt(Math.abs(t[b])), Math.sqrt(Math.abs(t[c])));
  t[c] = 0;
}

/** The shifts re ± i·im for the window that ends at `last`. Every tenth is arbitrary, to break cycles. */
function chooseShifts(t: Float64Array, n: number, last: number, sweep: number): [re: number, im: number] {
  const at = last + last * n;
  const corner = t[at];
  if (sweep % 10 === 0) {
    const size = Math.abs(t[at - n]) + Math.abs(t[at - 2 * n - 1]);
    return [corner + size * Math.cos(sweep), size * Math.sin(sweep)];
  }
  const half = (t[at - n - 1] - corner) / 2;
  const discriminant = half * half + t[at - 1] * t[at - n];
  const root = Math.sqrt(Math.abs(discriminant));
  return discriminant < 0 ? [corner + half, root] : [corner + half - (half < 0 ? -root : root), 0];
}

/** Applies I − 2vvᵀ, with v the bulge, to `count` triples whose members are `step` apart. */
function reflectTriples(a: Float64Array, at: number, step: number, stride: number, count: number): void {
  const x = bulge[0];
  const y = bulge[1];
  const z = bulge[2];
  // The last reflection of a sweep has two members; its third, with z = 0, must stay in range.
  const third = z === 0 ? 0 : 2 * step;
  for (let i = 0; i < count; i++, at += stride) {
    const along = 2 * (x * a[at] + y * a[at + step] + z * a[at + third]);
    a[at] -= along * x;
    a[at + step] -= along * y;
    a[at + third] -= along * z;
  }
}

/** One Francis double-shift step on rows and columns `first` to `last`. */
function chaseBulge(
  t: Float64Array,
  q: Float64Array,
  n: number,
  first: number,
  last: number,
  sweep: number,
): void {
  const [re, im] = chooseShifts(t, n, last, sweep);
  const top = first + first * n;
  bulge[0] = (t[top] - re) ** 2 + im * im + t[top + n] * t[top + 1];
  bulge[1] = t[top + 1] * (t[top] - re + (t[top + n + 1] - re));
  bulge[2] = t[top + 1] * t[top + n + 2];
  for (let k = first; k < last; k++) {
    const length = Math.min(3, last - k + 1);
    const source = k + (k - 1) * n;
    if (k > first) for (let i = 0; i < 3; i++) bulge[i] = i < length ? t[source + i] : 0;
    if (makeReflector(bulge, length)) {
      const from = Math.max(first, k - 1);
      reflectTriples(t, k + from * n, 1, n, n - from);
      reflectTriples(t, k * n, n, 1, Math.min(k + 3, last) + 1);
      reflectTriples(q, k * n, n, 1, n);
    }
    if (k > first) for (let i = 1; i < length; i++) t[source + i] = 0;
  }
}

/** Takes a Hessenberg matrix whose largest entry is near one to Schur form. */
function iterate(t: Float64Array, q: Float64Array, n: number): void {
  for (let last = n - 1, sweeps = 0; last > 0;) {
    let first = last;
    for (; first > 0; first--) {
      const at = first + first * n;
      const neighbours = Math.abs(t[at]) + Math.abs(t[at - n - 1]);
      if (Math.abs(t[at - n]) > Number.EPSILON * Math.max(neighbours, 0.5)) continue;
      t[at - n] = 0;
      break;
    }
    if (first >= last - 1) {
      if (first < last) standardizeBlock(t, q, n, first);
      last = first - 1;
      sweeps = 0;
    } else if (++sweeps > MOST_SWEEPS_A_BLOCK) {
      throw new ComputationError('The Schur form did not converge; please report the matrix.');
    } else chaseBulge(t, q, n, first, last, sweeps);
  }
}

/** The real Schur form of a square matrix, by Francis's QR steps. Throws an InputError on NaN or infinity. */
export function schur(matrix: MatrixLike): Schur {
  const a = FlatMatrix.from(matrix);
  requireSquare(a, 'The matrix');
  requireFiniteEntries(a, 'The matrix');
  const n = a.rows;
  let largest = 0;
  for (let i = 0; i < n * n; i++) largest = Math.max(largest, Math.abs(a.data[i]));
  const unit = 2 ** Math.min(1023, Math.max(-1022, Math.round(Math.log2(largest))));
  const t = zeros(n, n);
  const q = identity(n);
  for (let i = 0; i < n * n; i++) t.data[i] = a.data[i] / unit;
  reduceToHessenberg(t.data, q.data, n);
  iterate(t.data, q.data, n);
  for (let i = 0; i < n * n; i++) t.data[i] *= unit;
  return { q, t };
}
