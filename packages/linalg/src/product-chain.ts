import type { FlatMatrix } from './matrix.js';
import { openWorkspace } from './workspace.js';

/**
 * Applies one matrix along each index of a flat array whose first index varies fastest. Each product
 * moves its index to the other end, so that after the last the order is restored without a transpose.
 */
export function productChain(data: Float64Array, matrices: readonly FlatMatrix[]): Float64Array {
  const space = openWorkspace();
  const first = matrices[0];
  const last = matrices[matrices.length - 1];
  // Start from the end that shrinks the array most.
  const forward = first.rows * last.columns <= last.rows * first.columns;
  let pointer = space.push(data);
  let { length } = data;
  for (let i = 0; i < matrices.length; i++) {
    const { rows, columns, data: entries } = matrices[forward ? i : matrices.length - 1 - i];
    const rest = length / columns;
    const matrix = space.push(entries);
    const result = space.reserve((length = rest * rows));
    if (forward) space.kernels.gemm(rest, rows, columns, 1, pointer, true, matrix, true, result, false);
    else space.kernels.gemm(rows, rest, columns, 1, matrix, false, pointer, true, result, false);
    pointer = result;
  }
  return space.read(pointer, length);
}
