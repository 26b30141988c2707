import type { Output } from '@rail/model';
import { treeOf } from '@rail/model/internal';
import type { Instant } from './space/instant.js';
import { isCostly } from './space/terms.js';

/** An output that still depends on one or two axes. */
export interface Profile {
  readonly name: string;
  /** Its axes in the problem's order, each with the coordinates of its values. */
  readonly axes: readonly { readonly name: string; readonly points: Float64Array }[];
  /** The first axis is the fastest. A value that is not defined is NaN. */
  readonly values: Float64Array;
}

/** The most points along each axis of a profile with one axis, and with two. */
const MOST_POINTS = [Infinity, 512];
/** The same, where each point takes a search or an adaptive integral. */
const MOST_COSTLY_POINTS = [256, 128];

/** At most `count` of the points, evenly picked, with the first and the last. */
function evenlyPicked(points: Float64Array, count: number): Float64Array {
  if (points.length <= count) return points;
  return Float64Array.from(
    { length: count },
    (_, k) => points[Math.round((k * (points.length - 1)) / (count - 1))],
  );
}

export function profileOf<Tensor>(output: Output, instant: Instant<Tensor>): Profile {
  const root = treeOf(output);
  const count = (isCostly(root) ? MOST_COSTLY_POINTS : MOST_POINTS)[root.axes.length - 1];
  const grid = instant.space.grid.map((points) => evenlyPicked(points, count));
  return {
    name: output.name,
    axes: output.axes.map((name, k) => ({ name, points: grid[root.axes[k]].slice() })),
    values: instant.samples(root, grid).data.slice(),
  };
}
