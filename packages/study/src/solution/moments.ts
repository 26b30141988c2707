import type { TrainSolution } from '@rail/integrator';
import { ComputationError, FlatMatrix } from '@rail/linalg';
import { project } from '@rail/linalg/internal';
import { moments } from '@rail/lomac';
import { contract, entry } from '@rail/train';
import { mappedTrain } from './along-axes.js';
import { isOnTrain, type AnySolution } from './any-solution.js';

/** The first moments of a field u, about the origin. On many axes one may pass 1e308, and is then NaN. */
export interface Moments {
  /** ∫u */
  readonly mass: number;
  /** ∫x u, for each axis. */
  readonly momentum: readonly number[];
  /** ∫|x|²u/2 */
  readonly energy: number;
}

function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

function trainMoments(field: TrainSolution): Moments {
  const powers = mappedTrain(field, (columns, { n, points, weights }) =>
    project(
      FlatMatrix.tabulate(n, 3, (i, power) => weights[i] * points[i] ** power),
      columns,
    ),
  );
  const moment = (axis: number, power: number): number => {
    const index = field.order.map((each) => (each === axis ? power : 0));
    try {
      return entry(powers, index);
    } catch (error) {
      if (error instanceof ComputationError) return NaN;
      throw error;
    }
  };
  return {
    mass: moment(0, 0),
    momentum: field.axes.map((_, axis) => moment(axis, 1)),
    energy: total(field.axes.map((_, axis) => moment(axis, 2))) / 2,
  };
}

/** The mass, momentum and energy of a field, by its axes' quadrature. */
export function momentsOf(field: AnySolution): Moments {
  return isOnTrain(field) ? trainMoments(field) : moments(field, field.axes);
}

/** The L² norm of a field's mean, with its sign. `mass` spares the work if it is known. */
export function levelOf(field: AnySolution, mass?: number): number {
  const roots = field.axes.map(({ weights }) => Math.sqrt(total(weights)));
  if (!isOnTrain(field)) return (mass ?? momentsOf(field).mass) / (roots[0] * roots[1] * roots[2]);
  // The volume and the mass may be out of range where their quotient is not.
  const vectors = field.order.map((axis) => field.axes[axis].weights.map((weight) => weight / roots[axis]));
  return entry(contract(field.train, vectors), [0]);
}
