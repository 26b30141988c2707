// The arrays of one axis. The two versions of a snapshot differ only in their keys.
import { floatsNpy, integerNpy } from './npy-write.js';
import type { Npz, NpzEntry } from './npz.js';
import { GEOMETRIES, type SnapshotAxis } from './snapshot.js';

export type AxisKeys = Readonly<Record<keyof SnapshotAxis, string>>;

/** The keys in version 2. */
export const namedKeys = (axis: string): AxisKeys => ({
  points: `axis.${axis}.points`,
  weights: `axis.${axis}.weights`,
  breaks: `axis.${axis}.breaks`,
  geometry: `axis.${axis}.geometry`,
});

/** A plain axis has neither entry. */
export function layoutEntries({ breaks = [], geometry }: SnapshotAxis, keys: AxisKeys): NpzEntry[] {
  const entries: NpzEntry[] = [];
  if (breaks.length > 0) entries.push([keys.breaks, floatsNpy(Float64Array.from(breaks))]);
  if (geometry) entries.push([keys.geometry, integerNpy(GEOMETRIES.indexOf(geometry))]);
  return entries;
}

/** The local spacing, which is the exact weight on an even periodic axis. */
function spacings(points: Float64Array): Float64Array {
  return points.map((_, i) => {
    const [before, after] = [Math.max(i - 1, 0), Math.min(i + 1, points.length - 1)];
    return after > before ? (points[after] - points[before]) / (after - before) : 1;
  });
}

export function readAxis(npz: Npz, keys: AxisKeys): SnapshotAxis {
  const points = npz.finite(keys.points, 1).data;
  const power = npz.has(keys.geometry) ? npz.scalar(keys.geometry) : 0;
  if (!(power in GEOMETRIES)) throw npz.invalid(`${keys.geometry} is not 0, 1 or 2`);
  return {
    points,
    weights: npz.has(keys.weights) ? npz.finite(keys.weights, 1).data : spacings(points),
    ...(npz.has(keys.breaks) && { breaks: [...npz.finite(keys.breaks, 1).data] }),
    ...(power > 0 && { geometry: GEOMETRIES[power] }),
  };
}
