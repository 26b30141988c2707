import type { Axis } from '@rail/spectral';
import { sampleField, type FieldOnAxes, type Place, type Stations } from './sample-field.js';

/** A field along one axis or two, from wall to wall, at enough points for a picture. */
export interface Cut {
  readonly axes: readonly { readonly name: string; readonly points: Float64Array }[];
  /** The first axis is the fastest. */
  readonly values: Float64Array;
}

/** Even points on each side of a picture. An axis with more points than this needs no interpolation. */
const SIDE = 320;
const MOST_ON_PLANE = 768;

function stationsOf({ from, to, n, points }: Axis, most: number, mark?: number): [Float64Array, Stations] {
  if (n > SIDE) {
    const count = Math.min(n, most);
    const spread = Array.from({ length: count }, (_, i) => Math.round((i * (n - 1)) / (count - 1)));
    // Thinning must not lose the peak that the cut was laid through.
    const marked = mark === undefined ? -1 : points.findIndex((point) => point >= mark);
    const rows = [...new Set(marked < 0 ? spread : [...spread, marked])].sort((a, b) => a - b);
    return [Float64Array.from(rows, (row) => points[row]), { rows }];
  }
  // The axis's own points crowd where it resolves a layer that is thinner than the even spacing.
  const even = Array.from({ length: SIDE + 1 }, (_, i) => (i < SIDE ? from + ((to - from) * i) / SIDE : to));
  const at = Float64Array.from(new Set([...even, ...points])).sort();
  return [at, { at }];
}

/** The slice along the axes `kept` through a place, or without a place the marginal. */
export function cutOf(field: FieldOnAxes, kept: readonly number[], through?: Place): Cut {
  const most = kept.length > 1 ? MOST_ON_PLANE : Infinity;
  const sides = kept.map((index) => stationsOf(field.solution.axes[index], most, through?.[index]));
  const stations = sides.map(([, each]) => each);
  return {
    axes: kept.map((index, k) => ({ name: field.axisNames[index], points: sides[k][0] })),
    values: sampleField(field, kept, stations, through),
  };
}

/** The least and the greatest value of some cuts. */
export function rangeOf(cuts: readonly Pick<Cut, 'values'>[]): [least: number, greatest: number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const { values } of cuts)
    for (const value of values) {
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  return [least, greatest];
}
