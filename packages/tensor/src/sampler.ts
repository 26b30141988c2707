import { FlatMatrix } from '@rail/linalg';
import { DenseTensor, type Block } from './dense.js';
import type { Mode, Triple } from './modes.js';

/** A tensor that can be read in parts. */
export interface Sampler {
  readonly shape: Triple<number>;
  subgrid(rows: Triple<readonly number[]>): Block;
  /** Column c is the fibre along `mode` with the other two modes at first[c] and second[c]. */
  fibres(mode: Mode, first: readonly number[], second: readonly number[]): FlatMatrix;
}

export function entrySampler(
  shape: Triple<number>,
  entry: (i: number, j: number, k: number) => number,
): Sampler {
  const along = [
    entry,
    (j: number, i: number, k: number) => entry(i, j, k),
    (k: number, i: number, j: number) => entry(i, j, k),
  ];
  return {
    shape,
    subgrid: ([x, y, z]) =>
      DenseTensor.tabulate([x.length, y.length, z.length], (i, j, k) => entry(x[i], y[j], z[k])),
    fibres: (mode, first, second) =>
      FlatMatrix.tabulate(shape[mode], first.length, (i, c) => along[mode](i, first[c], second[c])),
  };
}
