import { InputError } from '@rail/linalg';
import { describe, requireFinite } from '@rail/linalg/internal';
import type { Mode } from '@rail/tensor';
import { MODE_NAMES, MODES, OTHER_MODES, replaceMode, requireIndex } from '@rail/tensor/internal';
import { coarsen, pointsOf, type ExportOptions, type Selection } from './export.js';
import { axisNamesOf, type Snapshot } from './snapshot.js';

/** Which plane of the grid to take. */
export interface SliceOptions extends ExportOptions {
  /**
   * The axis that is held fixed: x is the first and z the third, whatever their `axisNames`.
   * Default: the last axis that has one point, or else z.
   */
  readonly axis?: 'x' | 'y' | 'z';
  /** The plane is the one nearest to this coordinate. Default: the middle plane. */
  readonly at?: number;
  /** The plane's index, in place of `at`. */
  readonly index?: number;
}

/** One plane of a snapshot, in the form that `@rail/plot` draws. */
export interface SnapshotSlice {
  /** The axis that is held fixed. */
  readonly axis: 'x' | 'y' | 'z';
  /** The plane's coordinate on that axis. */
  readonly at: number;
  /** The points of the first remaining axis, which `xLabel` names. */
  readonly x: Float64Array;
  readonly xLabel: string;
  /** The points of the second remaining axis, which `yLabel` names. */
  readonly y: Float64Array;
  readonly yLabel: string;
  /** The value at (x[i], y[j]) is at i + j·x.length. */
  readonly values: Float64Array;
}

/** The index of the point that is nearest to a coordinate. Throws if that is outside the grid. `axis` names it. */
export function nearestPoint(points: Float64Array, at: number, axis: string): number {
  requireFinite(at, `The slice's ${axis}`);
  const n = points.length;
  if (n === 1) return 0;
  // A box may reach one spacing past its outer points, as a periodic one does.
  const margin = 1.001 * Math.max(points[1] - points[0], points[n - 1] - points[n - 2]);
  if (at < points[0] - margin || at > points[n - 1] + margin) {
    throw new InputError(
      `${axis} = ${at} is outside the grid; give a value from ${points[0]} to ${points[n - 1]}.`,
    );
  }
  return points.reduce(
    (best, point, i) => (Math.abs(point - at) < Math.abs(points[best] - at) ? i : best),
    0,
  );
}

export function selectPlane(snapshot: Snapshot, options: SliceOptions): { mode: Mode; selection: Selection } {
  const whole = coarsen(snapshot, options, ['axis', 'at', 'index']);
  const { shape } = snapshot.solution;
  const { axis = MODE_NAMES[shape.lastIndexOf(1)] ?? 'z', at, index } = options;
  const mode = MODES.find((each) => MODE_NAMES[each] === axis);
  if (mode === undefined)
    throw new InputError(`The slice's axis is ${describe(axis)}; give "x", "y" or "z".`);
  if (at !== undefined && index !== undefined) {
    throw new InputError('The slice has both a coordinate and an index; give one of them.');
  }
  const plane =
    at === undefined
      ? (index ?? shape[mode] >> 1)
      : nearestPoint(snapshot.grid[mode].points, at, axisNamesOf(snapshot)[mode]);
  requireIndex(plane, mode, shape);
  return { mode, selection: replaceMode(whole, mode, [plane]) };
}

/** The values on one plane of the grid. Throws if the plane is outside it. */
export function sliceSnapshot(snapshot: Snapshot, options: SliceOptions = {}): SnapshotSlice {
  const { mode, selection } = selectPlane(snapshot, options);
  const points = pointsOf(snapshot, selection);
  const [first, second] = OTHER_MODES[mode];
  return {
    axis: MODE_NAMES[mode],
    at: points[mode][0],
    x: points[first],
    xLabel: axisNamesOf(snapshot)[first],
    y: points[second],
    yLabel: axisNamesOf(snapshot)[second],
    values: snapshot.solution.subgrid(selection).data.slice(),
  };
}
