// An operator that conserves mass is singular, so a solve without a time derivative must be told the mass.
// The term −rate·(the mean of capacity·(u − target)) does that, and changes nothing but the zero eigenvalue.
import { multiply } from '@rail/linalg';
import { asColumn, dot, euclideanNorm, project } from '@rail/linalg/internal';
import { leverages } from '@rail/tensor/internal';
import { norm, type Summand, type Train } from '@rail/train';
import { weightedFibres } from '@rail/train/internal';
import { composed, type AxisFactor } from '../../operator/kronecker.js';
import type { AxisGrid } from '../../space/grid.js';
import { applied, mapFactors, scaledOperator, type LinearOperator } from '../operator/linear-operator.js';
import { compacted, massOf, onesOn, scaledSum, type Sum } from '../space/sums.js';

export interface TrainAnchor {
  readonly operator: LinearOperator;
  readonly load: Sum;
}

export function trainAnchor(
  grid: AxisGrid,
  capacity: LinearOperator,
  target: Train | undefined,
  rate: number,
): TrainAnchor {
  // In many dimensions a constant is far from any density, so the term has the shape of the target instead.
  const spreads =
    target && norm(target) > 0
      ? weightedFibres(target).map((fibres) => leverages(fibres).map(Math.sqrt))
      : [];
  const means = grid.ones.map((ones, mode): AxisFactor | undefined => {
    const shape = spreads[mode] ?? ones.data;
    const mass = dot(shape, ones.data);
    const unit = asColumn(shape.map((value) => value / mass));
    return ones.rows > 1
      ? { name: 'mean', apply: (columns) => multiply(unit, project(ones, columns)) }
      : undefined;
  });
  const mean = mapFactors(capacity, means.length, (factor, mode) => composed(means[mode], factor));
  return {
    operator: scaledOperator(-rate, mean),
    load: target ? compacted(scaledSum(rate, applied(mean, [[1, target]]))) : [],
  };
}

/** The sum less its mean. A field without a time derivative has a solution only for such sources. */
export function withoutMean(grid: AxisGrid, sum: Sum): Summand[] {
  const mean = grid.ones.reduce((part, { data }) => part / euclideanNorm(data) ** 2, massOf(grid, sum));
  return mean === 0 ? [...sum] : [...sum, [-mean, onesOn(grid)]];
}
