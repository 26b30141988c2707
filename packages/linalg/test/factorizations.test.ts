import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix, QrDecomposition, SingularValueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import {
  cholesky,
  ComputationError,
  FlatMatrix,
  InputError,
  pivotedQr,
  qr,
  solveLinear,
  svd,
  symmetricEigen,
} from '../src/index.js';
import { extendBasis, sequentialSvd } from '../src/internal.js';
import { distance, matrices, random, skewness } from './arbitraries.js';

const many = { numRuns: 300 };
const singularValues = (a) =>
  new SingularValueDecomposition(a, { autoTranspose: true }).diagonal.slice(0, Math.min(a.rows, a.columns));
function valuesOfLastIndex({ data, rows, columns }) {
  const found = [];
  sequentialSvd(data, [rows, columns], [0, 0], (values) => (found.push(values.slice()), 1));
  return found[0];
}
const gap = (a, b) => Math.max(...b.map((value, i) => Math.abs(value - a[i])));

test('QR has an orthonormal Q and a triangular R whose product is the matrix', () => {
  fc.assert(
    fc.property(matrices, (a) => {
      const { q, r } = qr(a);
      expect(q.columns).toBe(Math.min(a.rows, a.columns));
      expect(skewness(q)).toBeLessThan(1e-13);
      expect(r.to2DArray().every((row, i) => row.slice(0, i).every((value) => value === 0))).toBe(true);
      expect(distance(q.mmul(r), a)).toBeLessThanOrEqual(1e-14 * a.norm());
    }),
    many,
  );
});

test("R is ml-matrix's, up to signs", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 20 }), fc.nat(30), fc.nat(), (n, extra, seed) => {
      const a = random(n + extra + 2, n, seed);
      expect(distance(qr(a).r.abs(), new QrDecomposition(a).upperTriangularMatrix.abs())).toBeLessThan(1e-11);
    }),
  );
});

test("pivoted QR meets its tolerance, at a rank that ml-matrix's singular values bracket", () => {
  fc.assert(
    fc.property(matrices, fc.constantFrom(1e-2, 1e-6, 1e-12), (a, tolerance) => {
      const { q, r, order, rank } = pivotedQr(a, { tolerance });
      const above = (level) => singularValues(a).filter((value) => value > level * a.norm()).length;
      expect(rank).toBeGreaterThanOrEqual(above(tolerance));
      expect(rank).toBeLessThanOrEqual(above(tolerance / 100));
      expect(skewness(q)).toBeLessThan(1e-13);
      expect(distance(q.mmul(r), a.subMatrixColumn(order))).toBeLessThanOrEqual(
        (tolerance + 1e-14) * a.norm(),
      );
    }),
    many,
  );
  expect(pivotedQr(random(9, 9, 1), { maxRank: 4 }).rank).toBe(4);
});

test("SVD has ml-matrix's values and orthonormal vectors", () => {
  fc.assert(
    fc.property(matrices, (a) => {
      const { u, values, v } = svd(a);
      const bound = 1e-13 * a.norm();
      expect(gap(values, singularValues(a))).toBeLessThanOrEqual(bound);
      expect(gap(valuesOfLastIndex(FlatMatrix.from(a)), singularValues(a))).toBeLessThanOrEqual(bound);
      expect(skewness(u) + skewness(v)).toBeLessThan(1e-13);
      expect(distance(u.mmul(Matrix.diag([...values])).mmul(v.transpose()), a)).toBeLessThanOrEqual(bound);
    }),
    many,
  );
});

test("the symmetric eigenproblem has ml-matrix's values and orthonormal vectors", () => {
  fc.assert(
    fc.property(matrices, fc.boolean(), (b, definite) => {
      const last = Math.min(b.rows, b.columns) - 1;
      const square = b.subMatrix(0, last, 0, last);
      const a = definite ? b.transpose().mmul(b) : Matrix.add(square, square.transpose());
      const { values, vectors } = symmetricEigen(a);
      const expected = new EigenvalueDecomposition(a, { assumeSymmetric: true }).realEigenvalues;
      expect(gap(values, expected)).toBeLessThanOrEqual(1e-13 * a.norm());
      expect(skewness(vectors)).toBeLessThan(1e-13);
      expect(distance(a.mmul(vectors), vectors.mmul(Matrix.diag([...values])))).toBeLessThanOrEqual(
        1e-13 * a.norm(),
      );
    }),
    many,
  );
});

