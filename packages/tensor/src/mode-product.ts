import { FlatMatrix, InputError, multiply, type MatrixLike } from '@rail/linalg';
import type { DenseTensor } from './dense.js';
import { replaceMode, requireMode, type Mode } from './modes.js';
import { Tucker } from './tucker.js';
import { fold, unfold } from './unfold.js';

/** tensor ×ₘ matrix: applies the matrix to every fibre of the mode. The result has the form of the input. */
export function modeProduct(tensor: Tucker, mode: Mode, matrix: MatrixLike): Tucker;
/** The same for a dense tensor. */
export function modeProduct(tensor: DenseTensor, mode: Mode, matrix: MatrixLike): DenseTensor;
export function modeProduct(
  tensor: DenseTensor | Tucker,
  mode: Mode,
  matrix: MatrixLike,
): DenseTensor | Tucker {
  requireMode(mode);
  const a = FlatMatrix.from(matrix);
  if (a.columns !== tensor.shape[mode]) {
    throw new InputError(
      `The matrix is ${a.rows}×${a.columns}; mode ${mode} needs ${tensor.shape[mode]} columns.`,
    );
  }
  if ('core' in tensor) {
    return new Tucker(tensor.core, replaceMode(tensor.factors, mode, multiply(a, tensor.factors[mode])));
  }
  return fold(multiply(a, unfold(tensor, mode)), mode, replaceMode(tensor.shape, mode, a.rows));
}
