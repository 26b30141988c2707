import { requireInteger, requireKnownKeys, requireNonNegative } from './checks.js';
import type { Pointer } from './kernels.js';
import { FlatMatrix, type MatrixLike } from './matrix.js';
import { openWorkspace, type Workspace } from './workspace.js';

/** A thin QR factorization. */
export interface Qr {
  /** Orthonormal columns. */
  readonly q: FlatMatrix;
  /** Upper triangular, or trapezoidal for a wide matrix. */
  readonly r: FlatMatrix;
}

/** Column j of Q·R approximates column `order[j]` of the matrix. */
export interface PivotedQr extends Qr {
  readonly order: readonly number[];
  /** The number of columns of Q; zero for a zero matrix. */
  readonly rank: number;
}

/** Where {@link pivotedQr} stops. */
export interface PivotedQrOptions {
  /** The Frobenius norm of what is left out, relative to the matrix's. Default: 1e-14. */
  readonly tolerance?: number;
  /** Stop at this rank, even if the tolerance is not met. Default: none. */
  readonly maxRank?: number;
}

export const REFLECTOR_WORK = 8;

/** A staged matrix that holds its own Householder factorization. */
export interface Reflected {
  readonly pointer: Pointer;
  readonly taus: Pointer;
  readonly rows: number;
  readonly columns: number;
  readonly rank: number;
}

export function reflectInPlace(space: Workspace, pointer: Pointer, rows: number, columns: number): Reflected {
  const rank = Math.min(rows, columns);
  const taus = space.reserve(rank);
  space.kernels.householderQr(pointer, rows, columns, taus, space.reserve(REFLECTOR_WORK));
  return { pointer, taus, rows, columns, rank };
}

export function stageQ(space: Workspace, { pointer, taus, rows, rank }: Reflected): Pointer {
  const q = space.reserve(rows * rank);
  space.kernels.formQ(pointer, rows, rank, 0, taus, q, space.reserve(REFLECTOR_WORK));
  return q;
}

export function stageR(space: Workspace, { pointer, rows, columns, rank }: Reflected): Pointer {
  const r = space.reserve(rank * columns);
  space.kernels.takeUpper(pointer, rows, columns, rank, r);
  return r;
}

function readFactors(space: Workspace, reflected: Reflected, unit: number): Qr {
  const { rows, columns, rank } = reflected;
  return {
    q: space.readMatrix(stageQ(space, reflected), rows, rank),
    r: space.readMatrix(stageR(space, reflected), rank, columns, unit),
  };
}

/** Thin Householder QR of any matrix. Q has min(rows, columns) orthonormal columns, whatever the rank. */
export function qr(matrix: MatrixLike): Qr {
  const a = FlatMatrix.from(matrix);
  const space = openWorkspace();
  const { pointer, unit } = space.pushScaled(a);
  return readFactors(space, reflectInPlace(space, pointer, a.rows, a.columns), unit);
}

/** The R of {@link qr} alone, at half the cost. */
export function triangularFactor(a: FlatMatrix): FlatMatrix {
  const space = openWorkspace();
  const { pointer, unit } = space.pushScaled(a);
  const reflected = reflectInPlace(space, pointer, a.rows, a.columns);
  return space.readMatrix(stageR(space, reflected), reflected.rank, a.columns, unit);
}

/** Rank-revealing QR with column pivoting, cut off at a tolerance. */
export function pivotedQr(matrix: MatrixLike, options: PivotedQrOptions = {}): PivotedQr {
  const a = FlatMatrix.from(matrix);
  const { rows, columns } = a;
  requireKnownKeys(options, ['tolerance', 'maxRank'], 'the options of pivotedQr');
  const { tolerance = 1e-14, maxRank = columns } = options;
  requireNonNegative(tolerance, 'tolerance');
  requireInteger(maxRank, 'maxRank', 0);

  const space = openWorkspace();
  const { kernels } = space;
  const { pointer, unit } = space.pushScaled(a);
  const allowed = tolerance ** 2 * kernels.dot(pointer, pointer, rows * columns);
  const limit = Math.min(rows, columns, maxRank);
  const order = space.reserve(columns);
  const taus = space.reserve(limit);
  const rank = kernels.pivotedQr(
    pointer,
    rows,
    columns,
    allowed,
    limit,
    order,
    taus,
    space.reserve(REFLECTOR_WORK),
  );
  const factors = readFactors(space, { pointer, taus, rows, columns, rank }, unit);
  return { ...factors, order: Array.from(space.view(order, columns), (index) => index | 0), rank };
}

/** The pivots of {@link pivotedQr}, until the rest has a Frobenius norm within the absolute `budget`. */
export function leadingColumns(a: FlatMatrix, budget: number, most: number): number[] {
  const space = openWorkspace();
  const { pointer, unit } = space.pushScaled(a);
  const limit = Math.min(a.rows, a.columns, most);
  const order = space.reserve(a.columns);
  const taus = space.reserve(limit);
  const rank = space.kernels.pivotedQr(
    pointer,
    a.rows,
    a.columns,
    (budget / unit) ** 2,
    limit,
    order,
    taus,
    space.reserve(REFLECTOR_WORK),
  );
  return Array.from(space.view(order, rank), (index) => index | 0);
}
