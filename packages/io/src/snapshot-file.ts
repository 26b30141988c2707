import { InputError } from '@rail/linalg';
import { integerNpy, scalarNpy } from './npy-write.js';
import { Npz, writeNpz } from './npz.js';
import { namedEntries, readNamed } from './snapshot-named.js';
import { readXyz, xyzEntries } from './snapshot-xyz.js';
import { fieldNameOf, gridFault, hasUsualAxes, requireSnapshot, type Snapshot } from './snapshot.js';
import { isTrainSnapshot, requireTrainSnapshot, trainFault, type AnySnapshot } from './train-snapshot.js';

const XYZ_VERSION = 1;
const NAMED_VERSION = 2;

/** The snapshot as an `.npz` file. The same snapshot always gives the same bytes. */
export function writeSnapshot(snapshot: AnySnapshot): Uint8Array<ArrayBuffer> {
  return writeSnapshotFields([snapshot]);
}

/** The fields of a system as one `.npz` file. They have one time, and one grid on the axes that they share. */
export function writeSnapshotFields(fields: readonly AnySnapshot[]): Uint8Array<ArrayBuffer> {
  if (!Array.isArray(fields) || fields.length === 0)
    throw new InputError('Give a list of one or more fields.');
  for (const field of fields) {
    if (isTrainSnapshot(field)) requireTrainSnapshot(field);
    else requireSnapshot(field);
  }
  const [first] = fields;
  if (fields.some(({ time }) => time !== first.time))
    throw new InputError('The fields are at different times; write a snapshot for each time.');
  if (new Set(fields.map(fieldNameOf)).size < fields.length)
    throw new InputError('Two fields have the same name; give each its own as `field`.');
  const isXyz = fields.length === 1 && !isTrainSnapshot(first) && hasUsualAxes(first);
  return writeNpz(
    [
      ...(isXyz ? xyzEntries(first) : namedEntries(fields)),
      ['t', scalarNpy(first.time)],
      ['version', integerNpy(isXyz ? XYZ_VERSION : NAMED_VERSION)],
    ],
    'The snapshot',
  );
}

/** Reads every field of a snapshot, in the order of the file. It takes and throws what {@link readSnapshot} does. */
export function readSnapshotFields(bytes: Uint8Array, name = 'The file'): AnySnapshot[] {
  const npz = new Npz(bytes, name, 'snapshot');
  if (npz.has('checkpoint')) {
    throw new InputError(`${name} is a checkpoint, not a snapshot. Give a snapshot, such as final.npz.`);
  }
  const fields = npz.requireVersion(NAMED_VERSION) === XYZ_VERSION ? [readXyz(npz)] : readNamed(npz);
  for (const field of fields) {
    const fault = isTrainSnapshot(field) ? trainFault(field) : gridFault(field);
    if (fault) throw npz.invalid(fault);
  }
  return fields;
}

/**
 * Reads a snapshot of one field in Tucker form, also one that NumPy saved again. Where the file has no weights, they are the
 * local spacing of the points. `name` stands for the file in messages. Throws an `InputError` on damage,
 * on a newer format, and above 2 GiB.
 */
export function readSnapshot(bytes: Uint8Array, name = 'The file'): Snapshot {
  const fields = readSnapshotFields(bytes, name);
  const [first] = fields;
  if (fields.length === 1 && !isTrainSnapshot(first)) return first;
  const content = fields.length > 1 ? `the fields ${fields.map(fieldNameOf).join(', ')}` : 'a tensor train';
  throw new InputError(`${name} holds ${content}; read it with readSnapshotFields.`);
}
