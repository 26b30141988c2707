/** The least and the greatest value. Either may be infinite. Both are NaN if there is no value at all. */
export type Interval = readonly [lower: number, upper: number];

export const EMPTY: Interval = [NaN, NaN];
export const WHOLE_LINE: Interval = [-Infinity, Infinity];
export const ZERO: Interval = [0, 0];
export const ONE: Interval = [1, 1];

export function point(value: number): Interval {
  return [value, value];
}

export function isPoint(a: Interval): boolean {
  return a[0] === a[1];
}

export function isZero(a: Interval): boolean {
  return a[0] === 0 && a[1] === 0;
}

export function isEmpty(a: Interval): boolean {
  return Number.isNaN(a[0]);
}

export function contains(a: Interval, value: number): boolean {
  return a[0] <= value && value <= a[1];
}

export function widthOf(a: Interval): number {
  return a[1] > a[0] ? a[1] - a[0] : 0;
}

export function magnitudeOf(a: Interval): number {
  return Math.max(Math.abs(a[0]), Math.abs(a[1]));
}

export function between(a: number, b: number): Interval {
  return [Math.min(a, b), Math.max(a, b)];
}

export function hull(a: Interval, b: Interval): Interval {
  if (isEmpty(a)) return b;
  return isEmpty(b) ? a : [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
}

/** An end that came out as NaN, as ∞ − ∞ does, is unknown. */
function bounded(lower: number, upper: number): Interval {
  return [Number.isNaN(lower) ? -Infinity : lower, Number.isNaN(upper) ? Infinity : upper];
}

export function add(a: Interval, b: Interval): Interval {
  return bounded(a[0] + b[0], a[1] + b[1]);
}

export function subtract(a: Interval, b: Interval): Interval {
  return bounded(a[0] - b[1], a[1] - b[0]);
}

export function negate(a: Interval): Interval {
  return [-a[1], -a[0]];
}

/** An infinite end stands for large numbers, so zero times it is zero. */
export function multiply(a: Interval, b: Interval): Interval {
  const p = a[0] * b[0] || 0;
  const q = a[0] * b[1] || 0;
  const r = a[1] * b[0] || 0;
  const s = a[1] * b[1] || 0;
  return [Math.min(p, q, r, s), Math.max(p, q, r, s)];
}

export function divide(a: Interval, b: Interval): Interval {
  if (b[1] <= 0 && b[0] < 0) return divide(negate(a), negate(b));
  if (b[0] < 0 || b[1] === 0) return isZero(a) ? ZERO : WHOLE_LINE;
  const least = Math.abs(b[0]);
  return bounded(a[0] / (a[0] < 0 ? least : b[1]), a[1] / (a[1] > 0 ? least : b[1]));
}

export function absolute(a: Interval): Interval {
  if (a[0] >= 0) return a;
  return a[1] <= 0 ? negate(a) : [0, magnitudeOf(a)];
}

export function square(a: Interval): Interval {
  const size = absolute(a);
  return [size[0] * size[0], size[1] * size[1]];
}

/**
 * A number strictly between the two, or one of them if they are neighbours. Numbers crowd towards zero,
 * so it takes long strides there, and a bisection ends within a few hundred steps.
 */
export function middleOf(from: number, to: number): number {
  if (from < 0 && to > 0) return 0;
  const middle = from + (to - from) / 2;
  const isBesideZero = (from === 0 || to === 0) && Math.abs(middle) < 1e-20;
  return (isBesideZero && middle * 1e-15) || middle;
}
