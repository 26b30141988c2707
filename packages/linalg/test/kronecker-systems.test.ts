import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { FlatMatrix } from '../src/index.js';
import {
  applyTerms,
  assembleTerms,
  BandMatrix,
  gmres,
  offsetsOf,
  randomMatrix,
  seededRandom,
  takeRows,
  triangularForm,
} from '../src/internal.js';

const size = fc.integer({ min: 1, max: 5 });
const shapes = fc.array(fc.tuple(size, size, size), { minLength: 1, maxLength: 2 });
const distance = (values, exact) =>
  Matrix.columnVector([...values])
    .sub(exact)
    .norm() / exact.norm();

/** The terms as one matrix, by ml-matrix alone. */
function dense(shapes, terms) {
  const offsets = offsetsOf(shapes);
  const all = Matrix.zeros(offsets.at(-1), offsets.at(-1));
  for (const { row, column, weight, matrices } of terms) {
    const [x, y, z] = shapes[column].map((n, m) => (matrices[m] ? new Matrix(matrices[m]) : Matrix.eye(n)));
    const block = Matrix.zeros(all.rows, all.columns);
    all.add(
      block.setSubMatrix(
        z.kroneckerProduct(y).kroneckerProduct(x).mul(weight),
        offsets[row],
        offsets[column],
      ),
    );
  }
  return all;
}

test('GMRES and the direct solve agree with ml-matrix, for symmetric and other Kronecker sums with couplings', () => {
  fc.assert(
    fc.property(shapes, fc.nat(), fc.boolean(), (shapes, seed, isCoupled) => {
      const random = seededRandom(seed);
      const square = (n) => {
        const a = randomMatrix(n, n, random);
        return random() < 0.4 ? FlatMatrix.from(a.transpose().add(a)) : a;
      };
      const parts = shapes.map((shape) => shape.map(square));
      const own = parts.flatMap((matrices, row) => [
        { row, column: row, weight: 25, matrices: [] },
        ...matrices.map((_, m) => ({
          row,
          column: row,
          weight: 1,
          matrices: matrices.map((a, k) => (k === m ? a : undefined)),
        })),
      ]);
      const couplings = (isCoupled ? shapes : []).flatMap((to, row) =>
        shapes.map((from, column) => ({
          row,
          column,
          weight: 0.3,
          matrices: to.map((n, m) => randomMatrix(n, from[m], random)),
        })),
      );
      const all = [...own, ...couplings];
      const rhs = randomMatrix(offsetsOf(shapes).at(-1), 1, random);
      const exact = solve(dense(shapes, all), new Matrix(rhs));
      const sums = parts.map((matrices) => ({ shift: 25, forms: matrices.map(triangularForm) }));
      const { solution, converged } = gmres(sums, couplings, rhs.data, 1e-11, 500);
      expect(converged).toBe(true);
      expect(distance(solution, exact)).toBeLessThan(1e-9);
      expect(distance(assembleTerms(shapes, all).factor().solve(rhs).data, exact)).toBeLessThan(1e-11);
      expect(
        distance(applyTerms(shapes, all, Float64Array.from(exact.to1DArray())), new Matrix(rhs)),
      ).toBeLessThan(1e-11);
    }),
    { numRuns: 40 },
  );
});

test('GMRES says so when it runs out of iterations, or the system is singular', () => {
  const random = seededRandom(1);
  const sums = [{ shift: 1, forms: [6, 6, 1].map((n) => triangularForm(new FlatMatrix(n, n))) }];
  const rhs = randomMatrix(36, 1, random).data;
  const hard = {
    row: 0,
    column: 0,
    weight: 1,
    matrices: [randomMatrix(6, 6, random), randomMatrix(6, 6, random)],
  };
  expect(gmres(sums, [hard], rhs, 1e-10, 5).converged).toBe(false);
  expect(gmres(sums, [{ ...hard, weight: -1, matrices: [] }], rhs, 1e-10, 500).converged).toBe(false);
});

test('a band matrix solves as its dense copy does, also where it must pivot', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 30 }),
      fc.integer({ min: 1, max: 6 }),
      fc.nat(),
      (n, width, seed) => {
        const random = seededRandom(seed);
        const [band, full] = [new BandMatrix(n, width), Matrix.eye(n).mul(0.01)];
        for (let i = 0; i < n; i++) {
          for (let j = Math.max(0, i - width); j <= Math.min(n - 1, i + width); j++) {
            const value = i === j ? 0 : random() - 0.5;
            band.add(i, j, value);
            full.set(i, j, full.get(i, j) + value);
          }
        }
        const rhs = randomMatrix(n, 1 + (seed % 7), random);
        const lu = band.factor(0.01);
        const x = lu.solve(rhs);
        expect(full.mmul(x).sub(rhs).norm()).toBeLessThan(1e-13 * n * x.norm());
        const places = Int32Array.from({ length: n }, (_, i) => (i + 1) % n);
        const placed = lu.solve(takeRows(rhs, places), places);
        expect(placed.sub(takeRows(x, places)).norm()).toBeLessThan(1e-9 * x.norm());
      },
    ),
  );
});
