// Linear systems whose unknowns are small arrays of three indices, the first of which varies fastest.
import type { FlatMatrix } from '../matrix.js';

export type Shape = readonly number[];

/** Adds weight·(unknown[column] with one matrix applied along each index) to block `row`. A missing matrix is the identity. */
export interface SystemTerm {
  readonly row: number;
  readonly column: number;
  readonly weight: number;
  readonly matrices: readonly (FlatMatrix | undefined)[];
}

export const sizeOf = (shape: Shape): number => shape.reduce((product, size) => product * size, 1);

/** Where each block starts in one long vector, and then the vector's length. */
export function offsetsOf(shapes: readonly Shape[]): number[] {
  const offsets = [0];
  for (const shape of shapes) offsets.push(offsets[offsets.length - 1] + sizeOf(shape));
  return offsets;
}
