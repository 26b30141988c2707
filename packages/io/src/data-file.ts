// A user's own data, in any of the formats that rail takes. The content decides, and not the file's name.
import { InputError } from '@rail/linalg';
import { requireBytes, startsWith } from './bytes.js';
import { readCsv, type CsvSheet } from './csv-read.js';
import { isNpy, readNpyHeader } from './npy-header.js';
import {
  holdsNumbers,
  readNumbers,
  requireFiniteNumbers,
  requireReadable,
  type NumberArray,
} from './npy-read.js';
import { readSnapshotFields } from './snapshot-file.js';
import type { AnySnapshot } from './train-snapshot.js';
import { extract, listZip, peek, type ZipMember } from './zip.js';

const MOST_TEXT_BYTES = 2 ** 26;

/** What {@link readDataFile} found. An archive's arrays are unpacked only when asked for. */
export type DataFile =
  | { readonly kind: 'array'; readonly array: NumberArray }
  | {
      readonly kind: 'archive';
      /** The shape of each array of numbers, by its name. */
      readonly shapes: ReadonlyMap<string, readonly number[]>;
      array(key: string): NumberArray;
    }
  | { readonly kind: 'snapshot'; readonly fields: readonly AnySnapshot[] }
  | { readonly kind: 'sheet'; readonly sheet: CsvSheet };

/** How {@link readDataFile} reads. */
export interface DataFileOptions {
  /** The decimal mark of a CSV file. Default: the one that its numbers show. */
  readonly decimal?: '.' | ',';
}

const OTHER_FORMATS: readonly (readonly [start: string, kind: string])[] = [
  ['\x89HDF', 'an HDF5 or NetCDF file'],
  ['CDF\x01', 'a NetCDF file'],
  ['CDF\x02', 'a NetCDF file'],
  ['MATLAB', 'a MATLAB file'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook'],
  ['\x1f\x8b', 'packed with gzip'],
];

function otherFormat(name: string, kind: string): InputError {
  return new InputError(`${name} is ${kind}, which rail does not read; save the data as .npy, .npz or .csv.`);
}

function finiteArray(bytes: Uint8Array, name: string): NumberArray {
  const array = readNumbers(bytes, name);
  requireFiniteNumbers(array, name);
  return array;
}

function readArchive(bytes: Uint8Array, name: string): DataFile {
  const members = listZip(bytes, name, false);
  const has = (key: string): boolean => members.has(`${key}.npy`);
  if (has('version') && (has('core') || has('fields') || has('checkpoint')))
    return { kind: 'snapshot', fields: readSnapshotFields(bytes, name) };
  if (members.has('[Content_Types].xml') || members.has('mimetype')) throw otherFormat(name, 'a workbook');
  const label = (key: string): string => `${name}: the array ${JSON.stringify(key)}`;
  const shapes = new Map<string, readonly number[]>();
  for (const [path, member] of members) {
    const [key, start] = [path.slice(0, -'.npy'.length), path.endsWith('.npy') && peek(member, name)];
    const header = start && isNpy(start) && readNpyHeader(start, label(key));
    if (header && holdsNumbers(header)) shapes.set(key, header.shape);
  }
  if (shapes.size === 0)
    throw new InputError(`${name} holds no array of real numbers. Write one with numpy.savez.`);
  return {
    kind: 'archive',
    shapes,
    array(key) {
      if (!shapes.has(key)) throw new InputError(`${label(key)} is missing; give a name that the file has.`);
      const member = members.get(`${key}.npy`) as ZipMember;
      checkDataHeader(peek(member, name), label(key));
      return finiteArray(extract(member, name), label(key));
    },
  };
}

/**
 * Throws the `InputError` that {@link readDataFile} would, if a file's first 16 kB show that it is an `.npy` array
 * which is too large or of the wrong type. So such a file can be refused before it is read.
 */
export function checkDataHeader(start: Uint8Array, name = 'The file'): void {
  requireBytes(start, name);
  if (isNpy(start)) requireReadable(readNpyHeader(start, name), name);
}

/**
 * Reads an `.npy` array, an `.npz` archive, a snapshot or a CSV table. `name` stands for the file in messages.
 * Throws an `InputError` on damage, and on an array with NaN, infinity or more than 512³ entries.
 */
export function readDataFile(bytes: Uint8Array, name = 'The file', options: DataFileOptions = {}): DataFile {
  requireBytes(bytes, name);
  if (startsWith(bytes, 'PK\x03\x04') || startsWith(bytes, 'PK\x05\x06')) return readArchive(bytes, name);
  const other = OTHER_FORMATS.find(([start]) => startsWith(bytes, start));
  if (other) throw otherFormat(name, other[1]);
  if (isNpy(bytes)) return { kind: 'array', array: finiteArray(bytes, name) };
  if (bytes.length === 0) throw new InputError(`${name} is empty. Copy it anew, or write it again.`);
  if (bytes.length > MOST_TEXT_BYTES)
    throw new InputError(`${name} is over the limit of 64 MiB for a table; save it with numpy.save.`);
  return { kind: 'sheet', sheet: readCsv(bytes, name, options.decimal) };
}
