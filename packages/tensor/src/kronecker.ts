import { FlatMatrix, InputError, type MatrixLike } from '@rail/linalg';
import { identity, requireFiniteEntries, requireSquare } from '@rail/linalg/internal';
import { DenseTensor } from './dense.js';
import { perMode } from './modes.js';

function operands(a: MatrixLike, b: MatrixLike): [FlatMatrix, FlatMatrix] {
  const [left, right] = [FlatMatrix.from(a, 'A'), FlatMatrix.from(b, 'B')];
  requireFiniteEntries(left, 'A');
  requireFiniteEntries(right, 'B');
  return [left, right];
}

/** The Kronecker product A ⊗ B. */
export function kronecker(a: MatrixLike, b: MatrixLike): FlatMatrix {
  const [left, right] = operands(a, b);
  const { rows, columns } = right;
  return FlatMatrix.tabulate(
    left.rows * rows,
    left.columns * columns,
    (i, j) => left.get(Math.floor(i / rows), Math.floor(j / columns)) * right.get(i % rows, j % columns),
  );
}

/** The Kronecker sum A ⊗ I + I ⊗ B of two square matrices. */
export function kroneckerSum(a: MatrixLike, b: MatrixLike): FlatMatrix {
  const [left, right] = operands(a, b);
  requireSquare(left, 'A');
  requireSquare(right, 'B');
  return kronecker(left, identity(right.rows)).add(kronecker(identity(left.rows), right));
}

/** The Khatri-Rao product: column j is the Kronecker product of the two columns j. */
export function khatriRao(a: MatrixLike, b: MatrixLike): FlatMatrix {
  const [left, right] = operands(a, b);
  if (left.columns !== right.columns) {
    throw new InputError(`A has ${left.columns} columns and B has ${right.columns}; give the same number.`);
  }
  const { rows, columns } = right;
  return FlatMatrix.tabulate(
    left.rows * rows,
    columns,
    (i, j) => left.get(Math.floor(i / rows), j) * right.get(i % rows, j),
  );
}

/** The transposed Khatri-Rao product: row i is the Kronecker product of the two rows i. */
export function transposedKhatriRao(a: MatrixLike, b: MatrixLike): FlatMatrix {
  const [left, right] = operands(a, b);
  if (left.rows !== right.rows)
    throw new InputError(`A has ${left.rows} rows and B has ${right.rows}; give the same number.`);
  const { rows, columns } = right;
  return FlatMatrix.tabulate(
    rows,
    left.columns * columns,
    (i, j) => left.get(i, Math.floor(j / columns)) * right.get(i, j % columns),
  );
}

/** The Kronecker product of two tensors: in each mode, the index of `b` varies fastest. */
export function tensorKronecker(a: DenseTensor, b: DenseTensor): DenseTensor {
  const [ax, ay] = a.shape;
  const [bx, by, bz] = b.shape;
  return DenseTensor.tabulate(
    perMode((mode) => a.shape[mode] * b.shape[mode]),
    (i, j, k) =>
      a.data[Math.floor(i / bx) + ax * (Math.floor(j / by) + ay * Math.floor(k / bz))] *
      b.data[(i % bx) + bx * ((j % by) + by * (k % bz))],
  );
}
