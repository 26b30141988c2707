import { transposed } from './blocks.js';
import { ComputationError } from './errors.js';
import type { Pointer } from './kernels.js';
import { FlatMatrix, type MatrixLike } from './matrix.js';
import { reflectInPlace, stageQ, stageR } from './qr.js';
import { openWorkspace, type Workspace } from './workspace.js';

/** A thin singular value decomposition, U·diag(values)·Vᵀ. */
export interface Svd {
  readonly u: FlatMatrix;
  /** Descending; min(rows, columns) of them. */
  readonly values: Float64Array;
  readonly v: FlatMatrix;
}

interface StagedSingular {
  readonly values: Pointer;
  readonly v: Pointer;
}

/** With a null `u`, the left vectors are skipped. */
export function squareSvd(space: Workspace, a: Pointer, n: number, u: Pointer): StagedSingular {
  const values = space.reserve(n);
  const v = space.reserve(n * n);
  if (n > 0 && !space.kernels.squareSvd(a, n, values, u, v, space.reserve(n * n + 4 * n + 8))) {
    throw new ComputationError('The SVD did not converge; please report the matrix.');
  }
  return { values, v };
}

/** Thin SVD of any matrix. U and V have orthonormal columns, whatever the rank. */
export function svd(matrix: MatrixLike): Svd {
  const a = FlatMatrix.from(matrix);
  const { rows, columns } = a;
  const space = openWorkspace();
  const { pointer, unit } = space.pushScaled(a);
  if (rows < columns) {
    const { u, values, v } = svd(transposed(a));
    return { u: v, values, v: u };
  }
  const reflected = reflectInPlace(space, pointer, rows, columns);
  const small = space.reserve(columns * columns);
  const { values, v } = squareSvd(space, stageR(space, reflected), columns, small);
  space.kernels.gemm(
    rows,
    columns,
    columns,
    1,
    stageQ(space, reflected),
    false,
    small,
    false,
    pointer,
    false,
  );
  return {
    u: space.readMatrix(pointer, rows, columns),
    values: space.read(values, columns, unit),
    v: space.readMatrix(v, columns, columns),
  };
}

/** The values and V of {@link svd}, which cost far less than U. The staged matrix is destroyed. */
export function stageRightSingular(
  space: Workspace,
  a: Pointer,
  rows: number,
  columns: number,
): StagedSingular {
  if (rows === columns) return squareSvd(space, a, columns, 0);
  if (rows > columns)
    return squareSvd(space, stageR(space, reflectInPlace(space, a, rows, columns)), columns, 0);
  // With Aᵀ = QR, V is Q times the right vectors of Rᵀ.
  const { kernels } = space;
  const tall = space.reserve(rows * columns);
  kernels.transpose(a, rows, columns, tall);
  const reflected = reflectInPlace(space, tall, columns, rows);
  kernels.transpose(stageR(space, reflected), rows, rows, a);
  const { values, v } = squareSvd(space, a, rows, 0);
  kernels.gemm(columns, rows, rows, 1, stageQ(space, reflected), false, v, false, a, false);
  return { values, v: a };
}
