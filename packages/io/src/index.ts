export { InputError } from '@rail/linalg';
export { readCheckpoint, writeCheckpoint, type Checkpoint } from './checkpoint.js';
export { csvRow, csvTable, type CsvCell } from './csv.js';
export { exportNpy } from './export-npy.js';
export { exportSliceCsv } from './export-slice.js';
export { exportVtr } from './export-vtr.js';
export type { Export, ExportOptions } from './export.js';
export { readNpy } from './npy-read.js';
export { nearestPoint, sliceSnapshot, type SliceOptions, type SnapshotSlice } from './slice.js';
export { readSnapshot, readSnapshotFields, writeSnapshot, writeSnapshotFields } from './snapshot-file.js';
export { axisNamesOf, type Snapshot, type SnapshotAxis } from './snapshot.js';
export {
  isTrainSnapshot,
  type AnySnapshot,
  type SnapshotCore,
  type TrainSnapshot,
} from './train-snapshot.js';
