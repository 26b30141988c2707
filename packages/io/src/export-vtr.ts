import { InputError } from '@rail/linalg';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, perMode } from '@rail/tensor/internal';
import { strToU8 } from 'fflate';
import { concatenate, int64, littleEndian } from './bytes.js';
import {
  coarsen,
  countOf,
  pointsOf,
  shapeOf,
  slabs,
  type Export,
  type ExportOptions,
  type Selection,
} from './export.js';
import { axisNamesOf, fieldNameOf, type Snapshot } from './snapshot.js';

const FOOTER = '\n  </AppendedData>\n</VTKFile>\n';

/** The appended arrays are x, y, z and the fields, each after its length in bytes as a 64-bit integer. */
function header(shape: Triple<number>, axes: Triple<string>, fields: readonly Snapshot[]): string {
  const names = fields.map(fieldNameOf);
  const extent = shape.map((n) => `0 ${n - 1}`).join(' ');
  const lengths = [...shape, ...fields.map(() => shape[0] * shape[1] * shape[2])];
  const array = (name: string, position: number): string => {
    const offset = lengths.slice(0, position).reduce((total, n) => total + 8 + 8 * n, 0);
    return `<DataArray type="Float64" Name="${name}" format="appended" offset="${offset}"/>`;
  };
  return `<?xml version="1.0"?>
<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <RectilinearGrid WholeExtent="${extent}">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${fields[0].time}</DataArray>
    </FieldData>
    <Piece Extent="${extent}">
      <PointData Scalars="${names[0]}">
        ${names.map((name, k) => array(name, 3 + k)).join('\n        ')}
      </PointData>
      <Coordinates>
        ${array(axes[0], 0)}
        ${array(axes[1], 1)}
        ${array(axes[2], 2)}
      </Coordinates>
    </Piece>
  </RectilinearGrid>
  <AppendedData encoding="raw">
    _`;
}

/** The solution as a VTK rectilinear grid for ParaView, with a point array of the field's name, and the snapshot's time. */
export function exportVtr(snapshot: Snapshot, options: ExportOptions = {}): Export {
  return exportVtrFields([snapshot], options);
}

/** {@link exportVtr} with a point array for each field of a system. A field is repeated along an axis that it lacks. */
export function exportVtrFields(fields: readonly Snapshot[], options: ExportOptions = {}): Export {
  if (!Array.isArray(fields) || fields.length === 0)
    throw new InputError('Give a list of one or more fields.');
  const own = fields.map((field) => coarsen(field, options));
  const owners = perMode((mode) =>
    Math.max(
      0,
      fields.findIndex(({ grid }) => grid[mode].points.length > 1),
    ),
  );
  const selection = perMode((mode) => own[owners[mode]][mode]);
  const points = perMode((mode) => pointsOf(fields[owners[mode]], own[owners[mode]])[mode]);
  const axes = perMode((mode) => axisNamesOf(fields[owners[mode]])[mode]);
  const selections = fields.map(({ grid }, k): Selection => {
    const isSingle = perMode((mode) => grid[mode].points.length === 1);
    const taken = pointsOf(fields[k], own[k]);
    const isShared = (mode: Mode): boolean =>
      axisNamesOf(fields[k])[mode] === axes[mode] && String(taken[mode]) === String(points[mode]);
    if (!MODES.every((mode) => isSingle[mode] || isShared(mode)))
      throw new InputError('The fields differ in their axes or points; export them one at a time.');
    return perMode((mode) => (isSingle[mode] ? selection[mode].map(() => 0) : selection[mode]));
  });
  const shape = shapeOf(selection);
  const valueBytes = 8 * countOf(selection);
  const start = [
    strToU8(header(shape, axes, fields)),
    ...points.flatMap((each) => [int64(each.byteLength), littleEndian(each)]),
  ].reduce(concatenate);
  return {
    byteLength: start.length + fields.length * (8 + valueBytes) + FOOTER.length,
    shape,
    *chunks() {
      yield start.slice();
      for (const [k, { solution }] of fields.entries()) {
        yield int64(valueBytes);
        for (const slab of slabs(solution, selections[k])) yield littleEndian(slab);
      }
      yield strToU8(FOOTER);
    },
  };
}
