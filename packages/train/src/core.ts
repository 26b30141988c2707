// Reshaping of single cores. These trust their input.
import { FlatMatrix } from '@rail/linalg';
import { allocate, withStack, type MatrixStack, type Staged } from '@rail/linalg/internal';

/** An array of left × size × right numbers. Entry (a, i, b) is at a + left·(i + size·b). */
export interface Core {
  readonly left: number;
  readonly size: number;
  readonly right: number;
  readonly data: Float64Array;
}

export function zeroCore(left: number, size: number, right: number): Core {
  return { left, size, right, data: allocate(left * size * right) };
}

/** The core with these entries. Its right rank follows from their number. */
export function coreOf(left: number, size: number, data: Float64Array): Core {
  return { left, size, right: data.length / (left * size), data };
}

/** The (left·size) × right matrix, without a copy. */
export function leftUnfolding({ left, size, right, data }: Core): FlatMatrix {
  return new FlatMatrix(left * size, right, data);
}

/** The left × (size·right) matrix, without a copy. */
export function rightUnfolding({ left, size, right, data }: Core): FlatMatrix {
  return new FlatMatrix(left, size * right, data);
}

export function scaledValues(values: Float64Array, factor: number): Float64Array {
  const result = allocate(values.length);
  for (let i = 0; i < values.length; i++) result[i] = factor * values[i];
  return result;
}

export function scaledCore({ left, size, right, data }: Core, factor: number): Core {
  return { left, size, right, data: scaledValues(data, factor) };
}

export function withLastScaled(cores: readonly Core[], factor: number): Core[] {
  return cores.with(-1, scaledCore(cores[cores.length - 1], factor));
}

/** The left × (size·right) matrix of a core, or of its mirror image. */
export function stageCore(stack: MatrixStack, { left, size, right, data }: Core, isMirrored = false): Staged {
  const plain = stack.stage({ data, rows: left });
  if (!isMirrored) return plain;
  const result = stack.blank(right, size * left);
  stack.kernels.permute(plain.at, left, size, right, result.at, right * size, right, 1);
  return result;
}

function mirroredCore(core: Core): Core {
  return withStack((stack) => coreOf(core.right, core.size, stack.take(stageCore(stack, core, true)).data));
}

/**
 * Sweeps from the first core to the last, or with `isMirrored` along the mirror image. `split` replaces each core
 * but the last, as a (left·size) × right matrix, by a basis. The coordinates in that go into the next core.
 */
export function sweepCores(
  cores: readonly Core[],
  isMirrored: boolean,
  split: (stack: MatrixStack, core: Staged, place: number) => { basis: Staged; coordinates: Staged },
): Core[] {
  let carried: FlatMatrix | undefined;
  return (isMirrored ? cores.toReversed() : cores).map((given, place) =>
    withStack((stack) => {
      const staged = stageCore(stack, given, isMirrored);
      const core = carried ? stack.times(stack.stage(carried), staged) : staged;
      if (place === cores.length - 1) return coreOf(core.rows, given.size, stack.take(core).data);
      const { basis, coordinates } = split(stack, core.withRows(core.rows * given.size), place);
      carried = stack.take(coordinates);
      return coreOf(core.rows, given.size, stack.take(basis).data);
    }),
  );
}

/** The cores of the tensor with its modes in reverse order, so that one sweep serves both directions. */
export function mirrored(cores: readonly Core[]): Core[] {
  return cores.map(mirroredCore).reverse();
}

/** row·core[:, index, :] */
export function rowTimesSlice(row: ArrayLike<number>, core: Core, index: number): number[] {
  const { left, size, right, data } = core;
  const result: number[] = [];
  for (let b = 0; b < right; b++) {
    let sum = 0;
    for (let a = 0, at = left * (index + size * b); a < left; a++) sum += row[a] * data[at + a];
    result.push(sum);
  }
  return result;
}

/** The product of the slices that `indices` picks from the first cores. */
export function rowAt(cores: readonly Core[], indices: readonly number[]): number[] {
  return indices.reduce((row, index, mode) => rowTimesSlice(row, cores[mode], index), [1]);
}
