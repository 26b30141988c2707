// Products of cores with operators, inside the kernels' memory.
import type { FlatMatrix } from '@rail/linalg';
import type { Workspace } from '@rail/linalg/internal';
import type { Block } from './factor.js';

/** A byte offset into a workspace. */
export type Pointer = number;

/** Adds a linear map of one array to another, or overwrites that. */
export type StagedMap = (from: Pointer, to: Pointer, add: boolean) => void;

export function stageMultiple({ kernels }: Workspace, weight: number, length: number): StagedMap {
  return (from, to, add) => {
    if (add) return kernels.axpy(weight, from, to, length);
    kernels.copy(to, from, length);
    if (weight !== 1) kernels.scale(weight, to, length);
  };
}

/** The block applied to `count` fibres. */
export function stageBlock(space: Workspace, block: Block, size: number, count: number): StagedMap {
  const { kernels } = space;
  const length = size * count;
  switch (block.kind) {
    case 'identity':
      return stageMultiple(space, block.weight, length);
    case 'matrix': {
      const matrix = space.push(block.matrix.data);
      return (from, to, add) => kernels.gemm(size, count, size, 1, matrix, false, from, false, to, add);
    }
    case 'diagonal': {
      const factors = space.push(block.values);
      return (from, to, add) => kernels.multiplyRows(to, factors, from, size, count, add);
    }
    case 'map': {
      const image = space.reserve(length);
      const copy = stageMultiple(space, 1, length);
      return (from, to, add) => {
        space.write(image, block.apply(space.readMatrix(from, size, count)).data);
        copy(image, to, add);
      };
    }
  }
}

/** The matrix applied to the middle index of a before × columns × after array. */
export function stageAlong(space: Workspace, matrix: FlatMatrix, before: number, after: number): StagedMap {
  const { rows, columns } = matrix;
  const staged = space.push(matrix.data);
  return (from, to, add) => {
    for (let k = 0; k < after; k++) {
      const [slice, result] = [from + 8 * k * before * columns, to + 8 * k * before * rows];
      space.kernels.gemm(before, rows, columns, 1, slice, false, staged, true, result, add);
    }
  };
}
