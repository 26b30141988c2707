import { InputError, type FlatMatrix } from '@rail/linalg';
import { asColumn } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { hosvd, NotLowRankError, type Mode, type Triple } from '@rail/tensor';
import {
  cappedCross,
  entrySampler,
  MODE_NAMES,
  orthonormalParts,
  perMode,
  type TuckerParts,
} from '@rail/tensor/internal';
import { atPoint, rounded } from '../errors.js';
import { amplitudeOf, leavesOf, notFinite, type Leaf } from '../problem/field-leaves.js';
import type { Field, LineFunction, PointFunction } from '../problem/field.js';
import type { GridShape } from '../problem/on-grid.js';
import type { MarkedShape } from '../problem/patch.js';
import type { Role } from '../problem/role.js';
import { ignoresTime } from '../problem/steadiness.js';
import { cachedInTime } from './cached-in-time.js';
import { projectedLine } from './project-line.js';
import { projectedPatch } from './project-patch.js';
import { mapFactors, type Term } from './term.js';

/** Where and how closely a field is sampled. */
export interface Sampling {
  readonly points: Triple<Float64Array>;
  /** The axes of the points. Along one that is given, what has breaks is projected. Default: all is sampled. */
  readonly axes?: Triple<Axis | undefined>;
  /** Default: data. */
  readonly role?: Role;
  readonly tolerance: number;
  readonly maxRank: number;
  /** Whether the field is needed at one time only, which is worth the finer scan. */
  readonly once?: boolean;
  /** Applied to each factor of point values, once for a steady factor. Default: none. */
  readonly transform?: (factor: FlatMatrix, mode: Mode) => FlatMatrix;
}

/** How one factor of a field's term varies: not at all, along its axis alone, or with time too. */
export type Variation = 'uniform' | 'steady' | 'moving';

export interface FieldTerm extends Term {
  readonly variation: Triple<Variation>;
}

/** A field's point values as a sum of terms. Each has orthonormal factors or is of rank one. */
export interface SampledField {
  readonly isZero: boolean;
  readonly isSteady: boolean;
  at(time: number): FieldTerm[];
}

interface SampledShape {
  readonly variation: Triple<Variation>;
  at(time: number): TuckerParts;
}

const FINE_SCAN = 128;
const COARSE_SCAN = 48;

/** The point values of a line, or of 1. Where the axis is given, a line with breaks is projected. */
export function lineValues(
  line: LineFunction | undefined,
  name: string,
  { points, axis, axisName, role }: { points: Float64Array; axis?: Axis; axisName: string; role: Role },
  time: number,
): Float64Array {
  const valueAt = (x: number): number => {
    const value = line ? line(x, time) : 1;
    if (Number.isFinite(value)) return value;
    throw notFinite(name, value, `${axisName} = ${rounded(x)}, t = ${rounded(time)}`);
  };
  return (line && axis && projectedLine(line, valueAt, axis, role, time)) ?? points.map(valueAt);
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

/** Undefined unless the function is a patch that the grid's own points would not do justice to. */
function samplePatch(shape: MarkedShape, name: string, sampling: Sampling): TuckerParts | undefined {
  const { points, axes, role = 'data', tolerance } = sampling;
  if (!shape.box || !axes) return undefined;
  const entriesOn = (places: Triple<Float64Array>): ReturnType<typeof checkedEntries> =>
    checkedEntries(shape, name, places, 0);
  const parts = projectedPatch(entriesOn, shape.box, { points, axes }, shape.role ?? role, tolerance);
  if (parts) requireLowRank(parts, name, sampling);
  return parts;
}

function sampleWhole(
  shape: GridShape,
  name: string,
  sampling: Sampling,
  time: number,
): TuckerParts | undefined {
  const values = shape.onGrid?.(sampling, time);
  const parts = values && hosvd(values, { tolerance: sampling.tolerance });
  if (parts) requireLowRank(parts, name, sampling);
  return parts;
}

function requireLowRank({ core }: TuckerParts, name: string, { tolerance, maxRank }: Sampling): void {
  if (Math.max(...core.shape) <= maxRank) return;
  throw new NotLowRankError(
    `${name} is not of low rank: rank ${maxRank} does not hold it to ${rounded(tolerance, 2)}. Smooth it, or loosen the tolerance.`,
  );
}

export function sampleShape(shape: Leaf['shape'], name: string, sampling: Sampling): SampledShape {
  const { points, axes, role = 'data', tolerance, maxRank, transform = (factor) => factor } = sampling;
  const sizes = perMode((mode) => points[mode].length);
  if (typeof shape === 'function') {
    const steady = ignoresTime(shape, 3);
    const settings = { tolerance, maxRank, scan: steady || sampling.once ? FINE_SCAN : COARSE_SCAN };
    const approximate = (time: number): TuckerParts =>
      samplePatch(shape, name, sampling) ??
      sampleWhole(shape, name, sampling, time) ??
      cappedCross(entrySampler(sizes, checkedEntries(shape, name, points, time)), settings);
    return {
      variation: perMode(() => (steady ? 'steady' : 'moving')),
      at: cachedInTime(steady, (time) =>
        mapFactors(
          namingData(name, () => approximate(time)),
          transform,
        ),
      ),
    };
  }
  if ('lines' in shape) {
    const lines = perMode((mode) => shape.lines[MODE_NAMES[mode]]);
    const steady = lines.map((line) => !line || ignoresTime(line, 1));
    const factors = perMode((mode) =>
      cachedInTime(steady[mode], (time) => {
        const along = { points: points[mode], axis: axes?.[mode], axisName: MODE_NAMES[mode], role };
        return transform(asColumn(lineValues(lines[mode], name, along, time)), mode);
      }),
    );
    const core = { shape: perMode(() => 1), data: Float64Array.of(1) };
    return {
      variation: perMode((mode) => (!lines[mode] ? 'uniform' : steady[mode] ? 'steady' : 'moving')),
      at: (time) => ({ core, factors: perMode((mode) => factors[mode](time)) }),
    };
  }
  if (String(shape.shape) !== String(sizes)) {
    throw new InputError(
      `${name} is ${shape.shape.join('×')}, but the grid is ${sizes.join('×')}; give data of the grid's size.`,
    );
  }
  const parts = 'core' in shape ? orthonormalParts(shape) : hosvd(shape, { tolerance });
  requireLowRank(parts, name, sampling);
  const transformed = mapFactors(parts, transform);
  return { variation: perMode(() => 'steady'), at: () => transformed };
}

/** Each term is approximated alone, so that a faint one is not lost beside a strong one. */
export function sampleField(field: Field, name: string, sampling: Sampling): SampledField {
  const leaves = leavesOf(field, name);
  const shapes = leaves.map((leaf) => sampleShape(leaf.shape, name, sampling));
  return {
    isZero: leaves.length === 0,
    isSteady:
      shapes.every((shape) => !shape.variation.includes('moving')) &&
      leaves.every((leaf) => leaf.amplitudes.every(Number.isFinite)),
    at: (time) =>
      leaves.map((leaf, i) => {
        const { core, factors } = shapes[i].at(time);
        return { core, factors, weight: amplitudeOf(leaf, name, time), variation: shapes[i].variation };
      }),
  };
}
