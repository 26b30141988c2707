// Fields as they are stored, and the marginals and slices of those.
import { tuckerOf } from '@rail/integrator/internal';
import {
  axisNamesOf,
  isTrainSnapshot,
  nearestPoint,
  type AnySnapshot,
  type Snapshot,
  type SnapshotAxis,
} from '@rail/io';
import { asColumn, project } from '@rail/linalg/internal';
import type { Tucker } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { contract, Train } from '@rail/train';
import type { Simulation } from '../simulation/simulation.js';
import { isOnTrain, type AnySolution } from './any-solution.js';
import { reducedTucker, requireView, type Coordinates } from './view.js';

/** A stored field on up to three of its axes. */
export interface SnapshotView extends Snapshot {
  /** The grid's points at which axes are fixed. */
  readonly at: Coordinates;
  /** The axes that are integrated over. */
  readonly integrated: readonly string[];
}

const NO_AXIS: SnapshotAxis = { points: Float64Array.of(0), weights: Float64Array.of(1) };

/** Every field at the current step, as `writeSnapshotFields` of @rail/io takes them. */
export function snapshotsOf({ step, axisNames }: Simulation): (AnySnapshot & { readonly field: string })[] {
  return Object.entries<AnySolution>(step.fields).map(([field, solution]) => {
    const shared = { time: step.time, field };
    return isOnTrain(solution)
      ? { ...shared, cores: solution.train.cores, grid: solution.axes, axisNames, order: solution.order }
      : { ...shared, solution, grid: solution.axes, axisNames: perMode((mode) => axisNames[mode]) };
  });
}

/** `vectors` has one for each axis that is not kept, which it is summed against. */
function reduced(
  snapshot: AnySnapshot,
  kept: readonly number[],
  vectors: readonly (Float64Array | undefined)[],
): Tucker {
  if (!isTrainSnapshot(snapshot))
    return reducedTucker(snapshot.solution, kept, (factor, mode) =>
      project(asColumn(vectors[mode] as Float64Array), factor),
    );
  const { cores, order } = snapshot;
  const remaining = order.filter((axis) => kept.includes(axis));
  return tuckerOf(
    contract(
      new Train(cores),
      order.map((axis) => vectors[axis]),
    ),
    kept.map((axis) => remaining.indexOf(axis)),
  );
}

/** As {@link viewOf}, for a stored field. It holds only point values, so `at` takes the grid's nearest points. */
export function viewOfSnapshot(
  snapshot: AnySnapshot,
  kept: readonly string[],
  at: Coordinates = {},
): SnapshotView {
  const { time, field, grid } = snapshot;
  const names = isTrainSnapshot(snapshot) ? snapshot.axisNames : axisNamesOf(snapshot);
  requireView(names, kept, at);
  const modes = kept.map((name) => names.indexOf(name));
  const fixed: [string, number][] = [];
  const integrated: string[] = [];
  const vectors = grid.map(({ points, weights }, axis) => {
    const name = names[axis];
    if (kept.includes(name)) return undefined;
    if (!Object.hasOwn(at, name)) {
      if (points.length > 1 || weights[0] !== 1) integrated.push(name);
      return weights;
    }
    const index = nearestPoint(points, at[name], name);
    fixed.push([name, points[index]]);
    return new Float64Array(points.length).fill(1, index, index + 1);
  });
  return {
    time,
    field,
    solution: reduced(snapshot, modes, vectors),
    grid: perMode((place) => grid[modes[place]] ?? NO_AXIS),
    axisNames: perMode((place) => kept[place]),
    at: Object.fromEntries(fixed),
    integrated,
  };
}
