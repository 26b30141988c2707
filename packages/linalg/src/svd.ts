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

/** With a null `u`, the left vectors are skipped. */
function squareSvd(space: Workspace, a: Pointer, n: number, unit: number, u: Pointer): Omit<Svd, 'u'> {
  const values = space.reserve(n);
  const v = space.reserve(n * n);
  if (n > 0 && !space.kernels.squareSvd(a, n, values, u, v, space.reserve(n * n + 4 * n + 8))) {
    throw new ComputationError('The SVD did not converge; please report the matrix.');
  }
  return { values: space.read(values, n, unit), v: space.readMatrix(v, n, n) };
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
  const right = squareSvd(space, stageR(space, reflected), columns, unit, small);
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
  return { u: space.readMatrix(pointer, rows, columns), ...right };
}

/** The values and V of {@link svd}, which for a tall matrix cost far less than U. */
export function rightSingular(a: FlatMatrix): Omit<Svd, 'u'> {
  if (a.rows < a.columns) return svd(a);
  const space = openWorkspace();
  const { pointer, unit } = space.pushScaled(a);
  const square =
    a.rows === a.columns ? pointer : stageR(space, reflectInPlace(space, pointer, a.rows, a.columns));
  return squareSvd(space, square, a.columns, unit, 0);
}
