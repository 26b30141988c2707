import { FlatMatrix, InputError, type MatrixLike } from '@rail/linalg';
import { DenseTensor, type Block } from './dense.js';
import { OTHER_MODES, requireMode, requireShape, type Mode, type Triple } from './modes.js';

/** Calls `visit` with each entry's place in the tensor and in its unfolding. */
function eachEntry(
  shape: Triple<number>,
  mode: Mode,
  visit: (inTensor: number, inMatrix: number) => void,
): void {
  const strides = [1, shape[0], shape[0] * shape[1]];
  const [fast, slow] = OTHER_MODES[mode];
  for (let k = 0, at = 0; k < shape[slow]; k++) {
    for (let j = 0; j < shape[fast]; j++) {
      const start = j * strides[fast] + k * strides[slow];
      for (let i = 0; i < shape[mode]; i++) visit(start + i * strides[mode], at++);
    }
  }
}

export function unfoldBlock({ shape, data }: Block, mode: Mode): FlatMatrix {
  const [nx, ny, nz] = shape;
  if (mode === 0) return new FlatMatrix(nx, ny * nz, data.slice());
  const result = new Float64Array(data.length);
  // Each of the slabs is transposed.
  const [rows, columns] = mode === 1 ? [nx, ny] : [nx * ny, nz];
  for (let slab = 0; slab < data.length; slab += rows * columns) {
    for (let i = 0, to = slab; i < rows; i++)
      for (let j = 0; j < columns; j++) result[to++] = data[slab + i + j * rows];
  }
  return new FlatMatrix(shape[mode], data.length / shape[mode], result);
}

/** The mode's fibres as columns, with the lower remaining mode varying fastest (Kolda and Bader's order). */
export function unfold(tensor: DenseTensor, mode: Mode): FlatMatrix {
  requireMode(mode);
  return unfoldBlock(tensor, mode);
}

/** The inverse of {@link unfold}. */
export function fold(matrix: MatrixLike, mode: Mode, shape: Triple<number>): DenseTensor {
  requireMode(mode);
  requireShape(shape);
  const { rows, columns, data } = FlatMatrix.from(matrix);
  if (rows !== shape[mode] || data.length !== shape[0] * shape[1] * shape[2]) {
    throw new InputError(
      `A ${rows}×${columns} matrix is no mode-${mode} unfolding of a ${shape.join('×')} tensor; check the shape.`,
    );
  }
  const entries = new Float64Array(data.length);
  eachEntry(shape, mode, (to, from) => (entries[to] = data[from]));
  return new DenseTensor(shape, entries);
}

/** A copy of all entries as one column, with x varying fastest. */
export function vec(tensor: DenseTensor): FlatMatrix {
  return new FlatMatrix(tensor.data.length, 1, tensor.data.slice());
}
