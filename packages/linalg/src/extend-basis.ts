import { asColumn, columnRange, euclideanNorm, scaleColumns, zeros } from './blocks.js';
import type { FlatMatrix } from './matrix.js';
import { openWorkspace } from './workspace.js';

export interface Extension {
  /** The old columns, then the new ones. */
  readonly basis: FlatMatrix;
  /** The given columns in the extended basis. */
  readonly coordinates: FlatMatrix;
}

/** What is left of a column after projection is rounding noise below this fraction of it. */
const NOISE = 2e-15;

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
  const { rows: n, columns: size } = basis;
  const count = columns.columns;
  const limit = Math.min(count, n - size);
  const space = openWorkspace();
  const { kernels } = space;
  const q = space.reserve(n * (size + limit));
  space.write(q, basis.data);
  const { pointer: rest, unit } = space.pushScaled(columns);
  const { pointer: importance, unit: weightUnit } = space.pushScaled(asColumn(weights));
  let total = 0;
  for (let j = 0; j < count; j++) {
    total += (weights[j] / weightUnit) ** 2 * kernels.dot(rest + 8 * n * j, rest + 8 * n * j, n);
  }

  const inside = space.reserve(size * count);
  if (size > 0) {
    kernels.gemm(size, count, n, 1, q, true, rest, false, inside, false);
    if (limit > 0) kernels.gemm(n, count, size, -1, q, false, inside, false, rest, true);
  }
  const allowed = Math.max((budget / unit / weightUnit) ** 2, NOISE ** 2 * total);
  const along = space.reserve(count * limit);
  const added = kernels.extendBasis(
    q,
    n,
    size,
    rest,
    count,
    importance,
    allowed,
    limit,
    along,
    space.reserve(size + limit),
  );
  if (added === 0) return { basis, coordinates: space.readMatrix(inside, size, count, unit) };

  const coordinates = zeros(size + added, count);
  const oldPart = space.view(inside, size * count);
  const newPart = space.view(along, count * added);
  const { data } = coordinates;
  for (let j = 0, at = 0; j < count; j++) {
    for (let i = 0; i < size; i++) data[at++] = unit * oldPart[i + j * size];
    for (let i = 0; i < added; i++) data[at++] = unit * newPart[j + i * count];
  }
  return { basis: space.readMatrix(q, n, size + added), coordinates };
}

/** Extends an orthonormal basis by every direction of the columns, however their sizes differ. */
export function extendBasisFully(basis: FlatMatrix, columns: FlatMatrix): Extension {
  const norms = Float64Array.from({ length: columns.columns }, (_, j) =>
    Math.max(euclideanNorm(columnRange(columns, j, j + 1).data), 1e-300),
  );
  const units = scaleColumns(
    columns,
    norms.map((norm) => 1 / norm),
  );
  const extension = extendBasis(
    basis,
    units,
    norms.map(() => 1),
    0,
  );
  return { basis: extension.basis, coordinates: scaleColumns(extension.coordinates, norms) };
}
