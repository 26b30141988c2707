// How far a field is from another, or from an exact solution.
import {
  errorNorms,
  Solution,
  trainError,
  TrainSolution,
  type ErrorNormOptions,
  type ErrorNorms,
  type Field,
  type TrainField,
} from '@rail/integrator';
import { ComputationError, type FlatMatrix } from '@rail/linalg';
import type { Axis } from '@rail/spectral';
import { sum, Tucker } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { sum as sumOfTrains } from '@rail/train';
import { mappedTrain } from './along-axes.js';
import { isOnTrain, type AnySolution } from './any-solution.js';

/** Columns of values on an axis, at other points. */
type Interpolate = (axis: Axis, columns: FlatMatrix, points: Float64Array) => FlatMatrix;

/** The L² distance by the quadrature of these axes. The fields have the same format. */
export function l2DistanceOn(
  axes: readonly Axis[],
  a: AnySolution,
  b: AnySolution,
  interpolate: Interpolate,
): number {
  if (isOnTrain(a) && isOnTrain(b)) {
    if (String(a.order) !== String(b.order))
      throw new ComputationError('The two runs have their axes in different orders, and cannot be compared.');
    const [first, second] = [a, b].map((field) =>
      mappedTrain(field, (columns, axis, index) => interpolate(axis, columns, axes[index].points)),
    );
    const difference = sumOfTrains([
      [1, first],
      [-1, second],
    ]);
    return new TrainSolution(difference, axes, a.axisNames, a.order).l2Norm();
  }
  const terms = ([a, b] as Solution[]).map(
    ({ core, factors, axes: own }) =>
      new Tucker(
        core,
        perMode((mode) => interpolate(own[mode], factors[mode], axes[mode].points)),
      ),
  );
  return new Solution(
    sum(terms, [1, -1]),
    perMode((mode) => axes[mode]),
  ).l2Norm();
}

/** The error against the exact solution of the field's own problem. On a train only its L² norm is found. */
export function errorOf(
  field: AnySolution,
  exact: Field | TrainField,
  time: number,
  options?: ErrorNormOptions,
): ErrorNorms {
  if (!isOnTrain(field)) return errorNorms(field, exact as Field, time, options);
  return { l1: null, l2: trainError(field, exact as TrainField, time), linf: null };
}
