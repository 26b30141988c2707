import { FlatMatrix, qr } from '@rail/linalg';
import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { ComputationError, solveTensorEquation } from '../src/index.js';
import { solveKroneckerSum } from '../src/internal.js';
import { expand, gap, random, randomDense, randomTucker, size, triples } from './arbitraries.js';

const MODE_OF = { a1: 1, a2: 2, a3: 0, m: 1, h: 0, m1: 2, h3: 2 };
const nearIdentity = (n, seed) =>
  random(n, n, seed)
    .mul(0.2 / Math.sqrt(n))
    .add(Matrix.eye(n));
const equationOf = (shape, seed, optional = []) =>
  Object.fromEntries(
    ['a1', 'a2', 'a3', ...optional].map((name, i) => [name, nearIdentity(shape[MODE_OF[name]], seed + i)]),
  );

function expectDenseSolution(x, equation, rhs, tolerance = 1e-10) {
  const product = (...names) =>
    names
      .map((name) => equation[name] ?? Matrix.eye(rhs.shape[MODE_OF[name]]))
      .reduce((left, right) => left.kroneckerProduct(right));
  const dense = product('m1', 'a1', 'h')
    .add(product('a2', 'm', 'h'))
    .add(product('h3', 'm', 'a3'));
  const expected = solve(dense, Matrix.columnVector(rhs.data)).to1DArray();
  expect(x.shape).toEqual(rhs.shape);
  expect(gap(x.data, expected)).toBeLessThan(tolerance * size(expected));
}

test('the tensor solver agrees with a dense Kronecker solve, whichever matrices are given', () => {
  fc.assert(
    fc.property(
      triples(6),
      fc.nat(),
      fc.subarray(['m', 'h', 'm1', 'h3']),
      fc.boolean(),
      (shape, seed, optional, lowRank) => {
        const equation = equationOf(shape, seed, optional);
        const rhs = lowRank ? randomTucker(shape, [2, 1, 3], seed) : randomDense(shape, seed);
        expectDenseSolution(solveTensorEquation(equation, rhs), equation, lowRank ? expand(rhs) : rhs);
      },
    ),
  );
});

test('a Kronecker sum is solved as a dense solve does, and its input is left alone', () => {
  fc.assert(
    fc.property(triples(6), fc.nat(), (shape, seed) => {
      const [a3, a1, a2] = shape.map((n, mode) => FlatMatrix.from(nearIdentity(n, seed + mode)));
      const rhs = randomDense(shape, seed);
      expectDenseSolution(solveKroneckerSum([a3, a1, a2], rhs), { a1, a2, a3 }, rhs);
    }),
  );
});

test('complex pairs on all three axes are solved', () => {
  const spin = (rate) =>
    new Matrix([
      [0.1, rate],
      [-rate, 0.1],
    ]);
  const rhs = randomDense([2, 2, 2], 1);
  for (const extra of [{}, { h3: spin(0.5) }, { h3: spin(2), m1: spin(2) }]) {
    const equation = { a1: spin(1), a2: spin(3), a3: spin(7), ...extra };
    expectDenseSolution(solveTensorEquation(equation, rhs), equation, rhs);
  }
});

test('a singular equation is an error', () => {
  fc.assert(
    fc.property(triples(5), fc.nat(), fc.constantFrom(1, 2), (shape, seed, stretch) => {
      const withEigenvalue = (mode, value) => {
        const n = shape[mode];
        const a = nearIdentity(n, seed + mode)
          .setColumn(0, Array(n).fill(0))
          .set(0, 0, value);
        const { q } = qr(random(n, n, seed + 5));
        return q.mmul(a).mmul(q.transpose());
      };
      const equation = {
        a1: withEigenvalue(1, 2),
        a2: withEigenvalue(2, 3),
        a3: withEigenvalue(0, -5 / stretch),
        h3: Matrix.eye(shape[2]).mul(stretch),
      };
      expect(() => solveTensorEquation(equation, randomDense(shape, seed))).toThrow(/singular/);
    }),
  );
});

test('an ill-conditioned M gives an accurate solution or an error', () => {
  const rhs = randomDense([3, 2, 3], 1);
  let refused = 0;
  for (let small = 1; small > 1e-17; small /= 10) {
    const equation = {
      ...equationOf(rhs.shape, 1),
      m: new Matrix([
        [1, 1],
        [1, 1 + small],
      ]),
    };
    try {
      const x = solveTensorEquation(equation, rhs);
      expectDenseSolution(x, equation, rhs, 1e-8);
    } catch (error) {
      if (!(error instanceof ComputationError) || small > 1e-4) throw error;
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(0);
});

test('bad input is refused by name', () => {
  const rhs = randomDense([2, 3, 4], 1);
  const solveWith = (change) => () => solveTensorEquation({ ...equationOf(rhs.shape, 1), ...change }, rhs);
  expect(solveWith({ a1: Matrix.eye(2) })).toThrow('a1 is 2×2, but acts along y; give 3×3.');
  expect(solveWith({ a2: undefined })).toThrow(/a2 must be/);
  expect(solveWith({ M: Matrix.eye(3) })).toThrow(/Unknown key "M"/);
  expect(solveWith({ h: Matrix.ones(2, 2) })).toThrow(/h is singular/);
  expect(() => solveTensorEquation(equationOf(rhs.shape, 1), [1, 2])).toThrow(/right-hand side/);
});
