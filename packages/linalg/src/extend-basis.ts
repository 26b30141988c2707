import { allocate } from './allocate.js';
import { asColumn, columnRange, euclideanNorm, scaleColumns } from './blocks.js';
import type { Pointer } from './kernels.js';
import type { FlatMatrix } from './matrix.js';
import { openWorkspace, type Workspace } from './workspace.js';

export interface Extension {
  /** The old columns, then the new ones. */
  readonly basis: FlatMatrix;
  /** The given columns in the extended basis. */
  readonly coordinates: FlatMatrix;
}

/** What is left of a column after projection is rounding noise below this fraction of it. */
const NOISE = 2e-15;

interface StagedExtension {
  readonly basis: FlatMatrix;
  /** The columns, over `unit`, along the old directions, and transposed along the new ones. */
  readonly inside: Pointer;
  readonly along: Pointer;
  readonly unit: number;
}

function stageExtension(
  space: Workspace,
  basis: FlatMatrix,
  columns: FlatMatrix,
  weights: Float64Array,
  budget: number,
): StagedExtension {
  const { rows: n, columns: size } = basis;
  const count = columns.columns;
  const limit = Math.min(count, n - size);
  const { kernels } = space;
  const q = space.reserve(n * (size + limit));
  space.write(q, basis.data);
  const { pointer: rest, unit } = space.pushScaled(columns);
  const { pointer: importance, unit: weightUnit } = space.pushScaled(asColumn(weights));
  const total = kernels.weightedSquares(rest, n, count, importance);

  const inside = space.reserve(size * count);
  if (size > 0) {
    kernels.gemm(size, count, n, 1, q, true, rest, false, inside, false);
    if (limit > 0) kernels.gemm(n, count, size, -1, q, false, inside, false, rest, true);
  }
  const allowed = Math.max((budget / unit / weightUnit) ** 2, NOISE ** 2 * total);
  const along = space.reserve(count * limit);
  const work = space.reserve(size + limit + count);
  const added = kernels.extendBasis(q, n, size, rest, count, importance, allowed, limit, along, work);
  return { basis: added ? space.readMatrix(q, n, size + added) : basis, inside, along, unit };
}

/**
 * Extends an orthonormal basis until the part of columns·diag(weights) outside it has a Frobenius norm
 * within `budget`, or is rounding noise.
 */
export function extendBasis(
  basis: FlatMatrix,
  columns: FlatMatrix,
  weights: Float64Array,
  budget: number,
): Extension {
  const space = openWorkspace();
  const { basis: extended, inside, along, unit } = stageExtension(space, basis, columns, weights, budget);
  const count = columns.columns;
  const stacked = space.reserve(extended.columns * count);
  space.kernels.stackCoordinates(
    inside,
    basis.columns,
    along,
    extended.columns - basis.columns,
    count,
    stacked,
  );
  return { basis: extended, coordinates: space.readMatrix(stacked, extended.columns, count, unit) };
}

/** The basis of {@link extendBasis}, for columns of equal weight. */
export function grownBasis(basis: FlatMatrix, columns: FlatMatrix, budget: number): FlatMatrix {
  return stageExtension(openWorkspace(), basis, columns, allocate(columns.columns).fill(1), budget).basis;
}

/** Extends an orthonormal basis by every direction of the columns, however their sizes differ. */
export function extendBasisFully(basis: FlatMatrix, columns: FlatMatrix): Extension {
  const weights = allocate(columns.columns);
  for (let j = 0; j < weights.length; j++)
    weights[j] = 1 / Math.max(euclideanNorm(columnRange(columns, j, j + 1).data), 1e-300);
  if (weights.every((weight) => weight > 1e-20 && weight < 1e20))
    return extendBasis(basis, columns, weights, 0);
  // Squares of such sizes would overflow or underflow beside each other.
  const extension = extendBasis(basis, scaleColumns(columns, weights), allocate(weights.length).fill(1), 0);
  const norms = weights.map((weight) => 1 / weight);
  return { basis: extension.basis, coordinates: scaleColumns(extension.coordinates, norms) };
}
