import type { FlatMatrix } from './matrix.js';
import { openWorkspace } from './workspace.js';

/**
 * Applies one matrix, or its transpose, along each index of a flat array whose first index varies fastest. Each product
 * moves its index to the other end, so that after the last the order is restored without a transpose.
 */
export function productChain(
  data: Float64Array,
  matrices: readonly FlatMatrix[],
  transpose = false,
): Float64Array {
  const space = openWorkspace();
  const first = matrices[0];
  const last = matrices[matrices.length - 1];
  // Start from the end that shrinks the array most.
  const forward = first.rows * last.columns <= last.rows * first.columns !== transpose;
  let pointer = space.push(data);
  let { length } = data;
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
  return space.read(pointer, length);
}
