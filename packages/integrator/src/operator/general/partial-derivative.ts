// The derivative of a pointwise function with respect to one operand, by differences.
import { euclideanNorm } from '@rail/linalg/internal';
import { NotLowRankError } from '@rail/tensor';
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import {
  functionOfOperands,
  pointwiseSampler,
  type PointwiseFunction,
  type PointwiseInput,
} from '../pointwise.js';
import type { JacobianAccuracy } from '../term-group.js';

export interface Variable {
  /** Which operand varies. */
  readonly index: number;
  /** Its root mean square. */
  readonly size: number;
  /** A derivative below this does not matter. */
  readonly negligible: number;
}

/** The step, relative to the operand's value at a point plus a part of its size. */
const STEP = 1e-6;
const PART_OF_SIZE = 1e-2;
/** The rounding error of a function's value, relative to it. */
const NOISE = 8 * Number.EPSILON;
/** A step is long enough once rounding is this part of the difference. */
const CLEAR = 1e-5;
const GROWTH = 1e3;
/** Points on each axis at which the noise is estimated. */
const PROBES = 6;

/** The step leads away from zero, where many functions end. */
export function quotient(f: PointwiseFunction, index: number, scale: number): PointwiseFunction {
  return (values, x, y, z, t) => {
    const value = values[index];
    const here = f(values, x, y, z, t);
    let step = STEP * (value + (value < 0 ? -scale : scale) * PART_OF_SIZE);
    values[index] = value + step;
    let there = f(values, x, y, z, t);
    if (!Number.isFinite(there)) {
      step = -step;
      values[index] = value + step;
      there = f(values, x, y, z, t);
    }
    values[index] = value;
    return (there - here) / step;
  };
}

/** The root mean square on a coarse grid. */
function probe(f: PointwiseFunction, input: PointwiseInput): number {
  const rows = perMode((mode) => {
    const { length } = input.points[mode];
    const count = Math.min(length, PROBES);
    return Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * length) / count));
  });
  const { data } = pointwiseSampler(f, input).subgrid(rows);
  return euclideanNorm(data) / Math.sqrt(data.length);
}

/** The point values of ∂f/∂operand, with orthonormal factors. */
export function partialDerivative(
  f: PointwiseFunction,
  weighted: PointwiseInput,
  { index, size, negligible }: Variable,
  { tolerance, cap }: JacobianAccuracy,
): TuckerParts {
  const input = { ...weighted, roots: perMode((mode) => weighted.roots[mode].map(() => 1)) };
  const noiseAt = (scale: number): number =>
    probe(
      (values, ...place) =>
        (NOISE * f(values, ...place)) / (STEP * (Math.abs(values[index]) + PART_OF_SIZE * scale)),
      input,
    );
  // An operand that is zero, or nearly so, does not tell on what scale the function varies.
  let scale = size > 1e-100 ? size : 1;
  let noise = noiseAt(scale);
  while (scale < 1 && noise > CLEAR * probe(quotient(f, index, scale), input)) {
    scale = Math.min(1, GROWTH * scale);
    noise = noiseAt(scale);
  }
  const count = input.points.reduce((product, { length }) => product * length, 1);
  const budget = Math.max(noise, negligible) * Math.sqrt(count);
  // The derivative of a function with a kink jumps, and may be of low rank only roughly.
  for (let allowed = tolerance / 2; ; allowed = Math.max(10 * allowed, CLEAR)) {
    try {
      return functionOfOperands(quotient(f, index, scale), input, { budget, tolerance: allowed, cap });
    } catch (error) {
      if (!(error instanceof NotLowRankError && allowed < 0.1)) throw error;
    }
  }
}
