// Simoncini's direct solver: a Schur form along x leaves one Sylvester equation for each y-z slice.
import { FlatMatrix, multiply, schur } from '@rail/linalg';
import {
  blockEdges,
  columnRange,
  euclideanNorm,
  identity,
  requireBoundedSolution,
  solveTriangularSylvester,
  subtractProduct,
  transposed,
  zeros,
} from '@rail/linalg/internal';
import { multilinear } from './blocks.js';
import type { Block } from './dense.js';
import type { Triple } from './modes.js';

/**
 * C ⊗ I + D ⊗ R, for the diagonal block R of `r` that has `width` rows from `first` on. A complex pair
 * couples two slices; with their columns interleaved, this is block triangular if C and D are.
 */
function sliceOperator(
  c: FlatMatrix,
  d: FlatMatrix,
  r: FlatMatrix,
  first: number,
  width: number,
): FlatMatrix {
  const n = c.rows;
  const result = zeros(n * width, n * width);
  for (let j = 0; j < width; j++) {
    for (let i = 0; i < width; i++) {
      const shift = r.get(first + i, first + j);
      for (let l = 0, from = 0; l < n; l++) {
        for (let k = 0, to = i + (j + l * width) * n * width; k < n; k++, from++, to += width)
          result.data[to] = (i === j ? c.data[from] : 0) + shift * d.data[from];
      }
    }
  }
  return result;
}

/** Exchanges the last two indices of a rows×middle×last array. */
function exchange(data: Float64Array, rows: number, middle: number, last: number): FlatMatrix {
  const result = zeros(rows, middle * last);
  for (let k = 0, from = 0; k < last; k++) {
    for (let j = 0; j < middle; j++)
      for (let i = 0, to = rows * (k + last * j); i < rows; i++) result.data[to++] = data[from++];
  }
  return result;
}

/**
 * Solves X ×₀ A ×₂ D + X ×₁ B + X ×₂ C = rhs, in real arithmetic. Without D, three Schur forms
 * make the whole system triangular. With it, each slice needs one more.
 */
export function solveBySlices([a, b, c]: Triple<FlatMatrix>, rhs: Block, d?: FlatMatrix): Block {
  const [nx, ny, nz] = rhs.shape;
  const operatorNorm =
    euclideanNorm(a.data) * (d ? euclideanNorm(d.data) / Math.sqrt(nz) : 1) +
    euclideanNorm(b.data) +
    euclideanNorm(c.data);
  const x = schur(transposed(a));
  const y = schur(b);
  const z = d ? { q: identity(nz), t: transposed(c) } : schur(transposed(c));
  const coupling = d ? transposed(d) : identity(nz);
  const rotated = multilinear(rhs, [transposed(x.q), transposed(y.q), transposed(z.q)]);
  // Column j holds slice j: its right-hand side, then its solution.
  const slices = transposed(new FlatMatrix(nx, ny * nz, rotated.data));

  const edges = blockEdges(x.t);
  for (let block = 1; block < edges.length; block++) {
    const first = edges[block - 1];
    const width = edges[block] - first;
    const current = columnRange(slices, first, first + width);
    const above = FlatMatrix.tabulate(first, width, (i, j) => x.t.get(i, first + j));
    const known = multiply(columnRange(slices, 0, first), above);
    for (let j = 0; j < width; j++) {
      const own = new FlatMatrix(ny, nz, columnRange(current, j, j + 1).data);
      const earlier = new FlatMatrix(ny, nz, columnRange(known, j, j + 1).data);
      if (d) own.data.set(subtractProduct(own, earlier, coupling).data);
      else for (let i = 0; i < own.data.length; i++) own.data[i] -= earlier.data[i];
    }

    const operator = sliceOperator(z.t, coupling, x.t, first, width);
    const form = d && schur(operator);
    let unknown = exchange(current.data, ny, nz, width);
    if (form) unknown = multiply(unknown, form.q);
    solveTriangularSylvester(y.t, form?.t ?? operator, unknown.data, operatorNorm);
    // Checked slice by slice, before an overflow can spread.
    requireBoundedSolution(unknown.data, current.data, operatorNorm);
    if (form) unknown = multiply(unknown, form.q, { transposeB: true });
    current.data.set(exchange(unknown.data, ny, width, nz).data);
  }
  requireBoundedSolution(slices.data, rhs.data, operatorNorm);
  return multilinear({ shape: rhs.shape, data: transposed(slices).data }, [x.q, y.q, z.q]);
}

/** Solves X ×₀ A + X ×₁ B + X ×₂ C = rhs. Throws a ComputationError if that is singular. */
export function solveKroneckerSum(matrices: Triple<FlatMatrix>, rhs: Block): Block {
  return solveBySlices(matrices, rhs);
}
