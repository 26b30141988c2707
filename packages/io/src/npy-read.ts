import { InputError } from '@rail/linalg';
import { firstNonFinite } from '@rail/linalg/internal';
import { DenseTensor } from '@rail/tensor';
import { damaged, requireBytes, viewOf } from './bytes.js';
import { readNpyHeader, type NpyHeader } from './npy-header.js';

const MOST_ENTRIES = 2 ** 27;

type Getter = (view: DataView, at: number, isLittle: boolean) => number;

/** Node 20 has no getFloat16. */
function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 0x1f, (bits & 0x3ff) / 0x400];
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 0x1f) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * (1 << exponent) : 2 * fraction) * 2 ** -15;
}

const GETTERS: Readonly<Record<string, Getter>> = {
  f8: (view, at, isLittle) => view.getFloat64(at, isLittle),
  f4: (view, at, isLittle) => view.getFloat32(at, isLittle),
  f2: (view, at, isLittle) => halfFloat(view.getUint16(at, isLittle)),
  i8: (view, at, isLittle) => Number(view.getBigInt64(at, isLittle)),
  u8: (view, at, isLittle) => Number(view.getBigUint64(at, isLittle)),
  i4: (view, at, isLittle) => view.getInt32(at, isLittle),
  u4: (view, at, isLittle) => view.getUint32(at, isLittle),
  i2: (view, at, isLittle) => view.getInt16(at, isLittle),
  u2: (view, at, isLittle) => view.getUint16(at, isLittle),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => (view.getUint8(at) ? 1 : 0),
};

/** Up to three dimensions, with the first index running fastest. */
export interface NumberArray {
  readonly shape: readonly number[];
  readonly data: Float64Array;
}

export function showShape(shape: readonly number[]): string {
  return `(${shape.join(', ')})`;
}

/** The bytes after the header, which must be exactly as many as the shape needs. */
export function npyPayload(bytes: Uint8Array, header: NpyHeader, width: number, name: string): Uint8Array {
  const needed = header.shape.reduce((product, size) => product * size, width);
  const payload = bytes.subarray(header.dataOffset);
  if (payload.length === needed) return payload;
  const fault = payload.length < needed ? 'it is cut off' : 'it is too long';
  throw damaged(name, `${fault}, with ${payload.length} bytes of data where its shape needs ${needed}`);
}

export const holdsNumbers = ({ type }: NpyHeader): boolean =>
  /^[<>|=][a-z]\d$/.test(type) && type.slice(1) in GETTERS;

/** All that can be refused before the data is read. */
export function requireReadable(header: NpyHeader, name: string): void {
  const { type, shape } = header;
  if (!holdsNumbers(header)) {
    throw new InputError(`${name} has the NumPy type ${type}; save real numbers, as with a.astype(float).`);
  }
  if (shape.length > 3) {
    throw new InputError(`${name} has ${shape.length} dimensions; save an array with at most three.`);
  }
  if (shape.reduce((product, size) => product * Math.max(size, 1), 1) > MOST_ENTRIES) {
    throw new InputError(
      `${name} has the shape ${showShape(shape)}, over the limit of 512³ entries; save a coarser grid.`,
    );
  }
}

export function readNumbers(bytes: Uint8Array, name: string): NumberArray {
  const header = readNpyHeader(bytes, name);
  requireReadable(header, name);
  const { type, shape, isFortran } = header;
  const [get, width] = [GETTERS[type.slice(1)], Number(type[2])];
  const view = viewOf(npyPayload(bytes, header, width, name));
  const [nx = 1, ny = 1, nz = 1] = shape;
  const data = new Float64Array(nx * ny * nz);
  const [sx, sy, sz] = isFortran ? [1, nx, nx * ny] : [ny * nz, nz, 1];
  const isLittle = type[0] !== '>';
  // With y outermost, both orders reuse the cache lines of one x-z plane.
  for (let j = 0; j < ny && data.length > 0; j++) {
    for (let k = 0; k < nz; k++) {
      const [from, to] = [j * sy + k * sz, nx * (j + ny * k)];
      for (let i = 0; i < nx; i++) data[to + i] = get(view, width * (from + i * sx), isLittle);
    }
  }
  return { shape, data };
}

export function requireFiniteNumbers({ shape, data }: NumberArray, name: string): void {
  if (data.length === 0) throw new InputError(`${name} has no entries; save an array that is not empty.`);
  const at = firstNonFinite(data);
  if (at < 0) return;
  const [nx = 1, ny = 1] = shape;
  const index = [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))].slice(0, shape.length);
  const place = index.length ? ` at [${index.join(', ')}]` : '';
  throw new InputError(`${name} has ${data[at]}${place}; save finite numbers.`);
}

/**
 * Reads a NumPy `.npy` file of floats, integers or booleans, so that `a[i, j, k]` is entry (i, j, k).
 * A 1d or 2d array gets size 1 on the last axes. `name` stands for the file in messages.
 * Throws an `InputError` on damage, NaN, infinity, or more than 512³ entries.
 */
export function readNpy(bytes: Uint8Array, name = 'The file'): DenseTensor {
  requireBytes(bytes, name);
  const array = readNumbers(bytes, name);
  if (array.shape.length === 0) {
    throw new InputError(`${name} holds a single number; save an array with one, two or three dimensions.`);
  }
  requireFiniteNumbers(array, name);
  const [nx, ny = 1, nz = 1] = array.shape;
  return new DenseTensor([nx, ny, nz], array.data);
}
