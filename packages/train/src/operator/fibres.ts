// Operators act on a core through its fibres, which are the columns along its mode.
import type { FlatMatrix } from '@rail/linalg';
import { withStack, type MatrixStack, type Staged } from '@rail/linalg/internal';
import { coreOf, type Core } from '../core.js';

/** The core with its mode first, as a (size·left) × right matrix. With `isMirrored`, the two bonds change places. */
export function stageFibres(
  stack: MatrixStack,
  { left, size, right, data }: Core,
  isMirrored = false,
): Staged {
  const result = isMirrored ? stack.blank(size * right, left) : stack.blank(size * left, right);
  const [aStride, bStride] = isMirrored ? [result.rows, size] : [size, result.rows];
  stack.kernels.permute(stack.push(data), left, size, right, result.at, aStride, 1, bStride);
  return result;
}

/** The inverse of {@link stageFibres}. */
export function takeCore(stack: MatrixStack, fibres: Staged, size: number, isMirrored = false): Core {
  const [near, far] = [fibres.rows / size, fibres.columns];
  const left = isMirrored ? far : near;
  const result = stack.reserve(fibres.length);
  const [nearStride, farStride] = isMirrored ? [left * size, 1] : [1, left * size];
  stack.kernels.permute(fibres.at, size, near, far, result, left, nearStride, farStride);
  return coreOf(left, size, stack.read(result, fibres.length));
}

/** The fibres as columns, with the left bond's index varying fastest. */
export function fibreColumns(core: Core): FlatMatrix {
  return withStack((stack) => stack.take(stageFibres(stack, core).withRows(core.size)));
}

/** The inverse of {@link fibreColumns}. */
export function coreOfFibres({ rows, data }: FlatMatrix, left: number): Core {
  return withStack((stack) => takeCore(stack, stack.stage({ data, rows: rows * left }), rows));
}
