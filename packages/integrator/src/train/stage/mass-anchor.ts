// An operator that conserves mass is singular, so a solve without a time derivative must be told the mass.
// The term −rate·(the mean of capacity·(u − target)) does that, and changes nothing but the zero eigenvalue.
import { multiply } from '@rail/linalg';
import { asColumn, euclideanNorm, project } from '@rail/linalg/internal';
import type { Summand, Train } from '@rail/train';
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
  const means = grid.ones.map(({ data }): AxisFactor | undefined => {
    const unit = asColumn(data.map((root) => root / euclideanNorm(data)));
    return data.length > 1
      ? { name: 'mean', apply: (columns) => multiply(unit, project(unit, columns)) }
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
