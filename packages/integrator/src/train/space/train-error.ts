import { requireFinite } from '@rail/linalg/internal';
import { normOfSum } from '@rail/train';
import { AxisGrid } from '../../space/grid.js';
import type { TrainField } from '../problem/train-problem.js';
import { mapFibres } from './map-cores.js';
import { sampleData } from './train-data.js';
import type { TrainSolution } from './train-solution.js';

const ACCURACY = { tolerance: 1e-10, maxRank: 300 };

/** The L² distance of a solution on a train from a field at a time. */
export function trainError(
  { train, axes, axisNames, order }: TrainSolution,
  exact: TrainField,
  time: number,
): number {
  requireFinite(time, 'The time');
  const grid = new AxisGrid(order.map((index) => axes[index]));
  const data = sampleData(exact, 'The exact solution', {
    ...ACCURACY,
    axisNames: order.map((index) => axisNames[index]),
    points: grid.points,
    axes: [],
    transform: (columns, mode) => grid.weigh(columns, mode),
  });
  return normOfSum([
    [-1, mapFibres(train, (mode) => (columns) => grid.weigh(columns, mode))],
    ...data.at(time),
  ]);
}
