// Dense tensors, written without the package, for the tests to compare with.
import fc from 'fast-check';
import { expect } from 'vitest';
import { toDense, Train } from '../src/index.js';

export const range = (n) => Array.from({ length: n }, (_, i) => i);
export const length = (values) => Math.sqrt(values.reduce((total, value) => total + value * value, 0));
export const distance = (a, b) => length(Array.from(a, (value, i) => value - b[i]));

/** All indices, with the first varying fastest. */
export const indicesOf = (shape) =>
  shape.reduce((all, size) => range(size).flatMap((i) => all.map((index) => [...index, i])), [[]]);

export function denseOf({ cores, shape }) {
  const from = (index, mode, a) => {
    if (mode === cores.length) return 1;
    const { left, size, right, data } = cores[mode];
    return range(right).reduce(
      (total, b) => total + data[a + left * (index[mode] + size * b)] * from(index, mode + 1, b),
      0,
    );
  };
  return indicesOf(shape).map((index) => from(index, 0, 0));
}

export function randomFrom(seed) {
  let state = 1 + seed;
  return () => (state = (state * 48271) % 2147483647) / 2 ** 30 - 1;
}

/** Bond indices are weighted by powers of `decay`, so that there is something to round. */
export function randomTrain(shape, random, decay = 1) {
  const ranks = [1, ...shape.slice(1).map(() => 1 + Math.floor(2 * (1 + random()))), 1];
  return new Train(
    shape.map((size, k) => {
      const [left, right] = [ranks[k], ranks[k + 1]];
      const data = Float64Array.from(range(left * size * right), (at) => random() * decay ** (at % left));
      return { left, size, right, data };
    }),
  );
}

/** Checks a property of a shape and a seeded source of numbers in (−1, 1). */
export const forAll = (property, numRuns = 60) =>
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 4 }),
      fc.integer({ min: 1e5, max: 1e9 }),
      (shape, seed) => void property(shape, randomFrom(seed)),
    ),
    { numRuns },
  );

export function expectEntries(train, values, tolerance = 1e-12) {
  const dense = toDense(train);
  expect(dense.length).toBe(values.length);
  expect(distance(dense, values)).toBeLessThanOrEqual(tolerance * length(values) + 1e-14);
}
