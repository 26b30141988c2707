import { AbstractMatrix } from 'ml-matrix';
import { describe, firstNonFinite, requireInteger } from './checks.js';
import { InputError } from './errors.js';

/** Any ml-matrix matrix, or an array of rows. */
export type MatrixLike = AbstractMatrix | readonly ArrayLike<number>[];

/** An ml-matrix matrix stored in one column-major array. Every ml-matrix method and function accepts it. */
export class FlatMatrix extends AbstractMatrix {
  declare readonly rows: number;
  declare readonly columns: number;
  /** Entry (i, j) is at i + j·rows. */
  declare readonly data: Float64Array;

  /** Wraps `data` without a copy, or makes a zero matrix. */
  constructor(rows: number, columns: number, data?: Float64Array) {
    super();
    if (rows >>> 0 !== rows || columns >>> 0 !== columns || (data && data.length !== rows * columns))
      refuseShape(rows, columns, data);
    this.rows = rows;
    this.columns = columns;
    this.data = data ?? new Float64Array(rows * columns);
  }

  /** Returns a FlatMatrix as it is, and copies any other matrix. Throws on ragged rows, NaN or infinity. */
  static from(matrix: MatrixLike, name = 'The matrix'): FlatMatrix {
    if (matrix instanceof FlatMatrix) return matrix;
    if (AbstractMatrix.isMatrix(matrix)) {
      return tabulateFinite(matrix.rows, matrix.columns, (i, j) => matrix.get(i, j), name);
    }
    if (!Array.isArray(matrix))
      throw new InputError(`${name} must be an ml-matrix matrix or an array of rows.`);
    const columns = matrix.length ? matrix[0]?.length : 0;
    const ragged = matrix.findIndex((row) => row?.length === undefined || row.length !== columns);
    if (ragged >= 0) throw new InputError(`${name} needs rows of one length, but row ${ragged} differs.`);
    return tabulateFinite(matrix.length, columns, (i, j) => matrix[i][j], name);
  }

  /** The matrix whose entry (i, j) is `entry(i, j)`. */
  static tabulate(rows: number, columns: number, entry: (i: number, j: number) => number): FlatMatrix {
    const matrix = new FlatMatrix(rows, columns);
    for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) matrix.data[i + j * rows] = entry(i, j);
    return matrix;
  }

  override get(row: number, column: number): number {
    return this.data[row + column * this.rows];
  }

  override set(row: number, column: number, value: number): this {
    this.data[row + column * this.rows] = value;
    return this;
  }
}

function refuseShape(rows: number, columns: number, data?: Float64Array): never {
  requireInteger(rows, 'The number of rows', 0, 2 ** 32 - 1);
  requireInteger(columns, 'The number of columns', 0, 2 ** 32 - 1);
  throw new InputError(`A ${rows}×${columns} matrix needs ${rows * columns} numbers, not ${data?.length}.`);
}

function nonFiniteEntry(name: string, value: unknown, row: number, column: number): InputError {
  return new InputError(
    `${name} has ${describe(value)} at row ${row}, column ${column}; give finite numbers.`,
  );
}

function tabulateFinite(
  rows: number,
  columns: number,
  entry: (i: number, j: number) => number,
  name: string,
): FlatMatrix {
  return FlatMatrix.tabulate(rows, columns, (i, j) => {
    const value = entry(i, j);
    if (!Number.isFinite(value)) throw nonFiniteEntry(name, value, i, j);
    return value;
  });
}

export function requireSquare(matrix: FlatMatrix, name: string): void {
  if (matrix.rows !== matrix.columns) {
    throw new InputError(`${name} is ${matrix.rows}×${matrix.columns}; give a square matrix.`);
  }
}

export function requireFiniteEntries({ rows, data }: FlatMatrix, name: string): void {
  const index = firstNonFinite(data);
  if (index >= 0) throw nonFiniteEntry(name, data[index], index % rows, Math.floor(index / rows));
}
