import type { SnapshotCore } from '@rail/io';
import { FlatMatrix } from '@rail/linalg';
import { fourierAxis, legendreAxis } from '@rail/spectral';
import type { PackedAxis } from '../packed.js';
import { clamp } from '../space.js';

/** Evaluates columns of point values at other places: one row for each. */
export type Interpolation = (columns: FlatMatrix, at: ArrayLike<number>) => FlatMatrix;

/**
 * A spectral axis's own interpolation reads all n points for each pixel. Beyond this n there is about a point
 * to a pixel, and a local polynomial gives the same picture at a cost that does not grow with n.
 */
const MOST_SPECTRAL = 256;
const STENCIL = 6;

/** The number of points at or below a place. */
function countBelow(points: Float64Array, place: number): number {
  let [low, high] = [0, points.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (points[middle] <= place) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first and the last point between the two breaks around a place. A point on a break belongs to both sides. */
function stretchAround(points: Float64Array, breaks: readonly number[], place: number): [number, number] {
  const rounding = 1e-13 * (points[points.length - 1] - points[0]);
  const lower = breaks.findLast((x) => x <= place) ?? -Infinity;
  const upper = breaks.find((x) => x > place) ?? Infinity;
  const [first, last] = [countBelow(points, lower - rounding), countBelow(points, upper + rounding) - 1];
  return first < last ? [first, last] : [0, points.length - 1];
}

/** By the polynomial through the nearest points. They wrap round if there is a period, and else cross no break. */
function localInterpolation(points: Float64Array, breaks: readonly number[], period?: number): Interpolation {
  const n = points.length;
  return (columns, at) => {
    const result = new FlatMatrix(at.length, columns.columns);
    for (let i = 0; i < at.length; i++) {
      const [lowest, highest] = stretchAround(points, period ? [] : breaks, at[i]);
      const size = Math.min(STENCIL, highest - lowest + 1);
      const centred = countBelow(points, at[i]) - (size >> 1);
      const first = period ? centred : clamp(centred, lowest, highest + 1 - size);
      const rows = Array.from({ length: size }, (_, k) => (first + k + n) % n);
      const nodes = rows.map((row, k) => points[row] + Math.floor((first + k) / n) * (period ?? 0));
      rows.forEach((row, k) => {
        let weight = 1;
        for (let m = 0; m < size; m++) if (m !== k) weight *= (at[i] - nodes[m]) / (nodes[k] - nodes[m]);
        for (let j = 0; j < columns.columns; j++)
          result.data[i + j * at.length] += weight * columns.data[row + j * n];
      });
    }
    return result;
  };
}

export function interpolationOf({
  kind,
  points,
  range: [from, to],
  breaks = [],
  geometry,
}: PackedAxis): Interpolation {
  const n = points.length;
  if (kind === 'local' || n === 1 || n > MOST_SPECTRAL)
    return localInterpolation(points, breaks, kind === 'fourier' ? to - from : undefined);
  const axis =
    kind === 'fourier'
      ? fourierAxis({ from, to, n })
      : legendreAxis({ from, to, n, walls: 'neumann', breaks, geometry });
  return (columns, at) => axis.interpolate(columns, at);
}

/** A core of a train at one place of its axis, as a core with a single point. */
export function coreAt(
  { left, size, right, data }: SnapshotCore,
  interpolation: Interpolation,
  place: number,
): SnapshotCore {
  const fibres = FlatMatrix.tabulate(
    size,
    left * right,
    (i, k) => data[(k % left) + left * (i + size * Math.floor(k / left))],
  );
  return { left, size: 1, right, data: interpolation(fibres, [place]).data };
}
