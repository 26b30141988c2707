import { seededRandom } from '@rail/linalg/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { crossApproximation, DenseTensor, NotLowRankError } from '../src/index.js';
import { gap, size, skewness } from './arbitraries.js';

const onCube = (n, f) => (i, j, k) => f(...[i, j, k].map((index) => (2 * index + 1) / n - 1));
const tilted = (x, y, z) => Math.exp(-20 * ((x + y) ** 2 + 3 * (x - y + z) ** 2 + z * z));

test('smooth functions are held to the tolerance, on every entry', () => {
  const coefficient = fc.integer({ min: -30, max: 30 }).map((value) => value / 10);
  const families = fc.constantFrom(
    (s) => Math.exp(-4 * s * s),
    (s) => 1 / (4 + s * s),
    Math.tanh,
    (s) => Math.sin(3 * s),
  );
  fc.assert(
    fc.property(
      families,
      coefficient,
      coefficient,
      fc.constantFrom(1e-3, 1e-7, 1e-12),
      (f, a, b, tolerance) => {
        const entry = onCube(60, (x, y, z) => f(x + a * y + b * z * x));
        const { data } = DenseTensor.tabulate([60, 55, 50], entry);
        const result = crossApproximation([60, 55, 50], entry, { tolerance, scan: 12 });
        expect(gap(result.toDense().data, data)).toBeLessThanOrEqual(tolerance * size(data));
        expect(skewness(result)).toBeLessThan(1e-13);
      },
    ),
    { numRuns: 25 },
  );
});

test('a 2048³ tensor needs a thousandth of its entries, and a small, faint, distant blob is found', () => {
  const faint = (x, y, z) => 1e-3 * Math.exp(-1e4 * ((x - 0.81) ** 2 + (x - y - 0.1) ** 2 + (z + 0.77) ** 2));
  const entry = onCube(2048, (x, y, z) => tilted(x, y, z) + faint(x, y, z));
  let calls = 0;
  const result = crossApproximation([2048, 2048, 2048], (i, j, k) => (calls++, entry(i, j, k)), {
    tolerance: 1e-8,
  });
  expect(calls).toBeLessThan(2048 ** 3 / 1000);
  for (const at of [
    [1853, 1751, 235],
    [1860, 1750, 240],
    [1000, 1050, 1100],
  ]) {
    expect(result.get(...at)).toBeCloseTo(entry(...at), 6);
  }
});

test('zero data, flat shapes and extreme scales work', () => {
  expect(crossApproximation([300, 1, 200], () => 0, { tolerance: 1e-8 }).norm()).toBe(0);
  for (const scale of [1e-200, 1e200]) {
    const result = crossApproximation([300, 200, 1], (i, j) => scale * (1 + i * j), { tolerance: 1e-10 });
    expect(result.rank).toEqual([2, 2, 1]);
    expect(result.get(7, 9, 0) / scale).toBeCloseTo(64, 7);
  }
});

test('noise is refused as not of low rank, and a NaN is placed', () => {
  const noise = (i, j, k) => seededRandom(i + 500 * (j + 500 * k))();
  expect(() =>
    crossApproximation([500, 500, 500], noise, { tolerance: 1e-3, maxRank: 20, scan: 16 }),
  ).toThrow(NotLowRankError);
  expect(() => crossApproximation([9, 9, 9], (i) => Math.sqrt(4 - i), { tolerance: 1e-3 })).toThrow(
    /\(5, 0, 0\) is NaN/,
  );
});
