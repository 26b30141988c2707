import type { Pointer } from '../kernels.js';
import type { FlatMatrix } from '../matrix.js';
import { BLOCK_HEADER, residentHeap, type Heap } from '../resident/heap.js';
import type { Shape, SystemTerm } from './system.js';

/** The kernels' records of a system, and of each of its unknowns. They last until the operation ends. */
export function stageSystem(
  heap: Heap,
  shapes: readonly Shape[],
  terms: readonly SystemTerm[],
  shifts?: readonly number[],
): { system: Pointer; unknowns: Pointer[] } {
  const { kernels } = heap;
  const system = kernels.newSystem();
  const unknowns = shapes.map((shape, k) =>
    kernels.addUnknown(system, shape[0], shape[1], shape[2], shifts?.[k] ?? 0),
  );
  const push = (matrix?: FlatMatrix): Pointer => (matrix ? heap.pushMatrix(matrix) : 0);
  for (const { row, column, weight, matrices } of terms)
    kernels.addProduct(
      system,
      unknowns[row],
      unknowns[column],
      weight,
      push(matrices[0]),
      push(matrices[1]),
      push(matrices[2]),
    );
  return { system, unknowns };
}

/** The terms applied to a long vector, which holds the blocks one after another. */
export function applyTerms(
  shapes: readonly Shape[],
  terms: readonly SystemTerm[],
  vector: Float64Array,
): Float64Array {
  const heap = residentHeap();
  const { kernels } = heap;
  const mark = kernels.mark();
  const { system } = stageSystem(heap, shapes, terms);
  const result = kernels.newBlock(vector.length, 1, 1);
  kernels.applyProducts(
    system,
    heap.pushBlock(vector, vector.length, 1, 1) + BLOCK_HEADER,
    result + BLOCK_HEADER,
  );
  const { data } = heap.readCore(result);
  kernels.release(mark);
  return data;
}
