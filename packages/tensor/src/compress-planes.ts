// A dense tensor that is too large for one SVD is first compressed a plane at a time.
import { FlatMatrix, multiply, pivotedQr, qr } from '@rail/linalg';
import { euclideanNorm, project, subtractProduct } from '@rail/linalg/internal';
import type { Block } from './dense.js';
import type { Triple } from './modes.js';
import { NotLowRankError } from './not-low-rank.js';

/** The most entries that an SVD takes at once. Its workspace needs several copies, and has 4 GB. */
export const MOST_SVD_ENTRIES = 2 ** 25;

/** The basis with as many more columns as it takes to hold `columns` within the budget. The first ones stay. */
function enriched(basis: FlatMatrix | undefined, columns: FlatMatrix, budget: number): FlatMatrix {
  const outside = (matrix: FlatMatrix): FlatMatrix =>
    basis ? subtractProduct(matrix, basis, project(basis, matrix)) : matrix;
  if (basis && basis.columns === basis.rows) return basis;
  const residual = outside(columns);
  const size = euclideanNorm(residual.data);
  if (size <= budget) return basis ?? FlatMatrix.tabulate(columns.rows, 1, (i) => Number(i === 0));
  const maxRank = columns.rows - (basis?.columns ?? 0);
  // Going well below the budget spares the next planes a search of their own.
  const { q } = pivotedQr(residual, { tolerance: (0.7 * budget) / size, maxRank });
  if (!basis) return q;
  const added = qr(outside(qr(outside(q)).q)).q;
  const joined = new FlatMatrix(basis.rows, basis.columns + added.columns);
  joined.data.set(basis.data);
  joined.data.set(added.data, basis.data.length);
  return joined;
}

/** Orthonormal bases along x and y and the tensor's coordinates in them, within an absolute error budget. */
export function compressPlanes({ shape, data }: Block, budget: number): { core: Block; bases: FlatMatrix[] } {
  const [nx, ny, nz] = shape;
  const share = budget / Math.sqrt(2 * nz);
  const bases: FlatMatrix[] = [];
  const planes: FlatMatrix[] = [];
  for (let k = 0; k < nz; k++) {
    const plane = new FlatMatrix(nx, ny, data.subarray(k * nx * ny, (k + 1) * nx * ny));
    bases[0] = enriched(bases[0], plane, share);
    const rows = multiply(plane, bases[0], { transposeA: true });
    bases[1] = enriched(bases[1], rows, share);
    planes.push(project(rows, bases[1]));
    if (bases[0].columns * bases[1].columns * nz > MOST_SVD_ENTRIES)
      throw new NotLowRankError(
        `The data is not of low rank: it has ${shape.join('×')} points and needs a rank of over ${Math.min(bases[0].columns, bases[1].columns) - 1}. Smooth it, or loosen the tolerance.`,
      );
  }
  const rank: Triple<number> = [bases[0].columns, bases[1].columns, nz];
  const core = new Float64Array(rank[0] * rank[1] * nz);
  planes.forEach(({ rows, columns, data: entries }, k) => {
    for (let j = 0; j < columns; j++)
      core.set(entries.subarray(j * rows, (j + 1) * rows), rank[0] * (j + rank[1] * k));
  });
  return { core: { shape: rank, data: core }, bases };
}
