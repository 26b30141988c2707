import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import * as T from '../src/index.js';
import {
  distance,
  expand,
  gap,
  modes,
  pairs,
  random,
  randomDense,
  size,
  skewness,
  triples,
  tuckers,
} from './arbitraries.js';

const ROUNDING = 1e-11;
const others = (mode) => [0, 1, 2].filter((each) => each !== mode);

test('entries, lines, slices and the norm agree with the full tensor', () => {
  fc.assert(
    fc.property(tuckers, modes, fc.nat(), (u, mode, seed) => {
      const full = expand(u);
      const at = u.shape.map((n) => seed % n);
      const [p, q] = others(mode);
      const entry = (changes) => full.get(...Object.assign([...at], changes));
      expect(gap(u.toDense().data, full.data)).toBeLessThan(ROUNDING);
      expect(u.norm()).toBeCloseTo(size(full.data), 10);
      expect(u.get(...at)).toBeCloseTo(entry({}), 11);
      const line = Array.from({ length: u.shape[mode] }, (_, i) => entry({ [mode]: i }));
      expect(gap(u.line(mode, at[p], at[q]), line)).toBeLessThan(ROUNDING);
      const plane = Matrix.zeros(u.shape[p], u.shape[q]);
      plane.apply((i, j) => plane.set(i, j, entry({ [p]: i, [q]: j })));
      expect(distance(u.slice(mode, at[mode]), plane)).toBeLessThan(ROUNDING);
    }),
  );
});

test('the unfoldings and vec of a Tucker tensor are Kronecker products', () => {
  fc.assert(
    fc.property(tuckers, modes, (u, mode) => {
      const [p, q] = others(mode).map((each) => u.factors[each]);
      const expected = u.factors[mode].mmul(T.unfold(u.core, mode)).mmul(q.kroneckerProduct(p).transpose());
      expect(distance(T.unfold(expand(u), mode), expected)).toBeLessThan(ROUNDING);
      expect(gap(T.fold(expected, mode, u.shape).data, expand(u).data)).toBeLessThan(ROUNDING);
      const [x, y, z] = u.factors;
      expect(distance(T.vec(expand(u)), T.kronecker(z, T.kronecker(y, x)).mmul(T.vec(u.core)))).toBeLessThan(
        ROUNDING,
      );
    }),
  );
});

test('a mode product multiplies the unfolding, in either form', () => {
  fc.assert(
    fc.property(tuckers, modes, (u, mode) => {
      const a = random(3, u.shape[mode], 1);
      const expected = a.mmul(T.unfold(expand(u), mode));
      expect(distance(T.unfold(T.modeProduct(expand(u), mode, a), mode), expected)).toBeLessThan(ROUNDING);
      expect(distance(T.unfold(expand(T.modeProduct(u, mode, a)), mode), expected)).toBeLessThan(ROUNDING);
    }),
  );
});

test('Kronecker and Khatri-Rao products agree with ml-matrix', () => {
  fc.assert(
    fc.property(triples(5), fc.nat(), ([m, n, k], seed) => {
      const [a, b] = [random(m, k, seed), random(n, k, seed + 1)];
      expect(distance(T.kronecker(a, b), a.kroneckerProduct(b))).toBe(0);
      const product = T.khatriRao(a, b);
      for (let j = 0; j < k; j++) {
        expect(
          distance(product.getColumnVector(j), a.getColumnVector(j).kroneckerProduct(b.getColumnVector(j))),
        ).toBe(0);
      }
      expect(distance(T.transposedKhatriRao(a.transpose(), b.transpose()), product.transpose())).toBe(0);
      const [p, q] = [random(m, m, seed), random(n, n, seed)];
      expect(distance(T.kroneckerSum(p, q), p.kroneckerSum(q))).toBe(0);
    }),
  );
});

test('the tensor Kronecker product commutes with mode products', () => {
  fc.assert(
    fc.property(triples(3), triples(3), modes, (first, second, mode) => {
      const [a, b] = [randomDense(first, 1), randomDense(second, 2)];
      const [p, q] = [random(2, first[mode], 3), random(3, second[mode], 4)];
      const left = T.modeProduct(T.tensorKronecker(a, b), mode, p.kroneckerProduct(q));
      expect(
        gap(left.data, T.tensorKronecker(T.modeProduct(a, mode, p), T.modeProduct(b, mode, q)).data),
      ).toBeLessThan(ROUNDING);
    }),
  );
});

test('sums, inner products and the exact Hadamard product agree with the full tensors', () => {
  fc.assert(
    fc.property(pairs, ([a, b]) => {
      const [x, y] = [expand(a), expand(b)];
      const combined = x.data.map((value, i) => 2 * value - 3 * y.data[i]);
      const product = x.data.map((value, i) => value * y.data[i]);
      expect(gap(expand(T.sum([a, b], [2, -3])).data, combined)).toBeLessThan(ROUNDING);
      expect(gap(T.sum([x, y], [2, -3]).data, combined)).toBeLessThan(ROUNDING);
      expect(gap(T.hadamard(a, b).toDense().data, product)).toBeLessThan(10 * ROUNDING);
      for (const [p, q] of [
        [a, b],
        [a, y],
        [x, b],
        [x, y],
      ]) {
        expect(T.innerProduct(p, q)).toBeCloseTo(
          product.reduce((total, value) => total + value),
          9,
        );
      }
      expect(gap(expand(T.orthonormalize(a)).data, x.data)).toBeLessThan(ROUNDING);
      expect(skewness(T.sum([a, b])) + skewness(T.orthonormalize(a))).toBeLessThan(1e-13);
    }),
  );
});

test('a sum counts shared directions once, whatever their scale', () => {
  const [x, y] = [
    [1, 2, 3],
    [1, 0, -1],
  ];
  const total = T.sum([
    T.Tucker.outer([x, x, x]),
    T.Tucker.outer([y.map((value) => value * 1e-200), x, x], 1e200),
  ]);
  expect(total.rank).toEqual([2, 1, 1]);
  expect(total.get(0, 0, 0)).toBeCloseTo(2, 13);
  expect(T.sum([T.Tucker.outer([[0, 0], x, x])]).norm()).toBe(0);
});

test('bad input is named', () => {
  const u = T.Tucker.outer([[1, 2], [1], [1]]);
  expect(() => new T.DenseTensor([2, 1, 2], Float64Array.of(0, 0, 0, NaN))).toThrow(/NaN at \(1, 0, 1\)/);
  expect(() => new T.DenseTensor([2, 2, 2], new Float64Array(7))).toThrow(/needs 8/);
  expect(() => new T.DenseTensor([4096, 4096, 4096])).toThrow(/2 GB/);
  expect(() => new T.Tucker(u.core, [[[1, 2]], [[1]], [[1]]])).toThrow(/x factor is 1×2/);
  expect(() => T.Tucker.outer([[1], [Infinity], [1]])).toThrow(/y factor has Infinity/);
  expect(() => u.get(2, 0, 0)).toThrow(/x index is 2/);
  expect(() => u.slice(3, 0)).toThrow(/mode is 3/);
  expect(() => T.sum([u, T.Tucker.outer([[1], [1], [1]])])).toThrow(/2×1×1 and 1×1×1/);
  expect(() => T.modeProduct(u, 0, [[1]])).toThrow(T.InputError);
  expect(() => T.hosvd(u, { tolerance: -1 })).toThrow(/tolerance is -1/);
  expect(() => T.hosvd(u, {})).toThrow(/tolerance or a rank/);
});
