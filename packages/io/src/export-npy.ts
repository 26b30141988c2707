import { littleEndian } from './bytes.js';
import { coarsen, countOf, shapeOf, slabs, type Export, type ExportOptions } from './export.js';
import { writeNpyHeader } from './npy-header.js';
import type { Snapshot } from './snapshot.js';

/** The solution as a dense float64 `.npy` file, in which `u[i, j, k]` is the value at (xᵢ, yⱼ, zₖ). */
export function exportNpy(snapshot: Snapshot, options: ExportOptions = {}): Export {
  const selection = coarsen(snapshot, options);
  const shape = shapeOf(selection);
  const header = writeNpyHeader('<f8', shape);
  return {
    byteLength: header.length + 8 * countOf(selection),
    shape,
    *chunks() {
      yield header.slice();
      for (const slab of slabs(snapshot.solution, selection)) yield littleEndian(slab);
    },
  };
}
