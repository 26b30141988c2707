import { FlatMatrix, InputError } from '@rail/linalg';
import { DenseTensor, Tucker } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode } from '@rail/tensor/internal';
import { requireBytes, startsWith, viewOf } from './bytes.js';
import { isNpy, readNpyHeader } from './npy-header.js';
import { npyPayload, readNumbers, requireFiniteNumbers, showShape, type NumberArray } from './npy-read.js';
import { floatsNpy } from './npy-write.js';
import { extract, listZip, writeZip, type ZipMember } from './zip.js';

const LAST_CODE_POINT = 0x10ffff;

/** The key of an array, and the array as an `.npy` file. */
export type NpzEntry = readonly [string, Uint8Array];

export function writeNpz(entries: readonly NpzEntry[], name: string): Uint8Array<ArrayBuffer> {
  return writeZip(Object.fromEntries(entries.map(([key, npy]) => [`${key}.npy`, npy])), name);
}

export function tuckerEntries(tensor: Tucker, prefix = ''): NpzEntry[] {
  return [
    [`${prefix}core`, floatsNpy(tensor.core.data, tensor.rank)],
    ...MODES.map((mode): NpzEntry => {
      const { data, rows, columns } = tensor.factors[mode];
      return [`${prefix}f${MODE_NAMES[mode]}`, floatsNpy(data, [rows, columns])];
    }),
  ];
}

/** An opened `.npz` file. Arrays are unpacked and checked only when asked for. */
export class Npz {
  private readonly members: ReadonlyMap<string, ZipMember>;

  constructor(
    bytes: Uint8Array,
    private readonly name: string,
    private readonly kind: 'snapshot' | 'checkpoint',
  ) {
    requireBytes(bytes, name);
    if (!startsWith(bytes, 'PK')) {
      const found = isNpy(bytes) ? 'a single .npy array, not' : bytes.length ? 'not' : 'empty, not';
      throw new InputError(`${name} is ${found} an .npz file. Give a ${kind} that rail wrote.`);
    }
    this.members = listZip(bytes, name);
  }

  has(key: string): boolean {
    return this.members.has(`${key}.npy`);
  }

  requireVersion(newest: number): number {
    const version = this.scalar('version');
    if (!Number.isInteger(version) || version < 1) throw this.invalid(`its version is ${version}`);
    if (version <= newest) return version;
    throw this.tooNew(`of format version ${version}, but this rail reads up to version ${newest}`);
  }

  tooNew(kind: string): InputError {
    return new InputError(`${this.name} is a ${this.kind} ${kind}. Upgrade rail to open it.`);
  }

  invalid(cause: string): InputError {
    const { name, kind } = this;
    return new InputError(
      `${name} is not a valid ${kind}: ${cause}. Give a ${kind} in the form that rail writes.`,
    );
  }

  /** Any numbers, also NaN and infinity. */
  numbers(key: string): NumberArray {
    return readNumbers(this.npy(key), this.label(key));
  }

  finite(key: string, dimensions: number): NumberArray {
    const array = this.numbers(key);
    if (array.shape.length !== dimensions) {
      throw this.invalid(`"${key}" has the shape ${showShape(array.shape)}, but must be ${dimensions}d`);
    }
    requireFiniteNumbers(array, this.label(key));
    return array;
  }

  scalar(key: string): number {
    const { data } = this.numbers(key);
    if (data.length !== 1 || !Number.isFinite(data[0]))
      throw this.invalid(`"${key}" is not one finite number`);
    return data[0];
  }

  bytes(key: string): Uint8Array {
    const npy = this.npy(key);
    const header = readNpyHeader(npy, this.label(key));
    if (header.type !== '|u1') throw this.invalid(`"${key}" does not hold bytes`);
    return new Uint8Array(npyPayload(npy, header, 1, this.label(key)));
  }

  /** The entries of an array of NumPy's text type. */
  texts(key: string): string[] {
    const npy = this.npy(key);
    const header = readNpyHeader(npy, this.label(key));
    const width = 4 * Number(/^<U([1-9]\d{0,2})$/.exec(header.type)?.[1] ?? 0);
    if (width === 0) throw this.invalid(`"${key}" does not hold names`);
    const view = viewOf(npyPayload(npy, header, width, this.label(key)));
    return Array.from({ length: view.byteLength / width }, (_, i) => {
      const codes = Array.from({ length: width / 4 }, (_, k) => view.getUint32(i * width + 4 * k, true));
      if (codes.some((code) => code > LAST_CODE_POINT)) throw this.invalid(`"${key}" does not hold names`);
      return String.fromCodePoint(...codes.filter((code) => code > 0));
    });
  }

  factor(key: string, rank: number): FlatMatrix {
    const { shape, data } = this.finite(key, 2);
    if (shape[1] !== rank) throw this.invalid(`"${key}" has ${shape[1]} columns, but the core needs ${rank}`);
    return new FlatMatrix(shape[0], shape[1], data);
  }

  tucker(prefix = ''): Tucker {
    const core = this.finite(`${prefix}core`, 3);
    const rank = perMode((mode) => core.shape[mode]);
    const factors = perMode((mode) => this.factor(`${prefix}f${MODE_NAMES[mode]}`, rank[mode]));
    return new Tucker(new DenseTensor(rank, core.data), factors);
  }

  private label(key: string): string {
    return `${this.name}: the array "${key}"`;
  }

  private npy(key: string): Uint8Array {
    const member = this.members.get(`${key}.npy`);
    if (!member) throw this.invalid(`it has no array "${key}"`);
    return extract(member, this.name);
  }
}
