import { MODES, perMode } from '@rail/tensor/internal';
import type { Compiled } from '../formula/compile.js';
import type { Piece, Region } from './pieces.js';

/** x, y, z and t. */
export type Probe = readonly [number, number, number, number];

const SCATTERED = 40;
const MOST_LINE_POINTS = 2048;
const MOST_CLIMB_POINTS = 256;
const IRRATIONALS = [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)];

/** NaN counts as the largest of all, so that a search for a peak finds it. */
export function sizeOf(value: number): number {
  return Number.isNaN(value) ? Infinity : Math.abs(value);
}

function largest<T>(items: Iterable<T>, value: (item: T) => number): T {
  let best: T | undefined;
  let most = -1;
  for (const item of items) {
    const size = sizeOf(value(item));
    if (size > most) [best, most] = [item, size];
  }
  return best as T;
}

function thinned(points: Float64Array, most = MOST_LINE_POINTS): Float64Array {
  const stride = Math.ceil(points.length / most);
  if (stride === 1) return points;
  return Float64Array.from({ length: Math.ceil(points.length / stride) }, (_, k) => points[k * stride]);
}

/** The corners, the point nearest the origin, and points scattered evenly over the grid. */
export function scatteredProbes({ points }: Region, t: number): Probe[] {
  const probe = (fraction: (mode: number) => number): Probe => [
    ...perMode((mode) => points[mode][Math.round(fraction(mode) * (points[mode].length - 1))]),
    t,
  ];
  return [
    ...Array.from({ length: 8 }, (_, corner) => probe((mode) => (corner >> mode) & 1)),
    [...perMode((mode) => largest(thinned(points[mode]), (point) => 1 / point)), t],
    ...Array.from({ length: SCATTERED }, (_, k) => probe((mode) => (0.5 + k * IRRATIONALS[mode]) % 1)),
  ];
}

function climb(at: Compiled, from: Probe, { points }: Region): Probe {
  const probe: [number, number, number, number] = [...from];
  for (const mode of [...MODES, ...MODES]) {
    const candidates = [probe[mode], ...thinned(points[mode], MOST_CLIMB_POINTS)];
    probe[mode] = largest(candidates, (point) => {
      probe[mode] = point;
      return at(...probe);
    });
  }
  return probe;
}

/** Where a piece is largest: exactly for a separable one, and otherwise by a search along grid lines. */
export function peakOf(
  { lines, at, isSeparable }: Piece,
  scattered: readonly Probe[],
  region: Region,
): Probe {
  const best = largest(scattered, (probe) => at(...probe));
  const t = best[3];
  const along = perMode((mode) => {
    const line = lines[mode];
    return line ? largest(thinned(region.points[mode]), (point) => line(point, t)) : best[mode];
  });
  const peak: Probe = [...along, t];
  return isSeparable
    ? peak
    : climb(
        at,
        largest([peak, best], (probe) => at(...probe)),
        region,
      );
}
