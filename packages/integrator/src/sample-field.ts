import { InputError, type FlatMatrix } from '@rail/linalg';
import { asColumn } from '@rail/linalg/internal';
import { hosvd, NotLowRankError, type Mode, type Triple } from '@rail/tensor';
import {
  cappedCross,
  entrySampler,
  MODE_NAMES,
  orthonormalParts,
  perMode,
  type TuckerParts,
} from '@rail/tensor/internal';
import { atPoint, rounded } from './errors.js';
import { amplitudeOf, leavesOf, notFinite, type Leaf } from './field-leaves.js';
import type { Field, LineFunction, PointFunction } from './field.js';
import { cachedInTime, isSteady } from './steadiness.js';
import { asTerm, type Term } from './term.js';

/** Where and how closely a field is sampled. */
export interface Sampling {
  readonly points: Triple<Float64Array>;
  readonly tolerance: number;
  readonly maxRank: number;
  /** Whether the field is needed at one time only, which is worth the finer scan. */
  readonly once?: boolean;
}

/** A field's point values as a sum of terms. Each has orthonormal factors or is of rank one. */
export interface SampledField {
  readonly isZero: boolean;
  readonly isSteady: boolean;
  at(time: number): Term[];
}

interface SampledShape {
  readonly isSteady: boolean;
  at(time: number): TuckerParts;
}

const FINE_SCAN = 128;
const COARSE_SCAN = 48;

/** The factors that are all ones, by which nothing needs to be multiplied. */
export const unitFactors = new WeakSet<FlatMatrix>();

function sampleLine(
  line: LineFunction | undefined,
  name: string,
  points: Float64Array,
  mode: Mode,
  time: number,
): FlatMatrix {
  const factor = asColumn(
    points.map((x) => {
      const value = line ? line(x, time) : 1;
      if (Number.isFinite(value)) return value;
      throw notFinite(name, value, `${MODE_NAMES[mode]} = ${rounded(x)}, t = ${rounded(time)}`);
    }),
  );
  if (!line) unitFactors.add(factor);
  return factor;
}

/** The function's entries at one time, by index. */
export function checkedEntries(
  f: PointFunction,
  name: string,
  [x, y, z]: Triple<Float64Array>,
  time: number,
): (i: number, j: number, k: number) => number {
  return (i, j, k) => {
    const value = f(x[i], y[j], z[k], time);
    if (Number.isFinite(value)) return value;
    throw notFinite(name, value, `${atPoint(x[i], y[j], z[k])}, t = ${rounded(time)}`);
  };
}

/** Says which data a cross approximation failed on. */
export function namingData<T>(name: string, approximate: () => T): T {
  try {
    return approximate();
  } catch (error) {
    throw error instanceof NotLowRankError
      ? new NotLowRankError(error.message.replace('The data', name))
      : error;
  }
}

export function sampleShape(shape: Leaf['shape'], name: string, sampling: Sampling): SampledShape {
  const { points, tolerance, maxRank } = sampling;
  const sizes = perMode((mode) => points[mode].length);
  if (typeof shape === 'function') {
    const steady = isSteady(shape, points);
    const settings = { tolerance, maxRank, scan: steady || sampling.once ? FINE_SCAN : COARSE_SCAN };
    const approximate = (time: number): TuckerParts =>
      cappedCross(entrySampler(sizes, checkedEntries(shape, name, points, time)), settings);
    return {
      isSteady: steady,
      at: cachedInTime(steady, (time) => namingData(name, () => approximate(time))),
    };
  }
  if ('lines' in shape) {
    const lines = perMode((mode) => shape.lines[MODE_NAMES[mode]]);
    const steady = lines.map((line, mode) => !line || isSteady(line, [points[mode]]));
    const factors = perMode((mode) =>
      cachedInTime(steady[mode], (time) => sampleLine(lines[mode], name, points[mode], mode, time)),
    );
    const core = { shape: perMode(() => 1), data: Float64Array.of(1) };
    return {
      isSteady: steady.every(Boolean),
      at: (time) => ({ core, factors: perMode((mode) => factors[mode](time)) }),
    };
  }
  if (String(shape.shape) !== String(sizes)) {
    throw new InputError(
      `${name} is ${shape.shape.join('×')}, but the grid is ${sizes.join('×')}; give data of the grid's size.`,
    );
  }
  const parts = 'core' in shape ? orthonormalParts(shape) : hosvd(shape, { tolerance });
  if (Math.max(...parts.core.shape) > maxRank) {
    throw new NotLowRankError(
      `${name} is not of low rank: rank ${maxRank} does not hold it to ${rounded(tolerance, 2)}. Smooth it, or loosen the tolerance.`,
    );
  }
  return { isSteady: true, at: () => parts };
}

/** Each term is approximated alone, so that a faint one is not lost beside a strong one. */
export function sampleField(field: Field, name: string, sampling: Sampling): SampledField {
  const leaves = leavesOf(field, name);
  const shapes = leaves.map((leaf) => sampleShape(leaf.shape, name, sampling));
  return {
    isZero: leaves.length === 0,
    isSteady:
      shapes.every((shape) => shape.isSteady) &&
      leaves.every((leaf) => leaf.amplitudes.every(Number.isFinite)),
    at: (time) => leaves.map((leaf, i) => asTerm(shapes[i].at(time), amplitudeOf(leaf, name, time))),
  };
}
