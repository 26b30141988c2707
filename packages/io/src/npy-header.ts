import { InputError } from '@rail/linalg';
import { strFromU8, strToU8 } from 'fflate';
import { damaged, startsWith, viewOf } from './bytes.js';

const MAGIC = '\x93NUMPY';
const LONGEST_HEADER = 10_000;
const ALIGNMENT = 64;

export interface NpyHeader {
  /** NumPy's code for the type, such as `<f8`. */
  readonly type: string;
  readonly isFortran: boolean;
  readonly shape: readonly number[];
  readonly dataOffset: number;
}

export function isNpy(bytes: Uint8Array): boolean {
  return startsWith(bytes, MAGIC);
}

/** A version 1 header for data whose first index runs fastest. */
export function writeNpyHeader(type: string, shape: readonly number[]): Uint8Array {
  const order = shape.length > 1 ? 'True' : 'False';
  const sizes = shape.join(', ') + (shape.length === 1 ? ',' : '');
  const start = `${MAGIC}\x01\0\0\0{'descr': '${type}', 'fortran_order': ${order}, 'shape': (${sizes}), }`;
  const length = ALIGNMENT * Math.ceil((start.length + 1) / ALIGNMENT);
  const header = strToU8(start.padEnd(length - 1) + '\n', true);
  viewOf(header).setUint16(8, length - 10, true);
  return header;
}

export function readNpyHeader(bytes: Uint8Array, name: string): NpyHeader {
  if (!isNpy(bytes)) {
    const found = startsWith(bytes, 'PK') ? 'an .npz archive, not' : bytes.length ? 'not' : 'empty, not';
    throw new InputError(`${name} is ${found} an .npy file. Write one array with numpy.save.`);
  }
  if (bytes.length < 12) throw damaged(name, 'it is cut off in its header');
  const [major, minor] = bytes.subarray(6, 8);
  if (major < 1 || major > 3 || minor !== 0) {
    throw new InputError(`${name} has .npy version ${major}.${minor}; save it as version 1.0, 2.0 or 3.0.`);
  }
  const view = viewOf(bytes);
  const [start, length] = major === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const dataOffset = start + length;
  if (dataOffset > bytes.length) throw damaged(name, 'it is cut off in its header');
  if (length > LONGEST_HEADER) {
    throw new InputError(
      `${name} has a header of over ${LONGEST_HEADER} bytes; save a plain array of numbers.`,
    );
  }
  return { ...parseDictionary(strFromU8(bytes.subarray(start, dataOffset), true), name), dataOffset };
}

function parseDictionary(python: string, name: string): Omit<NpyHeader, 'dataOffset'> {
  const text = python.replace(/\s/g, '').replaceAll('"', "'");
  if (text.includes("'descr':[")) {
    throw new InputError(`${name} holds records with named fields; save one field as a plain array.`);
  }
  const type = /[{,]'descr':'([!-&(-~]{1,32})'[,}]/.exec(text)?.[1];
  const order = /[{,]'fortran_order':(True|False)[,}]/.exec(text)?.[1];
  // Python 2 wrote sizes as 3L.
  const sizes = /[{,]'shape':\(((?:\d+L?,)*(?:\d+L?)?)\)[,}]/.exec(text)?.[1];
  if (type === undefined || order === undefined || sizes === undefined) {
    throw damaged(name, 'its header does not give a type, an order and a shape');
  }
  return { type, isFortran: order === 'True', shape: (sizes.match(/\d+/g) ?? []).map(Number) };
}
