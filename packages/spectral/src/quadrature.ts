import { ComputationError } from '@rail/linalg';
import type { Profile } from './axis.js';
import { countUpTo, roundingOf, type Extent } from './breaks.js';
import { legendreValues, lobattoRule } from './lobatto.js';

/** Takes one term of a quadrature: the place, its weight and the function's value. */
export type Visit = (x: number, weight: number, value: number) => void;

const DEGREE = 12;
/** A panel's rule has twice its degree, so its error is far below a tail of this relative size. */
const TAIL_TOLERANCE = 1e-10;
/** Noisy functions never reach the tolerance. It grows tenfold after each batch of splits, up to this. */
const LOOSEST_TOLERANCE = 1e-3;
const SPLITS_IN_BATCH = 2 ** 14;

/** Lobatto panels have points at their ends, so no jump can hide beside one. */
const { points: POINTS, weights: WEIGHTS } = /* @__PURE__ */ lobattoRule(DEGREE);

/** The rows that give a panel's two highest Legendre coefficients. */
const [ODD_TAIL, EVEN_TAIL] = [DEGREE - 1, DEGREE].map((k) =>
  POINTS.map((x, j) => k * WEIGHTS[j] * legendreValues(k, x)[k]),
);

/** Adaptive quadrature of one function over parts of an axis. It cuts at the breaks, and bisects until the function is smooth. */
export class Quadrature {
  private readonly values = new Float64Array(DEGREE + 1);
  private readonly rounding: number;
  private tolerance = TAIL_TOLERANCE;
  private splitsLeft = SPLITS_IN_BATCH;
  /** The largest integral of a panel so far. Errors far below it do not count. */
  private largest = 1e-280;

  constructor(
    private readonly f: Profile,
    private readonly breaks: readonly number[],
    extent: Extent,
  ) {
    this.rounding = roundingOf(extent);
  }

  /** Notes how large f is between its breaks, so that the far tails of a peak are not followed to full accuracy. */
  primed(): this {
    const { breaks } = this;
    for (let i = 1; i < breaks.length; i++) {
      const width = breaks[i] - breaks[i - 1];
      this.largest = Math.max(this.largest, Math.abs(this.f(breaks[i - 1] + 0.38 * width)) * width);
    }
    return this;
  }

  /** Visits terms that integrate f times any polynomial of modest degree. */
  over(from: number, to: number, visit: Visit): void {
    const { breaks, rounding } = this;
    let start = from;
    for (let i = countUpTo(breaks, from + rounding); i < breaks.length && breaks[i] < to - rounding; i++) {
      this.panel(start, breaks[i], visit);
      start = breaks[i];
    }
    this.panel(start, to, visit);
  }

  private panel(from: number, to: number, visit: Visit): void {
    const { values, rounding } = this;
    const half = (to - from) / 2;
    const middle = from + half;
    // The ends are sampled just inside, on this panel's side of a jump.
    const inset = Math.min(rounding, half / 32);
    let odd = 0;
    let even = 0;
    let size = 0;
    for (let j = 0; j <= DEGREE; j++) {
      const value = this.f(Math.min(Math.max(middle + half * POINTS[j], from + inset), to - inset));
      values[j] = value;
      odd += ODD_TAIL[j] * value;
      even += EVEN_TAIL[j] * value;
      size += WEIGHTS[j] * Math.abs(value);
    }
    const tail = Math.abs(odd) + Math.abs(even);
    // A steep function magnifies the rounding of its argument, which no bisection mends.
    const noise = (Math.abs(values[DEGREE] - values[0]) * rounding) / half;
    const isSmooth = tail <= 2 * noise + this.tolerance * Math.max(size, (1e-4 * this.largest) / half);
    if (isSmooth || half <= rounding) {
      this.largest = Math.max(this.largest, size * half);
      for (let j = 0; j <= DEGREE; j++) visit(middle + half * POINTS[j], half * WEIGHTS[j], values[j]);
      return;
    }
    this.countSplit(middle);
    this.panel(from, middle, visit);
    this.panel(middle, to, visit);
  }

  private countSplit(place: number): void {
    if (--this.splitsLeft > 0) return;
    this.splitsLeft = SPLITS_IN_BATCH;
    this.tolerance *= 10;
    if (this.tolerance > LOOSEST_TOLERANCE)
      throw new ComputationError(
        `A function varies too fast near ${place} to be integrated; smooth it, or give its jumps as breaks.`,
      );
  }
}
