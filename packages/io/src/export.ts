import { requireInteger, requireKnownKeys } from '@rail/linalg/internal';
import type { Triple, Tucker } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { requireSnapshot, type Snapshot } from './snapshot.js';

/** How much of the grid to take. */
export interface ExportOptions {
  /** The most points on an axis. A longer axis keeps every s-th point from the first. Default: all points. */
  readonly maxPoints?: number;
}

/** A file that is computed only as it is read, so that its size can be refused first. */
export interface Export {
  /** The size in bytes: exact for `.npy` and `.vtr`, an upper bound for CSV. */
  readonly byteLength: number;
  /** The number of points written on each axis. */
  readonly shape: Triple<number>;
  /** The file from its start, a few megabytes at a time. */
  chunks(): Generator<Uint8Array, void>;
}

/** The indices taken on each axis. */
export type Selection = Triple<readonly number[]>;

export function coarsen(snapshot: Snapshot, options: ExportOptions, otherKeys: string[] = []): Selection {
  requireSnapshot(snapshot);
  requireKnownKeys(options, ['maxPoints', ...otherKeys], 'the options');
  const { maxPoints = Infinity } = options;
  if (maxPoints !== Infinity) requireInteger(maxPoints, 'maxPoints', 1);
  return perMode((mode) => {
    const n = snapshot.solution.shape[mode];
    const stride = Math.max(1, Math.ceil(n / maxPoints));
    return Array.from({ length: Math.ceil(n / stride) }, (_, i) => i * stride);
  });
}

export function shapeOf(selection: Selection): Triple<number> {
  return perMode((mode) => selection[mode].length);
}

export function countOf([x, y, z]: Selection): number {
  return x.length * y.length * z.length;
}

export function pointsOf({ grid }: Snapshot, selection: Selection): Triple<Float64Array> {
  return perMode((mode) => Float64Array.from(selection[mode], (i) => grid[mode].points[i]));
}

/** The selected values with x running fastest, in pieces of whole lines or planes, about `size` at a time. */
export function* slabs(
  solution: Tucker,
  [x, y, z]: Selection,
  size = 1 << 19,
): Generator<Float64Array, void> {
  const lines = Math.max(1, Math.floor(size / x.length));
  const planes = Math.max(1, Math.floor(lines / y.length));
  for (let k = 0; k < z.length; k += planes) {
    for (let j = 0; j < y.length; j += lines) {
      yield solution.subgrid([x, y.slice(j, j + lines), z.slice(k, k + planes)]).data;
    }
  }
}
