// Solutions and grids as plain data, which pass between workers without a copy.
import type { SnapshotAxis } from '@rail/io';
import type { Triple } from '@rail/tensor';
import { perMode, type FieldBox, type Range } from './space.js';

export interface PackedAxis extends SnapshotAxis {
  readonly range: Range;
  /** How values between the points are found. */
  readonly kind: 'fourier' | 'legendre' | 'local';
}

/** The grid of one field. An axis that the field lacks has one point. */
export interface PackedGrid extends Pick<FieldBox, 'field' | 'axisNames'> {
  readonly axes: Triple<PackedAxis>;
}

export const boxOf = ({ field, axisNames, axes }: PackedGrid): FieldBox => ({
  field,
  axisNames,
  hasRadius: axes.some(({ geometry }) => geometry !== undefined),
  ranges: perMode((mode) => axes[mode].range),
  n: perMode((mode) => axes[mode].points.length),
});

export interface PackedTucker {
  readonly rank: Triple<number>;
  readonly core: Float64Array;
  readonly factors: Triple<Float64Array>;
}

export const buffersOfTucker = ({ core, factors }: PackedTucker): ArrayBuffer[] =>
  [core, ...factors].map((array) => array.buffer as ArrayBuffer);

export const buffersOfGrid = ({ axes }: PackedGrid): ArrayBuffer[] =>
  axes.flatMap(({ points, weights }) => [points.buffer, weights.buffer] as ArrayBuffer[]);

/** The size of a Tucker tensor in float64. */
export function tuckerBytes(n: Triple<number>, rank: Triple<number>): number {
  return 8 * (rank[0] * rank[1] * rank[2] + n[0] * rank[0] + n[1] * rank[1] + n[2] * rank[2]);
}
