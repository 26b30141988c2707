import fc from 'fast-check';
import { Matrix, inverse } from 'ml-matrix';
import { expect, test } from 'vitest';
import { FlatMatrix, InputError, multiply } from '../src/index.js';
import { distance, random } from './arbitraries.js';

test('multiply agrees with ml-matrix for every shape and transposition', () => {
  const size = fc.oneof(fc.integer({ min: 1, max: 13 }), fc.constantFrom(64, 67, 131));
  const inner = fc.oneof(size, fc.constantFrom(256, 257, 600));
  fc.assert(
    fc.property(size, size, inner, fc.boolean(), fc.boolean(), (m, n, k, transposeA, transposeB) => {
      const [a, b] = [random(m, k, 1), random(k, n, 2)];
      const product = multiply(transposeA ? a.transpose() : a, transposeB ? b.transpose() : b, {
        transposeA,
        transposeB,
      });
      expect(distance(product, a.mmul(b))).toBeLessThan(1e-14 * a.norm() * b.norm());
    }),
  );
});

test('an empty inner size gives zeros', () => {
  expect(multiply(new FlatMatrix(2, 0), new FlatMatrix(0, 1)).to2DArray()).toEqual([[0], [0]]);
});

test('results are ml-matrix matrices, and survive later calls that grow the memory', () => {
  const product = multiply(
    [
      [2, 0],
      [0, 4],
    ],
    Matrix.eye(2),
  );
  multiply(new FlatMatrix(3000, 500), new FlatMatrix(500, 1));
  expect(Matrix.isMatrix(product)).toBe(true);
  expect(inverse(product).to2DArray()).toEqual([
    [0.5, 0],
    [0, 0.25],
  ]);
});

test('bad input is named', () => {
  expect(() => multiply([[1, 2]], [[1, 2]])).toThrow(/1×2 by 1×2/);
  expect(() => multiply([[1, 2], [3]], [[1]])).toThrow(/row 1/);
  expect(() => multiply([[1]], [[NaN]])).toThrow(/B has NaN at row 0, column 0/);
  expect(() => multiply(new FlatMatrix(1, 1, Float64Array.of(NaN)), [[1]])).toThrow(/A has NaN/);
  expect(() => new FlatMatrix(2, 2, new Float64Array(3))).toThrow(InputError);
});

test.each([
  [128, 7, 9],
  [201, 18, 23],
  [6, 5, 531],
])(
  'a %i×%i product of inner size %i, which is packed or taken in pieces, agrees with ml-matrix',
  (m, n, k) => {
    const a = Matrix.from1DArray(
      m,
      k,
      Array.from({ length: m * k }, (_, i) => Math.sin(i * i)),
    );
    const b = Matrix.from1DArray(
      k,
      n,
      Array.from({ length: k * n }, (_, i) => Math.cos(i * i)),
    );
    const tall = FlatMatrix.from(b);
    expect(multiply(a, b).sub(a.mmul(b)).norm()).toBeLessThan(1e-11);
    expect(multiply(a.transpose(), b, { transposeA: true }).sub(a.mmul(b)).norm()).toBeLessThan(1e-11);
    expect(multiply(tall, tall, { transposeA: true }).sub(b.transpose().mmul(b)).norm()).toBeLessThan(1e-11);
  },
);
