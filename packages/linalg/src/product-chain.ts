import type { Pointer } from './kernels.js';
import type { FlatMatrix } from './matrix.js';
import { openWorkspace, type Workspace } from './workspace.js';

interface StagedArray {
  readonly pointer: Pointer;
  readonly length: number;
}

/** An array, and one matrix for each of its indices. */
export interface Chain {
  readonly data: Float64Array;
  readonly matrices: readonly FlatMatrix[];
}

const staged = (space: Workspace, data: Float64Array): StagedArray => ({
  pointer: space.push(data),
  length: data.length,
});

/** Each product moves its index to the other end, so that after the last the order is restored without a transpose. */
function stageChain(
  space: Workspace,
  { pointer, length }: StagedArray,
  matrices: readonly FlatMatrix[],
  transpose: boolean,
): StagedArray {
  const first = matrices[0];
  const last = matrices[matrices.length - 1];
  // Start from the end that shrinks the array most.
  const forward = first.rows * last.columns <= last.rows * first.columns !== transpose;
  for (let i = 0; i < matrices.length; i++) {
    const given = matrices[forward ? i : matrices.length - 1 - i];
    const rows = transpose ? given.columns : given.rows;
    const columns = transpose ? given.rows : given.columns;
    const rest = length / columns;
    const matrix = space.push(given.data);
    const result = space.reserve((length = rest * rows));
    if (forward) space.kernels.gemm(rest, rows, columns, 1, pointer, true, matrix, !transpose, result, false);
    else space.kernels.gemm(rows, rest, columns, 1, matrix, transpose, pointer, true, result, false);
    pointer = result;
  }
  return { pointer, length };
}

/** Applies one matrix, or its transpose, along each index of a flat array whose first index varies fastest. */
export function productChain(
  data: Float64Array,
  matrices: readonly FlatMatrix[],
  transpose = false,
): Float64Array {
  const space = openWorkspace();
  const { pointer, length } = stageChain(space, staged(space, data), matrices, transpose);
  return space.read(pointer, length);
}

/** The chain of `matrices` on the entrywise product of two chains' results, which may be the same. */
export function chainOfProduct(a: Chain, b: Chain, matrices: readonly FlatMatrix[]): Float64Array {
  const space = openWorkspace();
  const left = stageChain(space, staged(space, a.data), a.matrices, false);
  const right = a === b ? left : stageChain(space, staged(space, b.data), b.matrices, false);
  space.kernels.multiplyEntries(left.pointer, left.pointer, right.pointer, left.length, false);
  const { pointer, length } = stageChain(space, left, matrices, false);
  return space.read(pointer, length);
}
