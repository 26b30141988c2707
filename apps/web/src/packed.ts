// Solutions and grids as plain data, which pass between workers without a copy.
import type { SnapshotAxis, SnapshotCore } from '@rail/io';
import type { Triple } from '@rail/tensor';
import type { Domain, Range } from './space.js';

export interface PackedAxis extends SnapshotAxis {
  readonly range: Range;
  /** How values between the points are found. */
  readonly kind: 'fourier' | 'legendre' | 'local';
}

/** The grid of one field. An axis that the field lacks has one point. */
export interface PackedGrid extends Pick<Domain, 'field' | 'axisNames' | 'order'> {
  readonly axes: readonly PackedAxis[];
}

export const domainOf = ({ field, axisNames, order, axes }: PackedGrid): Domain => ({
  field,
  axisNames,
  order,
  ranges: axes.map(({ range }) => range),
  n: axes.map(({ points }) => points.length),
});

export interface PackedTucker {
  readonly rank: Triple<number>;
  readonly core: Float64Array;
  readonly factors: Triple<Float64Array>;
}

export interface PackedTrain {
  readonly cores: readonly SnapshotCore[];
}

export type PackedSolution = PackedTucker | PackedTrain;

export function buffersOfSolution(solution: PackedSolution): ArrayBuffer[] {
  const arrays =
    'cores' in solution ? solution.cores.map(({ data }) => data) : [solution.core, ...solution.factors];
  return arrays.map((array) => array.buffer as ArrayBuffer);
}

export const buffersOfGrid = ({ axes }: PackedGrid): ArrayBuffer[] =>
  axes.flatMap(({ points, weights }) => [points.buffer, weights.buffer] as ArrayBuffer[]);

/** The size of a solution of this rank in float64. */
export function solutionBytes({ n, order }: Domain, rank: readonly number[]): number {
  const sizes = order
    ? order.map((axis, k) => (rank[k - 1] ?? 1) * n[axis] * (rank[k] ?? 1))
    : [rank[0] * rank[1] * rank[2], ...n.map((size, mode) => size * rank[mode])];
  return 8 * sizes.reduce((sum, size) => sum + size);
}
