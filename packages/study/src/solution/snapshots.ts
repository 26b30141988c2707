// Fields as they are stored, and the marginals and slices of those.
import { mapFibres, tuckerOf } from '@rail/integrator/internal';
import { axisNamesOf, isTrainSnapshot, type AnySnapshot, type Snapshot, type SnapshotAxis } from '@rail/io';
import { nearestPoint } from '@rail/io/internal';
import type { FlatMatrix } from '@rail/linalg';
import { asColumn, project, takeRows } from '@rail/linalg/internal';
import { axisOfSnapshot } from '@rail/model/internal';
import type { Tucker } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { Train } from '@rail/train';
import { interpolantOf } from '../outputs/space/interpolation.js';
import type { Simulation } from '../simulation/simulation.js';
import { isOnTrain, type AnySolution } from './any-solution.js';
import { reducedTucker, requireView, type Coordinates } from './view.js';

/** A stored field on up to three of its axes. */
export interface SnapshotView extends Snapshot {
  /** Where axes are fixed. */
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

/** Makes one row of the columns along an axis. */
type Reduce = (columns: FlatMatrix) => FlatMatrix;

/** `reductions` has one for each axis that is not kept. */
function reduced(
  snapshot: AnySnapshot,
  kept: readonly number[],
  reductions: readonly (Reduce | undefined)[],
): Tucker {
  if (!isTrainSnapshot(snapshot))
    return reducedTucker(snapshot.solution, kept, (factor, mode) => reductions[mode]?.(factor) ?? factor);
  const { cores, order } = snapshot;
  return tuckerOf(
    mapFibres(new Train(cores), (mode) => reductions[order[mode]]),
    kept.map((axis) => order.indexOf(axis)),
  );
}

/** An axis of a kind that rail has is interpolated as in its run. Any other is fixed at its nearest point. */
function fixedAt(stored: SnapshotAxis, name: string, x: number): { place: number; reduce: Reduce } {
  const row = nearestPoint(stored.points, x, name);
  const axis = stored.points.length > 1 ? axisOfSnapshot(stored) : undefined;
  if (!axis) return { place: stored.points[row], reduce: (columns) => takeRows(columns, [row]) };
  const place = axis.walls ? Math.min(axis.to, Math.max(axis.from, x)) : x;
  return { place, reduce: (columns) => interpolantOf(axis, columns)(Float64Array.of(place)) };
}

/** As {@link viewOf}, for a stored field. */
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
  const reductions = grid.map((axis, index): Reduce | undefined => {
    const name = names[index];
    if (kept.includes(name)) return undefined;
    if (!Object.hasOwn(at, name)) {
      if (axis.points.length > 1 || axis.weights[0] !== 1) integrated.push(name);
      return (columns) => project(asColumn(axis.weights), columns);
    }
    const { place, reduce } = fixedAt(axis, name, at[name]);
    fixed.push([name, place]);
    return reduce;
  });
  return {
    time,
    field,
    solution: reduced(snapshot, modes, reductions),
    grid: perMode((place) => grid[modes[place]] ?? NO_AXIS),
    axisNames: perMode((place) => kept[place]),
    at: Object.fromEntries(fixed),
    integrated,
  };
}
