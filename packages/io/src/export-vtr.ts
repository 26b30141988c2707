import type { Triple } from '@rail/tensor';
import { strToU8 } from 'fflate';
import { concatenate, int64, littleEndian } from './bytes.js';
import { coarsen, countOf, pointsOf, shapeOf, slabs, type Export, type ExportOptions } from './export.js';
import { axisNamesOf, fieldNameOf, type Snapshot } from './snapshot.js';

const FOOTER = '\n  </AppendedData>\n</VTKFile>\n';

/** The appended arrays are x, y, z and u, each after its length in bytes as a 64-bit integer. */
function header(shape: Triple<number>, snapshot: Snapshot): string {
  const [field, axes] = [fieldNameOf(snapshot), axisNamesOf(snapshot)];
  const extent = shape.map((n) => `0 ${n - 1}`).join(' ');
  const array = (name: string, position: number): string => {
    const offset = shape.slice(0, position).reduce((total, n) => total + 8 + 8 * n, 0);
    return `<DataArray type="Float64" Name="${name}" format="appended" offset="${offset}"/>`;
  };
  return `<?xml version="1.0"?>
<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <RectilinearGrid WholeExtent="${extent}">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${snapshot.time}</DataArray>
    </FieldData>
    <Piece Extent="${extent}">
      <PointData Scalars="${field}">
        ${array(field, 3)}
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
  const selection = coarsen(snapshot, options);
  const shape = shapeOf(selection);
  const valueBytes = 8 * countOf(selection);
  const start = [
    strToU8(header(shape, snapshot)),
    ...pointsOf(snapshot, selection).flatMap((points) => [int64(points.byteLength), littleEndian(points)]),
    int64(valueBytes),
  ].reduce(concatenate);
  return {
    byteLength: start.length + valueBytes + FOOTER.length,
    shape,
    *chunks() {
      yield start.slice();
      for (const slab of slabs(snapshot.solution, selection)) yield littleEndian(slab);
      yield strToU8(FOOTER);
    },
  };
}
