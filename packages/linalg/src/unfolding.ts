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

/** The columns of Rᵀ are mixed and weighted as those of G: RᵀR = G·Gᵀ, and R has no more rows than G. */
function stageTimesRoot(
  space: Workspace,
  factor: Pointer,
  { rows, columns }: FlatMatrix,
  { data, slower }: Unfolding,
): { result: Pointer; count: number; unit: number } {
  const { kernels } = space;
  const fibres = data.length / columns;
  const { pointer, unit } = space.pushScaled(asColumn(data));
  let root = pointer;
  if (slower > 1)
    kernels.transpose(pointer, data.length / slower, slower, (root = space.reserve(data.length)));
  if (fibres > columns) root = stageR(space, reflectInPlace(space, root, fibres, columns));
  const count = Math.min(fibres, columns);
  const result = space.reserve(rows * count);
  kernels.gemm(rows, count, columns, 1, factor, false, root, true, result, false);
  return { result, count, unit };
}

/** A matrix with the range and the singular values of factor·G, and no more columns than the factor. */
export function timesRoot(factor: FlatMatrix, unfolding: Unfolding): FlatMatrix {
  const space = openWorkspace();
  const { result, count, unit } = stageTimesRoot(space, space.push(factor.data), factor, unfolding);
  return space.readMatrix(result, factor.rows, count, unit);
}

/** {@link timesRoot} of images − basis·coordinates, or nothing if its norm is within `allowed`. */
export function remainderTimesRoot(
  images: FlatMatrix,
  basis: FlatMatrix,
  coordinates: FlatMatrix,
  unfolding: Unfolding,
  allowed: number,
): FlatMatrix | undefined {
  const space = openWorkspace();
  const rest = space.push(images.data);
  const [left, right] = [space.push(basis.data), space.push(coordinates.data)];
  space.kernels.gemm(images.rows, images.columns, basis.columns, -1, left, false, right, false, rest, true);
  const { result, count, unit } = stageTimesRoot(space, rest, images, unfolding);
  if (Math.sqrt(space.kernels.dot(result, result, images.rows * count)) <= allowed / unit) return undefined;
  return space.readMatrix(result, images.rows, count, unit);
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
