import { Solution, TrainSolution } from '@rail/integrator';
import { isTrainSnapshot, type AnySnapshot, type TrainSnapshot } from '@rail/io';
import { Train } from '@rail/train';
import { bestEntry } from '@rail/train/internal';
import { isOnTrain, type AnySolution } from '../solution/any-solution.js';
import type { Coordinates } from '../solution/view.js';

/** A stored field on the axes of a run's field, which can interpolate it. Undefined if it is on another grid. */
export function onAxesOf(like: AnySolution, stored: AnySnapshot): AnySolution | undefined {
  if (String(stored.grid.map(({ points }) => points.length)) !== String(like.shape)) return undefined;
  if (isTrainSnapshot(stored))
    return new TrainSolution(new Train(stored.cores), like.axes, stored.axisNames, stored.order);
  return isOnTrain(like) ? undefined : new Solution(stored.solution, like.axes);
}

/** The grid point where a stored train is largest in size, as far as a search finds it. */
export function peakOfSnapshot({ cores, order, grid, axisNames }: TrainSnapshot): Coordinates {
  const { index } = bestEntry([new Train(cores)], ([entries]) => entries.map(Math.abs), 1);
  return Object.fromEntries(order.map((axis, core) => [axisNames[axis], grid[axis].points[index[core]]]));
}
