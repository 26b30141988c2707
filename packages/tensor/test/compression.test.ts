import fc from 'fast-check';
import { SingularValueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { compressedHadamard, DenseTensor, hosvd, sum, Tucker, unfold } from '../src/index.js';
import { gap, randomDense, randomTucker, size, skewness, triples, tuckersOf } from './arbitraries.js';

const tolerances = fc.constantFrom(0.3, 1e-2, 1e-5, 1e-9, 1e-12);

test('HOSVD keeps its tolerance and gives orthonormal factors, from either form', () => {
  const tensors = triples(12).chain((shape) => tuckersOf(shape, 9));
  fc.assert(
    fc.property(tensors, tolerances, (u, tolerance) => {
      const full = u.toDense();
      for (const result of [hosvd(u, { tolerance }), hosvd(full, { tolerance })]) {
        expect(gap(result.toDense().data, full.data)).toBeLessThanOrEqual(tolerance * size(full.data));
        expect(skewness(result)).toBeLessThan(1e-13);
      }
    }),
  );
});

test("HOSVD by rank loses no more than the unfoldings' discarded singular values", () => {
  fc.assert(
    fc.property(triples(8), triples(5), fc.nat(), (shape, rank, seed) => {
      const full = randomDense(shape, seed, 0.5);
      const tails = rank.flatMap((kept, mode) =>
        new SingularValueDecomposition(unfold(full, mode), { autoTranspose: true }).diagonal.slice(kept),
      );
      const result = hosvd(full, { rank });
      expect(result.rank.every((kept, mode) => kept <= rank[mode])).toBe(true);
      expect(gap(result.toDense().data, full.data)).toBeLessThanOrEqual(size(tails) + 1e-14);
    }),
  );
});

test.each([1e-200, 1e-20, 1, 1e20, 1e200])('HOSVD finds each exact rank at a scale of %s', (scale) => {
  const full = sum([randomTucker([9, 10, 11], [2, 3, 4], 1).toDense()], [scale]);
  expect(hosvd(full, { tolerance: 1e-10 }).rank).toEqual([2, 3, 4]);
});

test('a zero tensor has rank one', () => {
  const zero = hosvd(new DenseTensor([3, 4, 5]), { tolerance: 1e-6 });
  expect([zero.rank, zero.norm()]).toEqual([[1, 1, 1], 0]);
  expect(compressedHadamard(zero, zero, { tolerance: 1e-6 }).norm()).toBe(0);
});

function expectProduct(a, b, tolerance) {
  const [x, y] = [a.toDense().data, b.toDense().data];
  const expected = x.map((value, i) => value * y[i]);
  const product = compressedHadamard(a, b, { tolerance });
  expect(gap(product.toDense().data, expected)).toBeLessThanOrEqual(tolerance * size(expected));
  expect(skewness(product)).toBeLessThan(1e-13);
}

test('the compressed Hadamard product keeps its tolerance', () => {
  const pairs = triples(40).chain((shape) => fc.tuple(tuckersOf(shape, 7), tuckersOf(shape, 7)));
  fc.assert(fc.property(pairs, tolerances, ([a, b], tolerance) => expectProduct(a, b, tolerance)));
});

test('the tolerance is relative to the product, also where the operands hardly overlap', () => {
  const blob = (centre) =>
    hosvd(
      DenseTensor.tabulate([40, 40, 40], (i, j, k) =>
        Math.exp(-((i - centre) ** 2 + (i - j) ** 2 + (k - j) ** 2) / 20),
      ),
      { tolerance: 1e-12 },
    );
  expectProduct(blob(10), blob(30), 1e-4);
});

test('a product of rank-40 tensors needs no core of 1600³', () => {
  const wave = (k) => Array.from({ length: 512 }, (_, i) => Math.cos((2 * Math.PI * k * i) / 512));
  const u = sum(Array.from({ length: 40 }, (_, k) => Tucker.outer([wave(k), wave(k), wave(k)])));
  const square = compressedHadamard(u, u, { tolerance: 1e-10 });
  expect(square.rank).toEqual([79, 79, 79]);
  expect(square.get(3, 5, 8)).toBeCloseTo(u.get(3, 5, 8) ** 2, 8);
});
