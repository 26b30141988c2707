// Operations on a flat array with several indices, each done in one visit to the kernels' memory.
import { asColumn } from './blocks.js';
import type { Pointer } from './kernels.js';
import type { FlatMatrix } from './matrix.js';
import { reflectInPlace, stageR } from './qr.js';
import { stageRightSingular } from './svd.js';
import { openWorkspace, type Workspace } from './workspace.js';

/** An array as the matrix G with one row for each value of one index. */
export interface Unfolding {
  readonly data: Float64Array;
  /** The product of the sizes of the indices that vary more slowly than that one. */
  readonly slower: number;
}

/** A matrix with the range and the singular values of factor·G, and no more columns than the factor. */
export function timesRoot(factor: FlatMatrix, { data, slower }: Unfolding): FlatMatrix {
  const space = openWorkspace();
  const { kernels } = space;
  const { rows, columns } = factor;
  const fibres = data.length / columns;
  const { pointer, unit } = space.pushScaled(asColumn(data));
  let root = pointer;
  if (slower > 1)
    kernels.transpose(pointer, data.length / slower, slower, (root = space.reserve(data.length)));
  // With Gᵀ = QR, the columns of Rᵀ are mixed and weighted as those of G.
  if (fibres > columns) root = stageR(space, reflectInPlace(space, root, fibres, columns));
  const count = Math.min(fibres, columns);
  const result = space.reserve(rows * count);
  kernels.gemm(rows, count, columns, 1, space.push(factor.data), false, root, true, result, false);
  return space.readMatrix(result, rows, count, unit);
}

/**
 * Replaces each index in turn, from the slowest, by its first `spared[index]` values and the leading
 * singular directions of the others. `countKept` is given the singular values, and may call no kernel.
 */
export function sequentialSvd(
  data: Float64Array,
  sizes: readonly number[],
  spared: readonly number[],
  countKept: (values: Float64Array, index: number) => number,
): { data: Float64Array; bases: FlatMatrix[] } {
  const space = openWorkspace();
  const { kernels } = space;
  const staged = space.pushScaled(asColumn(data));
  const bases = new Array<FlatMatrix>(sizes.length);
  let { pointer } = staged;
  let { length } = data;
  for (let index = sizes.length - 1; index >= 0; index--) {
    const size = sizes[index];
    const fixed = spared[index];
    const free = size - fixed;
    const fibres = length / size;
    const copy = space.reserve(fibres * free);
    kernels.copy(copy, pointer + 8 * fibres * fixed, fibres * free);
    const { values, v } = stageRightSingular(space, copy, fibres, free);
    kernels.scale(staged.unit, values, Math.min(fibres, free));
    const kept = fixed + countKept(space.view(values, Math.min(fibres, free)), index);
    const basis = fixed ? bordered(space, v, free, kept - fixed, fixed) : v;
    bases[index] = space.readMatrix(basis, size, kept);
    // The product also moves the index to the front, so the last one restores the order.
    const result = space.reserve((length = kept * fibres));
    kernels.gemm(kept, fibres, size, 1, basis, true, pointer, true, result, false);
    pointer = result;
  }
  return { data: space.read(pointer, length, staged.unit), bases };
}

/** The block-diagonal matrix of an identity and a staged matrix. */
function bordered(space: Workspace, matrix: Pointer, rows: number, columns: number, border: number): Pointer {
  const size = rows + border;
  const result = space.reserve(size * (columns + border));
  const entries = space.view(result, size * (columns + border)).fill(0);
  for (let j = 0; j < border; j++) entries[j + j * size] = 1;
  for (let j = 0; j < columns; j++)
    space.kernels.copy(result + 8 * (border + (border + j) * size), matrix + 8 * j * rows, rows);
  return result;
}
