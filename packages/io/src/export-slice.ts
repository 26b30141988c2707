import { strToU8 } from 'fflate';
import { countOf, pointsOf, shapeOf, slabs, type Export } from './export.js';
import { selectPlane, type SliceOptions } from './slice.js';
import type { Snapshot } from './snapshot.js';

const HEADER = 'x,y,z,u\n';
const LONGEST_NUMBER = '-0.0000012345678901234567'.length;
const ROWS_PER_CHUNK = 1 << 15;

/** One plane of the grid as CSV: the columns x, y, z and u, and a row for each point. */
export function exportSliceCsv(snapshot: Snapshot, options: SliceOptions = {}): Export {
  const { selection } = selectPlane(snapshot, options);
  const count = countOf(selection);
  const [x, y, z] = pointsOf(snapshot, selection).map((points) => Array.from(points, (point) => `${point},`));
  const axisBytes = (fields: string[]): number => fields.join('').length * (count / fields.length);
  return {
    byteLength: HEADER.length + axisBytes(x) + axisBytes(y) + axisBytes(z) + count * (LONGEST_NUMBER + 1),
    shape: shapeOf(selection),
    *chunks() {
      yield strToU8(HEADER);
      let row = 0;
      for (const slab of slabs(snapshot.solution, selection, ROWS_PER_CHUNK)) {
        let text = '';
        for (const value of slab) {
          const line = Math.floor(row / x.length);
          text += `${x[row++ % x.length]}${y[line % y.length]}${z[Math.floor(line / y.length)]}${value}\n`;
        }
        yield strToU8(text);
      }
    },
  };
}
