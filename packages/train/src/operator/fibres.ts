// Operators act on a core through its fibres, which are the columns along its mode.
import { FlatMatrix } from '@rail/linalg';
import { allocate } from '@rail/linalg/internal';
import { zeroCore, type Core } from '../core.js';

/** A core with its mode first. Entry (a, i, b) is at i + size·(a + left·b). */
export interface Fibres {
  readonly size: number;
  readonly left: number;
  readonly right: number;
  readonly values: Float64Array;
}

export function toFibres({ left, size, right, data }: Core): Fibres {
  const values = allocate(data.length);
  for (let b = 0, at = 0; b < right; b++) {
    for (let i = 0; i < size; i++)
      for (let a = 0; a < left; a++) values[i + size * (a + left * b)] = data[at++];
  }
  return { size, left, right, values };
}

export function toCore({ size, left, right, values }: Fibres): Core {
  const core = zeroCore(left, size, right);
  for (let b = 0, at = 0; b < right; b++) {
    for (let i = 0; i < size; i++)
      for (let a = 0; a < left; a++) core.data[at++] = values[i + size * (a + left * b)];
  }
  return core;
}

/** The fibres with this (size·left) × right matrix. */
export function fibresOf(size: number, { rows, columns, data }: FlatMatrix): Fibres {
  return { size, left: rows / size, right: columns, values: data };
}

/** The (size·left) × right matrix, without a copy. */
export function unfolding({ size, left, right, values }: Fibres): FlatMatrix {
  return new FlatMatrix(size * left, right, values);
}

/** Swaps the two bonds. */
export function mirroredFibres({ size, left, right, values }: Fibres): Fibres {
  const result = allocate(values.length);
  for (let b = 0, at = 0; b < right; b++) {
    for (let a = 0; a < left; a++) {
      for (let i = 0, to = size * (b + right * a); i < size; i++) result[to + i] = values[at++];
    }
  }
  return { size, left: right, right: left, values: result };
}

/** The fibres as columns, with the left bond's index varying fastest. */
export function fibreColumns(core: Core): FlatMatrix {
  return new FlatMatrix(core.size, core.left * core.right, toFibres(core).values);
}

/** The inverse of {@link fibreColumns}. */
export function coreOfFibres({ rows, columns, data }: FlatMatrix, left: number): Core {
  return toCore({ size: rows, left, right: columns / left, values: data });
}
