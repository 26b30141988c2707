import type { Peak, Ranges } from '../features/find-features.js';
import { substitute, valueOf, type Expression } from '../formula/expression.js';

/** A peak that is narrower than this part of its coordinates is a divisor's zero, seen through rounding. */
const ROUNDING_WIDTH = 1e-14;
/** Where in the box, as fractions of each axis, a formula is watched as it nears such a zero. */
const PLACES = [0.137, 0.5, 0.781];
/** A hundred times nearer to a pole, a formula whose integral diverges is a hundred times larger, or more. */
const DISTANCES = [1e-8, 1e-10, 1e-12];
const LEAST_GROWTH = 90;

/** The place of the divisor's zero, if the peak is one. The formula may still be smooth there, as sin(x)/x is. */
export function zeroOfDivisor(
  { width, points }: Peak,
  [from, to]: readonly [number, number],
): number | undefined {
  if (width > ROUNDING_WIDTH * Math.max(Math.abs(from), Math.abs(to))) return undefined;
  const gaps = points.slice(1).map((place, i) => place - points[i]);
  return points[Math.max(0, gaps.indexOf(Math.min(...gaps)))];
}

/** The first time inside the run at which a formula has a pole with no finite integral, as 1/(t − 1) has. */
export function firstPole(formula: Expression, peaks: readonly Peak[], ranges: Ranges): number | undefined {
  const [start, end] = ranges.t;
  const scale = Math.max(Math.abs(start), Math.abs(end));
  const diverges = (time: number, side: number, fraction: number): boolean => {
    const places = Object.entries(ranges).map(
      ([name, [from, to]]) => [name, from + fraction * (to - from)] as const,
    );
    const at = (t: number): number =>
      valueOf(substitute(formula, new Map([...places, ['t', t], ['u', fraction]])));
    const sizes = DISTANCES.map((distance) => Math.abs(at(time + side * distance * scale)));
    return sizes.every((size, k) => size > 0 && (k === 0 || size >= LEAST_GROWTH * sizes[k - 1]));
  };
  return peaks
    .flatMap((peak) => zeroOfDivisor(peak, ranges.t) ?? [])
    .filter((time) => time - start > DISTANCES[0] * scale)
    .find((time) =>
      PLACES.some(
        (fraction) =>
          diverges(time, -1, fraction) || (time + DISTANCES[0] * scale < end && diverges(time, 1, fraction)),
      ),
    );
}
