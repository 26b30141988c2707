import { MODES } from '@rail/tensor/internal';
import { strToU8 } from 'fflate';
import { csvRow } from './csv.js';
import { countOf, pointsOf, shapeOf, slabs, type Export } from './export.js';
import { selectPlane, type SliceOptions } from './slice.js';
import { axisNamesOf, fieldNameOf, ownModes, type Snapshot } from './snapshot.js';

const LONGEST_NUMBER = '-0.0000012345678901234567'.length;
const ROWS_PER_CHUNK = 1 << 15;

/** One plane of the grid as CSV: a column for each axis and for the field, and a row for each point. */
export function exportSliceCsv(snapshot: Snapshot, options: SliceOptions = {}): Export {
  const { selection } = selectPlane(snapshot, options);
  const count = countOf(selection);
  // A field on x, y and z has all three columns, also in fewer dimensions.
  const isOnXyz = axisNamesOf(snapshot).join('') === 'xyz' && !snapshot.axisNames?.includes(undefined);
  const modes = isOnXyz ? MODES : ownModes(snapshot);
  const header = strToU8(
    csvRow([...modes.map((mode) => axisNamesOf(snapshot)[mode]), fieldNameOf(snapshot)]),
  );
  const [x, y, z] = pointsOf(snapshot, selection).map((points, mode) =>
    Array.from(points, (point) => (modes.some((each) => each === mode) ? `${point},` : '')),
  );
  const axisBytes = (fields: string[]): number => fields.join('').length * (count / fields.length);
  return {
    byteLength: header.length + axisBytes(x) + axisBytes(y) + axisBytes(z) + count * (LONGEST_NUMBER + 1),
    shape: shapeOf(selection),
    *chunks() {
      yield header.slice();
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
