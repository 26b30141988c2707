import type { Axis, Profile } from './axis.js';
import { MISS_AT_BREAK, misses, placesBetween, roundingOf, sizeOf } from './breaks.js';
import { CellMeans } from './cell-means.js';
import type { FaceCoefficient } from './periodic-diffusion.js';

/** The points of a periodic axis. */
export type Ring = Pick<Axis, 'from' | 'to' | 'n' | 'points'>;

/** The points of the local interpolant by which samples are judged. */
const STENCIL = 16;

/** Local polynomial interpolation of periodic samples, at a place counted in cells from the first. */
function interpolateLocally(samples: Float64Array, place: number): number {
  const n = samples.length;
  const first = Math.floor(place) - STENCIL / 2 + 1;
  let sum = 0;
  for (let j = first; j < first + STENCIL; j++) {
    let term = samples[((j % n) + n) % n];
    for (let k = first; k < first + STENCIL; k++) if (k !== j) term *= (place - k) / (j - k);
    sum += term;
  }
  return sum;
}

/** A break may belong to other data. A coefficient that is smooth there keeps its samples, and so its order. */
function missesFeature(
  ring: Ring,
  c: Profile,
  breaks: readonly number[],
  samples: Float64Array,
  offset: number,
): boolean {
  if (breaks.length === 0) return false;
  const { from, to, n } = ring;
  const rounding = roundingOf(ring);
  const size = sizeOf(samples);
  const edges = [...new Set([from, ...breaks, to])];
  return edges.slice(1).some((upper, i) =>
    [edges[i] + rounding, ...placesBetween(edges[i], upper), upper - rounding].some((x) => {
      const interpolated = interpolateLocally(samples, (n * (x - from)) / (to - from) - offset);
      return misses(interpolated, c(x), MISS_AT_BREAK, size);
    }),
  );
}

/** The n + 1 faces of the cells. */
export function facesOf({ from, to, n }: Ring): Float64Array {
  return Float64Array.from({ length: n + 1 }, (_, j) => (j === n ? to : from + (j * (to - from)) / n));
}

/** A coefficient at the points: its samples, or its cell means if those miss a jump or a peak. */
export function centreValues(ring: Ring, c: Profile, breaks: readonly number[]): Float64Array {
  const samples = ring.points.map((x) => c(x));
  if (!missesFeature(ring, c, breaks, samples, 0.5)) return samples;
  return new CellMeans(c, breaks, ring).arithmetic(facesOf(ring));
}

/** The same, adjusted within the coefficient's range so that they have its integral. */
export function conservingCentreValues(ring: Ring, c: Profile, breaks: readonly number[]): Float64Array {
  const samples = ring.points.map((x) => c(x));
  const means = new CellMeans(c, breaks, ring);
  if (missesFeature(ring, c, breaks, samples, 0.5)) return means.arithmetic(facesOf(ring));
  return means.conserving(samples, new Float64Array(ring.n).fill(1), facesOf(ring));
}

/** Whether a face blocks, or conducts less than half as well as the faces two cells away on either side. */
function hasBarrier(onFaces: Float64Array): boolean {
  const n = onFaces.length;
  const size = (j: number): number => Math.abs(onFaces[(j + 2 * n) % n]);
  return onFaces.some((_, j) => 2 * size(j) <= Math.min(size(j - 2), size(j + 2)));
}

/** A diffusion coefficient at the cells' upper faces: its samples, or its harmonic means from point to point. */
export function faceValues(ring: Ring, d: Profile, breaks: readonly number[]): FaceCoefficient {
  const { from, to, n, points } = ring;
  const length = to - from;
  const samples = points.map((x) => d(x + length / n / 2));
  if (!missesFeature(ring, d, breaks, samples, 1)) return { onFaces: samples, hasBarrier: false };
  // The last stretch passes the end of the axis and comes back in at its start.
  const wrapped: Profile = (x) => d(x > to ? x - length : x);
  const wrappedBreaks = [...breaks, to, ...breaks.filter((x) => x > from).map((x) => x + length)];
  const ends = new Float64Array(n + 1).fill(points[0] + length);
  ends.set(points);
  const onFaces = new CellMeans(wrapped, wrappedBreaks, ring).harmonic(ends);
  return { onFaces, hasBarrier: hasBarrier(onFaces) };
}
