import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { ComputationError, FlatMatrix, InputError, qr, schur, solveSylvester } from '../src/index.js';
import { solveSylvesterSchur } from '../src/internal.js';
import { distance, matrices, random, skewness } from './arbitraries.js';

const size = fc.integer({ min: 1, max: 9 });
const shifted = (n, seed) => random(n, n, seed).add(Matrix.eye(n).mul(3 * Math.sqrt(n)));

function disguised(a, seed) {
  const { q } = qr(random(a.rows, a.rows, seed));
  return q.mmul(a).mmul(q.transpose());
}

function expectSchur(a, scale = 1) {
  const form = schur(Matrix.mul(a, scale));
  const t = Matrix.div(form.t, scale);
  expect(skewness(form.q)).toBeLessThan(1e-13);
  expect(distance(form.q.mmul(t).mmul(form.q.transpose()), a)).toBeLessThanOrEqual(5e-14 * a.norm());
  for (let j = 0; j + 1 < a.rows; j++) {
    expect(
      t
        .getColumn(j)
        .slice(j + 2)
        .some(Boolean),
    ).toBe(false);
    if (t.get(j + 1, j) === 0) continue;
    expect(Math.abs(t.get(j, j) - t.get(j + 1, j + 1))).toBe(0);
    expect(Math.sign(t.get(j + 1, j)) * Math.sign(t.get(j, j + 1))).toBe(-1);
    if (j > 0) expect(Math.abs(t.get(j, j - 1))).toBe(0);
  }
}

test('the Schur form is an orthogonal similarity with standard blocks, at any scale', () => {
  fc.assert(
    fc.property(matrices, fc.constantFrom(1, 1e-150, 1e150), (a, scale) => {
      const last = Math.min(a.rows, a.columns) - 1;
      expectSchur(a.subMatrix(0, last, 0, last), scale);
    }),
    { numRuns: 300 },
  );
});

test('the Schur form converges where plain shifts cycle or eigenvalues are defective', () => {
  for (const n of [2, 3, 4, 7, 16]) {
    const jordan = FlatMatrix.tabulate(n, n, (i, j) => +(i === j + 1));
    expectSchur(jordan);
    expectSchur(disguised(jordan, n));
    expectSchur(FlatMatrix.tabulate(n, n, (i, j) => +(i === (j + 1) % n)));
    expectSchur(FlatMatrix.tabulate(n, n, (i, j) => +(i === j + 1) - +(j === i + 1)));
  }
  for (let h = 1; h > 1e-17; h /= 10)
    expectSchur(
      new Matrix([
        [0, 1, 0, 0],
        [1, 0, h, 0],
        [0, -h, 0, 1],
        [0, 0, 1, 0],
      ]),
    );
});

test('a block with a negligible entry stays standard when that entry underflows', () => {
  for (const seed of [1, 2, 3]) {
    for (let tiny = 1e-20; tiny > 1e-300; tiny *= 1e-20)
      expectSchur(
        new Matrix([
          [0, -tiny],
          [seed, 0],
        ]),
        1e-150,
      );
  }
});

test('the Sylvester solver agrees with a dense Kronecker solve', () => {
  fc.assert(
    fc.property(size, size, fc.nat(), (m, n, seed) => {
      const [a, b, c] = [shifted(m, seed), shifted(n, seed + 1), FlatMatrix.from(random(m, n, seed + 2))];
      const dense = Matrix.eye(n)
        .kroneckerProduct(a)
        .add(b.transpose().kroneckerProduct(Matrix.eye(m)));
      const expected = solve(dense, Matrix.columnVector(c.data));
      for (const x of [solveSylvester(a, b, c), solveSylvesterSchur(schur(a), schur(b), c)])
        expect(distance(Matrix.columnVector(x.data), expected)).toBeLessThan(1e-10 * expected.norm());
    }),
  );
});

test('a large Sylvester equation has a small residual', () => {
  const [a, b, c] = [shifted(150, 1), shifted(90, 2), random(150, 90, 3)];
  const x = solveSylvester(a, b, c);
  expect(distance(a.mmul(x).add(x.mmul(b)), c)).toBeLessThan(1e-13 * c.norm());
});

test('a shared eigenvalue is an error, be it real, complex or defective', () => {
  fc.assert(
    fc.property(size, fc.nat(), fc.boolean(), (n, seed, defective) => {
      const a = defective
        ? FlatMatrix.tabulate(n, n, (i, j) => +(i === j || i + 1 === j))
        : random(n, n, seed);
      const b = defective ? new Matrix([[-1]]) : disguised(a, seed + 1).neg();
      expect(() => solveSylvester(disguised(a, seed + 2), b, random(n, b.rows, seed + 3))).toThrow(
        ComputationError,
      );
    }),
  );
});

test('bad input is refused by name', () => {
  const nan = new FlatMatrix(1, 1, Float64Array.of(NaN));
  expect(() => schur(nan)).toThrow(InputError);
  expect(() => schur([[1, 2]])).toThrow(/square/);
  expect(() => solveSylvester([[1]], nan, [[1]])).toThrow(/B has NaN/);
  expect(() => solveSylvester([[1]], [[1]], nan)).toThrow(/C has NaN/);
  expect(() => solveSylvester([[1]], [[1]], [[1, 2]])).toThrow(/C is 1×2; give 1×1/);
});
