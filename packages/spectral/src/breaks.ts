import { InputError } from '@rail/linalg';
import { describe, requireFinite } from '@rail/linalg/internal';

/** An interval of an axis. */
export interface Extent {
  readonly from: number;
  readonly to: number;
}

/** Coordinates this close together differ only by rounding. */
export function roundingOf({ from, to }: Extent): number {
  return 16 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
}

/**
 * The distinct breaks inside an axis, ascending. A break on a wall means nothing,
 * but on a periodic axis one at either end stays, as `from`.
 */
export function checkedBreaks(breaks: readonly number[] = [], extent: Extent, isPeriodic: boolean): number[] {
  if (!Array.isArray(breaks))
    throw new InputError(`The breaks are ${describe(breaks)}; give an array of coordinates.`);
  for (const x of breaks) requireFinite(x, 'A break');
  const { from, to } = extent;
  const rounding = roundingOf(extent);
  const isAtEnd = (x: number): boolean => Math.min(Math.abs(x - from), Math.abs(x - to)) <= rounding;
  const kept = isPeriodic && breaks.some(isAtEnd) ? [from] : [];
  for (const x of [...breaks].sort((a, b) => a - b)) {
    if (x > (kept.at(-1) ?? from) + rounding && x < to - rounding) kept.push(x);
  }
  return kept;
}

/** How many of the ascending breaks are at or below x. */
export function countUpTo(breaks: readonly number[], x: number): number {
  let low = 0;
  for (let high = breaks.length; low < high;) {
    const middle = (low + high) >> 1;
    if (breaks[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether one of the ascending breaks lies between two coordinates. */
export function hasBreak(breaks: readonly number[], from: number, to: number): boolean {
  return breaks[countUpTo(breaks, from)] < to;
}

/** Where to look for a thin layer or a narrow peak between two breaks. */
export function placesBetween(from: number, to: number): number[] {
  return [0.38, 0.5, 0.62].map((part) => from + part * (to - from));
}

/** An interpolant that misses a coefficient by this fraction beside a break has not seen a jump or a bend there. */
export const MISS_AT_BREAK = 1e-4;

/** Whether an interpolant misses a value by more than a fraction of it. `size` is that of the interpolated data. */
export function misses(interpolated: number, value: number, fraction: number, size: number): boolean {
  return Math.abs(interpolated - value) > fraction * Math.abs(value) + 1e-10 * size;
}

/** The largest magnitude. */
export function sizeOf(values: Float64Array): number {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

/** The function with its limits from inside at the two ends, where it jumps right on one of them. */
export function withInnerLimits(f: (x: number) => number, extent: Extent): (x: number) => number {
  const step = 2 * roundingOf(extent);
  return (x) => {
    const value = f(x);
    if (x !== extent.from && x !== extent.to) return value;
    const inward = x === extent.from ? step : -step;
    const [near, far] = [f(x + inward), f(x + 2 * inward)];
    return Math.abs(near - value) > 1e3 * Math.abs(far - near) + 1e-9 * Math.abs(near) ? near : value;
  };
}
