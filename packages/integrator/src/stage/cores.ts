// Cores in bases that grow. A core that was made earlier is smaller, and fills the leading corner of a later one.
import { allocate, euclideanNorm } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { addToCorner, perMode, zeroBlock, type Block } from '@rail/tensor/internal';
import type { Summand } from '../seams/format.js';

export function combine(shape: Triple<number>, summands: readonly Summand<Block>[]): Block {
  const sum = zeroBlock(shape);
  for (const [weight, core] of summands) addToCorner(sum, weight, core);
  return sum;
}

export function padded(core: Block, shape: Triple<number>): Block {
  return core.data.length === shape[0] * shape[1] * shape[2] ? core : combine(shape, [[1, core]]);
}

/** The inner product of a/unit with b. Dividing first keeps tiny or huge cores in range. */
export function cornerDot(a: Block, unit: number, b: Block): number {
  const [nx, ny, nz] = perMode((mode) => Math.min(a.shape[mode], b.shape[mode]));
  const scale = 1 / unit;
  let sum = 0;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const inA = a.shape[0] * (j + a.shape[1] * k);
      const inB = b.shape[0] * (j + b.shape[1] * k);
      for (let i = 0; i < nx; i++) sum += a.data[inA + i] * scale * b.data[inB + i];
    }
  }
  return sum;
}

/** The norm of each slice of each mode: how much the core uses each column of the factors. */
export function sliceNorms({ shape: [nx, ny, nz], data }: Block): Triple<Float64Array> {
  const [x, y, z] = [allocate(nx), allocate(ny), allocate(nz)];
  // The squares of very large or small entries would leave the range of numbers.
  const unit = Math.max(euclideanNorm(data), 1e-300);
  const scale = 1 / unit;
  for (let k = 0, at = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      let line = 0;
      for (let i = 0; i < nx; i++, at++) {
        const square = (data[at] * scale) ** 2;
        x[i] += square;
        line += square;
      }
      y[j] += line;
      z[k] += line;
    }
  }
  for (const norms of [x, y, z]) for (let i = 0; i < norms.length; i++) norms[i] = unit * Math.sqrt(norms[i]);
  return [x, y, z];
}
