// Values as piecewise polynomials in time, from which their integrals, extremes and roots are read.
import { ComputationError } from '@rail/linalg';
import { lagrangeBasis, type Polynomial } from './polynomial.js';

/** A stretch of time, with some values at each of its Chebyshev points. */
export interface Panel {
  readonly from: number;
  readonly to: number;
  readonly samples: readonly Float64Array[];
}

/** Panels that follow each other. */
export type Curve = readonly Panel[];

/** What a curve is fitted to, and how closely. */
export interface Fit {
  sample(time: number): Float64Array;
  /** Ascending times, with both ends. The values may jump at those between. */
  readonly edges: readonly number[];
  /** Relative to the largest value. */
  readonly tolerance: number;
  /** Whether t is written in the formula. Only then can it jump at an end, or swing much faster than the solution. */
  readonly hasTime: boolean;
  /** Whether one entry's samples in a panel settle what is wanted of them, if the curve may be off by `error`. */
  readonly isSettled?: (samples: readonly number[], error: number, entry: number) => boolean;
}

const DEGREE = 6;
const NODES = Array.from({ length: DEGREE + 1 }, (_, j) =>
  Math.sin((Math.PI * (2 * j - DEGREE)) / (2 * DEGREE)),
);
const BASIS = lagrangeBasis(NODES);

/** Enough to pin two jumps to the tolerance. A formula without t has no cause to need more. */
const MOST_SPLITS = 64;
const MOST_SPLITS_WITH_TIME = 20_000;
/** A curve is taken to be off by at most so many times its highest coefficients. */
const SAFETY = 100;
/** Samples that are this part of a panel apart differ by a line and by their rounding errors. */
const NOISE_SPACING = 1e-6;

/** The distance within which two times are one, to rounding. */
export function roundingOf(from: number, to: number): number {
  return 16 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
}

export function timeAt({ from, to }: Pick<Panel, 'from' | 'to'>, s: number): number {
  return s >= 1 ? to : Math.min(from + ((to - from) * (s + 1)) / 2, to);
}

export function placeOf({ from, to }: Panel, time: number): number {
  return Math.min(Math.max((2 * (time - from)) / (to - from) - 1, -1), 1);
}

export function polynomialOf({ samples }: Panel, entry: number): Polynomial {
  // The middle value is set apart, so that a small change on a large value keeps its digits.
  const middle = samples[DEGREE / 2][entry];
  const coefficients = new Array<number>(DEGREE + 1).fill(0);
  for (let j = 0; j <= DEGREE; j++) {
    const change = samples[j][entry] - middle;
    for (let power = 1; power <= DEGREE; power++) coefficients[power] += change * BASIS[j][power];
  }
  coefficients[0] = middle;
  return coefficients;
}

function largestOf({ samples }: Panel): number {
  let largest = 0;
  for (const values of samples)
    for (const value of values) if (Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
  return largest;
}

/** The size of the two highest Chebyshev coefficients, in the worst entry. */
function tailOf(panel: Panel, { isSettled }: Fit): number {
  const { samples } = panel;
  let worst = 0;
  for (let entry = 0; entry < samples[0].length; entry++) {
    const polynomial = polynomialOf(panel, entry);
    const tail = (2 * Math.abs(polynomial[DEGREE - 1]) + Math.abs(polynomial[DEGREE])) / 2 ** (DEGREE - 1);
    // A single value that becomes defined, as a `when` does, is followed to that time.
    if (
      !Number.isFinite(tail) &&
      samples[0].length === 1 &&
      samples.some(([value]) => Number.isFinite(value))
    )
      return Infinity;
    if (!(tail > worst && tail < Infinity)) continue;
    if (
      !isSettled?.(
        samples.map((values) => values[entry]),
        SAFETY * tail,
        entry,
      )
    )
      worst = tail;
  }
  return worst;
}

/** How much the values scatter by rounding, as those of a solution that is zero by symmetry do. */
function noiseOf(panel: Panel, { sample }: Fit): number {
  const scatters = [-0.61, 0.37].map((centre) => {
    const [a, b, c] = [-1, 0, 1].map((k) => sample(timeAt(panel, centre + k * NOISE_SPACING)));
    return b.reduce((most, value, i) => Math.max(most, Math.abs(a[i] - 2 * value + c[i]) || 0), 0);
  });
  return Math.max(...scatters);
}

/** Halves the panels between two edges until all are within the tolerance, or `splits` has none left. */
function fitBetween(fit: Fit, start: number, end: number, splits: { left: number }): Panel[] {
  const { edges, sample, tolerance, hasTime } = fit;
  const rounding = roundingOf(start, end);
  // The edges are sampled just inside, on this side of a jump.
  const inset = hasTime || edges.length > 2 ? Math.min(rounding, (end - start) / 32) : 0;
  let largest = 0;
  const panelOn = (from: number, to: number): Panel => {
    const times = NODES.map((s) => Math.min(Math.max(timeAt({ from, to }, s), start + inset), end - inset));
    const panel = { from, to, samples: times.map(sample) };
    largest = Math.max(largest, largestOf(panel));
    return panel;
  };
  const shortest = Math.max(4 * rounding, tolerance * (end - start));
  let noise: number | undefined;
  const done: Panel[] = [];
  // The queue holds the widest panels first, so a cap on the splits leaves none far behind.
  const queue = [panelOn(start, end)];
  for (const panel of queue) {
    const { from, to } = panel;
    const tail = tailOf(panel, fit);
    const isDone =
      tail <= tolerance * largest || to - from <= shortest || tail <= 4 * (noise ??= noiseOf(panel, fit));
    if (isDone || splits.left-- <= 0) done.push(panel);
    else queue.push(panelOn(from, (from + to) / 2), panelOn((from + to) / 2, to));
  }
  return done.sort((a, b) => a.from - b.from);
}

/** Throws a ComputationError if a formula in t swings too fast to be followed. */
export function fitCurve(fit: Fit): Curve {
  const { edges, hasTime } = fit;
  const splits = { left: hasTime ? MOST_SPLITS_WITH_TIME : MOST_SPLITS * (edges.length - 1) };
  return edges.slice(1).flatMap((end, k) => {
    const panels = fitBetween(fit, edges[k], end, splits);
    if (!hasTime || splits.left >= 0) return panels;
    throw new ComputationError(
      `An output varies too fast to follow from t = ${edges[k]} to ${end}; shorten the steps, with dt or save-every.`,
    );
  });
}
