import { ComputationError, InputError } from './errors.js';
import { FlatMatrix, requireFiniteEntries, type MatrixLike } from './matrix.js';
import { openWorkspace } from './workspace.js';

/** Which operands of {@link multiply} are transposed first. */
export interface MultiplyOptions {
  /** Default: false. */
  readonly transposeA?: boolean;
  /** Default: false. */
  readonly transposeB?: boolean;
}

function gemm(
  a: FlatMatrix,
  transposeA: boolean,
  b: FlatMatrix,
  transposeB: boolean,
  from?: FlatMatrix,
): FlatMatrix {
  const rows = transposeA ? a.columns : a.rows;
  const inner = transposeA ? a.rows : a.columns;
  const innerOfB = transposeB ? b.columns : b.rows;
  const columns = transposeB ? b.rows : b.columns;
  if (inner !== innerOfB) {
    throw new InputError(
      `Cannot multiply ${rows}×${inner} by ${innerOfB}×${columns}: the inner sizes must agree.`,
    );
  }
  if (inner === 0) return new FlatMatrix(rows, columns, from?.data.slice());
  const space = openWorkspace();
  const left = space.push(a.data);
  const right = a === b ? left : space.push(b.data);
  const result = from ? space.push(from.data) : space.reserve(rows * columns);
  space.kernels.gemm(
    rows,
    columns,
    inner,
    from ? -1 : 1,
    left,
    transposeA,
    right,
    transposeB,
    result,
    !!from,
  );
  // A NaN in an operand reaches the result, which is the cheaper place to look.
  if (Number.isNaN(space.kernels.maxAbs(result, rows * columns))) {
    requireFiniteEntries(a, 'A');
    requireFiniteEntries(b, 'B');
    throw new ComputationError('A matrix product overflowed; rescale the data.');
  }
  return space.readMatrix(result, rows, columns);
}

/** The matrix product A·B (GEMM). Throws an InputError if the inner sizes differ, or on NaN. */
export function multiply(a: MatrixLike, b: MatrixLike, options?: MultiplyOptions): FlatMatrix {
  return gemm(FlatMatrix.from(a, 'A'), !!options?.transposeA, FlatMatrix.from(b, 'B'), !!options?.transposeB);
}

/** Aᵀ·B: the coordinates of B in an orthonormal basis A. */
export function project(a: FlatMatrix, b: FlatMatrix): FlatMatrix {
  return gemm(a, true, b, false);
}

/** C − A·B, for C of the product's shape. */
export function subtractProduct(c: FlatMatrix, a: FlatMatrix, b: FlatMatrix): FlatMatrix {
  return gemm(a, false, b, false, c);
}
