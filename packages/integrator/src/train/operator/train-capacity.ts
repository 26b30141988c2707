import { DataError, rounded } from '../../errors.js';
import { peakOf } from '../space/peak.js';
import { inTime, type InTime } from '../space/train-data.js';
import type { LinearOperator } from './linear-operator.js';
import { coefficientTrain, varyingSizes } from './train-coefficients.js';
import { TrainOperandMap } from './train-operand.js';
import type { TrainTermSpace } from './train-term-space.js';

/** Multiplication by the factor on u_t on all points, and about that factor's least value. */
export interface TrainCapacity {
  readonly operator: LinearOperator;
  readonly least: number;
}

/** Nothing where the capacity is 1, or 0. It throws where the capacity is not positive. */
export function trainCapacity(space: TrainTermSpace): InTime<TrainCapacity> | undefined {
  const { capacity = 1 } = space.field.problem;
  if (capacity === 1 || capacity === 0) return undefined;
  const name = `The capacity of ${space.field.name}`;
  const placed = space.place({ coefficient: capacity }, name, name);
  const map = new TrainOperandMap(space, placed, {});
  return inTime(placed.coefficient.isSteady, (time) => {
    const products = placed.coefficient.at(time);
    const least = -peakOf(coefficientTrain(products, varyingSizes(products, placed.nodes)), -1);
    if (least > 0) return { operator: map.operator(products, time), least };
    throw new DataError(
      `${name} falls to ${rounded(least)} at t = ${rounded(time)}; make it positive everywhere, or give the number 0 for an equation without a time derivative.`,
    );
  });
}