test.each([1e-300, 1e-160, 1e160, 1e300])('factorizations are unharmed by a scale of %s', (scale) => {
  const a = random(7, 4, 1)
    .transpose()
    .mmul(random(7, 4, 1));
  const scaled = Matrix.mul(a, scale);
  const unscale = (values) => [...values].map((value) => value / scale);
  expect(gap(unscale(svd(scaled).values), singularValues(a))).toBeLessThan(1e-13);
  expect(gap(unscale(symmetricEigen(scaled).values).reverse(), singularValues(a))).toBeLessThan(1e-13);
  expect(distance(qr(scaled).r.div(scale), qr(a).r)).toBeLessThan(1e-13);
});

test('an extended basis is orthonormal and holds the weighted columns to the budget', () => {
  fc.assert(
    fc.property(matrices, fc.nat(5), fc.constantFrom(0, 1e-9, 1e-3), (a, known, budget) => {
      const start = known ? qr(random(a.rows, known, 3)).q : new FlatMatrix(a.rows, 0);
      const weights = Float64Array.from({ length: a.columns }, (_, j) => 2 ** -j);
      const { basis, coordinates } = extendBasis(start, FlatMatrix.from(a), weights, budget);
      const missed = Matrix.sub(a, basis.mmul(coordinates)).mulRowVector([...weights]);
      expect(skewness(basis)).toBeLessThan(1e-13);
      expect(basis.data.slice(0, start.data.length)).toEqual(start.data);
      expect(missed.norm()).toBeLessThanOrEqual(budget + 1e-14 * a.norm());
    }),
    many,
  );
});

test('LU and Cholesky solve, and refuse what they cannot', () => {
  const [a, x] = [random(6, 6, 1), random(6, 2, 2)];
  expect(distance(solveLinear(a, a.mmul(x)), x)).toBeLessThan(1e-12);
  const gram = a.transpose().mmul(a);
  expect(distance(cholesky(gram).mmul(cholesky(gram).transpose()), gram)).toBeLessThan(1e-13);
  expect(() =>
    solveLinear(
      [
        [1, 2],
        [2, 4],
      ],
      [[1], [1]],
    ),
  ).toThrow(ComputationError);
  expect(() =>
    cholesky([
      [1, 2],
      [2, 1],
    ]),
  ).toThrow(/positive definite/);
});

test.each([qr, pivotedQr, svd, symmetricEigen, cholesky])('%o names a NaN or an infinity', (factorize) => {
  for (const bad of [NaN, Infinity]) {
    for (let index = 0; index < 9; index++) {
      const a = new FlatMatrix(3, 3);
      a.data[index] = bad;
      expect(() => factorize(a)).toThrow(`${bad} at row ${index % 3}, column ${Math.floor(index / 3)}`);
    }
  }
});

test('wrong shapes and options are input errors', () => {
  expect(() => symmetricEigen([[1, 2]])).toThrow(/square/);
  expect(() =>
    symmetricEigen([
      [1, 2],
      [3, 4],
    ]),
  ).toThrow(/not symmetric/);
  expect(() => pivotedQr([[1]], { tolerance: -1 })).toThrow(InputError);
  expect(() => pivotedQr([[1]], { tol: 1 })).toThrow(/Unknown key "tol"/);
});

test('repeated singular values and eigenvalues converge', () => {
  const spectra = fc.array(fc.constantFrom(0, 1, 1, 0.99, 9.478513003212017, 15.7), {
    minLength: 2,
    maxLength: 9,
  });
  fc.assert(
    fc.property(spectra, fc.nat(), (spectrum, seed) => {
      const [u, v] = [seed, seed + 1].map((each) => qr(random(spectrum.length, spectrum.length, each)).q);
      const scaled = new Matrix(u).mulRowVector(spectrum);
      const ascending = spectrum.toSorted((a, b) => a - b);
      expect(gap(svd(scaled.mmul(v)).values, ascending.toReversed())).toBeLessThan(1e-13);
      expect(gap(symmetricEigen(scaled.mmul(u.transpose())).values, ascending)).toBeLessThan(1e-13);
    }),
    { numRuns: 3000 },
  );
});
