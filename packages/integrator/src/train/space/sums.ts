// Linear combinations of trains that are not yet added up. An empty one is zero.
import type { FlatMatrix } from '@rail/linalg';
import {
  contract,
  entry,
  outer,
  truncateSum,
  type Summand,
  type Train,
  type TruncateOptions,
} from '@rail/train';
import type { AxisGrid } from '../../space/grid.js';
import { mapFibres } from './map-cores.js';

export type Sum = readonly Summand[];

export const scaledSum = (scale: number, sum: Sum): Summand[] =>
  sum.map(([weight, train]) => [scale * weight, train]);

export const zeroOn = ({ ones }: AxisGrid): Train => outer(ones.map(({ rows }) => new Float64Array(rows)));

/** The constant 1 on the unknowns. */
export const onesOn = ({ ones }: AxisGrid): Train => outer(ones.map(({ data }) => data));

/** A sum on the unknowns as one train. Without options, only rounding errors are cut. */
export function totalOn(grid: AxisGrid, sum: Sum, options?: TruncateOptions): Train {
  if (!options && sum.length === 1 && sum[0][0] === 1) return sum[0][1];
  return sum.length > 0 ? truncateSum(sum, options) : zeroOn(grid);
}

/** The same sum with one term at most, so that it is cheap to use many times. */
export const compacted = (sum: Sum): Sum => (sum.length > 1 ? [[1, truncateSum(sum)]] : sum);

export function mapSum(
  sum: Sum,
  mapOf: (mode: number) => ((columns: FlatMatrix) => FlatMatrix) | undefined,
): Summand[] {
  return sum.map(([weight, train]) => [weight, mapFibres(train, mapOf)]);
}

/** The integral of a sum on the unknowns. */
export function massOf({ ones }: AxisGrid, sum: Sum): number {
  const vectors = ones.map(({ data }) => data);
  return sum.reduce((mass, [weight, train]) => mass + weight * entry(contract(train, vectors), [0]), 0);
}

/** From all points to the unknowns. */
export function restricted(grid: AxisGrid, sum: Sum): Summand[] {
  return mapSum(sum, (mode) =>
    grid.hasFixedPoints(mode) ? (columns) => grid.restrict(columns, mode) : undefined,
  );
}

/** From the unknowns to all points, with zeros on the Dirichlet walls. */
export function embedded(grid: AxisGrid, u: Train): Train {
  return mapFibres(u, (mode) =>
    grid.hasFixedPoints(mode) ? (columns) => grid.embed(columns, mode) : undefined,
  );
}
