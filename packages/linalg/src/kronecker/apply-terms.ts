import type { Pointer } from '../kernels.js';
import { openWorkspace, type Workspace } from '../workspace.js';
import { offsetsOf, sizeOf, type Shape, type SystemTerm } from './system.js';

/** A matrix in the kernels' memory, ready to act along the middle index of a before×columns×after array. */
export interface ModeProduct {
  readonly matrix: Pointer;
  readonly rows: number;
  readonly columns: number;
  readonly before: number;
  readonly after: number;
}

/** to = weight·(matrix along one index of from), added to `to` if `add`. A transposed matrix must be square. */
export function applyAlong(
  space: Workspace,
  product: ModeProduct,
  weight: number,
  from: Pointer,
  to: Pointer,
  add: boolean,
  transpose = false,
): void {
  const { matrix, rows, columns, before, after } = product;
  const { kernels } = space;
  if (before === 1)
    return kernels.gemm(rows, after, columns, weight, matrix, transpose, from, false, to, add);
  for (let k = 0; k < after; k++) {
    const [slice, result] = [from + 8 * k * before * columns, to + 8 * k * before * rows];
    kernels.gemm(before, rows, columns, weight, slice, false, matrix, !transpose, result, add);
  }
}

/** Copies the terms into the kernels' memory. The result adds the terms of one long vector to another. */
export function stageTerms(
  space: Workspace,
  shapes: readonly Shape[],
  terms: readonly SystemTerm[],
): (from: Pointer, to: Pointer) => void {
  const offsets = offsetsOf(shapes);
  let largest = 0;
  const staged = terms.map(({ row, column, weight, matrices }) => {
    const shape = [...shapes[column]];
    const products = matrices.flatMap((matrix, index): ModeProduct[] => {
      if (!matrix) return [];
      shape[index] = matrix.rows;
      largest = Math.max(largest, sizeOf(shape));
      const [before, after] = [sizeOf(shape.slice(0, index)), sizeOf(shape.slice(index + 1))];
      return [{ matrix: space.push(matrix.data), rows: matrix.rows, columns: matrix.columns, before, after }];
    });
    return { weight, products, source: 8 * offsets[column], target: 8 * offsets[row], size: sizeOf(shape) };
  });
  const scratch = [space.reserve(largest), space.reserve(largest)];
  return (from, to) => {
    for (const { weight, products, source, target, size } of staged) {
      if (products.length === 0) space.kernels.axpy(weight, from + source, to + target, size);
      for (let i = 0, input = from + source; i < products.length; input = scratch[i++ % 2]) {
        const isLast = i === products.length - 1;
        applyAlong(
          space,
          products[i],
          isLast ? weight : 1,
          input,
          isLast ? to + target : scratch[i % 2],
          isLast,
        );
      }
    }
  };
}

/** The terms applied to a long vector, which holds the blocks one after another. */
export function applyTerms(
  shapes: readonly Shape[],
  terms: readonly SystemTerm[],
  vector: Float64Array,
): Float64Array {
  const space = openWorkspace();
  const apply = stageTerms(space, shapes, terms);
  const [from, to] = [space.push(vector), space.reserve(vector.length)];
  space.kernels.clear(to, vector.length);
  apply(from, to);
  return space.read(to, vector.length);
}
