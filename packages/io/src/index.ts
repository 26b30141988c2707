export { InputError } from '@rail/linalg';
export { readCheckpoint, writeCheckpoint, type Checkpoint } from './checkpoint.js';
export { csvRow, csvTable, type CsvCell } from './csv.js';
export type { CsvSheet } from './csv-read.js';
export { readDataFile, type DataFile, type DataFileOptions } from './data-file.js';
export { exportNpy } from './export-npy.js';
export { exportSliceCsv } from './export-slice.js';
export { pvdText, type SeriesEntry } from './export-pvd.js';
export { exportVtr, exportVtrFields } from './export-vtr.js';
export type { Export, ExportOptions } from './export.js';
export { readNpy, type NumberArray } from './npy-read.js';
export { sliceSnapshot, type SliceOptions, type SnapshotSlice } from './slice.js';
export { readSnapshot, readSnapshotFields, writeSnapshot, writeSnapshotFields } from './snapshot-file.js';
export { axisNamesOf, type Snapshot, type SnapshotAxis } from './snapshot.js';
export {
  isTrainSnapshot,
  type AnySnapshot,
  type SnapshotCore,
  type TrainSnapshot,
} from './train-snapshot.js';
