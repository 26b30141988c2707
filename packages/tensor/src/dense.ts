import { InputError } from '@rail/linalg';
import { euclideanNorm, firstNonFinite } from '@rail/linalg/internal';
import { requireIndex, requireShape, type Triple } from './modes.js';

const MOST_ENTRIES = 2 ** 28;

/** A dense tensor's fields, without its checks. */
export interface Block {
  readonly shape: Triple<number>;
  readonly data: Float64Array;
}

export function requireStorable(shape: Triple<number>): void {
  if (shape[0] * shape[1] * shape[2] <= MOST_ENTRIES) return;
  throw new InputError(
    `A dense ${shape.join('×')} tensor needs over 2 GB; keep it in Tucker form, or take a slice.`,
  );
}

/** A tensor of order three with every entry stored. */
export class DenseTensor {
  readonly shape: Triple<number>;
  /** Entry (i, j, k) is at i + nx·(j + ny·k). */
  readonly data: Float64Array;

  /** Wraps `data` without a copy, or makes a zero tensor. Throws on a wrong length, NaN or infinity. */
  constructor(shape: Triple<number>, data?: Float64Array) {
    requireShape(shape);
    requireStorable(shape);
    const [nx, ny, nz] = shape;
    this.shape = [nx, ny, nz];
    this.data =
      data instanceof Float64Array ? data : data ? Float64Array.from(data) : new Float64Array(nx * ny * nz);
    if (this.data.length !== nx * ny * nz) {
      throw new InputError(
        `A ${shape.join('×')} tensor needs ${nx * ny * nz} numbers, not ${this.data.length}.`,
      );
    }
    const at = data ? firstNonFinite(this.data) : -1;
    if (at >= 0) {
      const place = [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))].join(', ');
      throw new InputError(`The tensor has ${this.data[at]} at (${place}); give finite numbers.`);
    }
  }

  /** The tensor whose entry (i, j, k) is `entry(i, j, k)`. */
  static tabulate(shape: Triple<number>, entry: (i: number, j: number, k: number) => number): DenseTensor {
    const { data } = new DenseTensor(shape);
    const [nx, ny, nz] = shape;
    for (let k = 0, at = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) data[at++] = entry(i, j, k);
    }
    return new DenseTensor(shape, data);
  }

  /** One entry. Throws if an index is out of range. */
  get(i: number, j: number, k: number): number {
    const { shape } = this;
    requireIndex(i, 0, shape);
    requireIndex(j, 1, shape);
    requireIndex(k, 2, shape);
    return this.data[i + shape[0] * (j + shape[1] * k)];
  }

  /** The Frobenius norm. */
  norm(): number {
    return euclideanNorm(this.data);
  }
}

export function asDense(block: Block): DenseTensor {
  return block instanceof DenseTensor ? block : new DenseTensor(block.shape, block.data);
}
