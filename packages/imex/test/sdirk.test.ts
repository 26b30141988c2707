import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sdirk4 } from '../src/index.js';

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const over = (z, [c, d]) => times(z, [c, -d]).map((part) => part / (c * c + d * d));

/** One step of u′ = λu from 1, for z = λh. */
function amplification(z) {
  const stages = [];
  for (const [k, row] of sdirk4.implicit.a.entries()) {
    const slopes = stages.reduce(([re, im], [a, b], j) => [re + row[j] * a, im + row[j] * b], [0, 0]);
    const [re, im] = times(z, slopes);
    stages.push(over([1 + re, im], [1 - row[k] * z[0], -row[k] * z[1]]));
  }
  return stages.at(-1);
}

test('sdirk4 is L-stable', () => {
  const part = fc.double({ min: -4, max: 8, noNaN: true }).map((log) => 10 ** log);
  fc.assert(
    fc.property(fc.oneof(fc.constant(0), part), part, (decay, frequency) => {
      expect(Math.hypot(...amplification([-decay, frequency]))).toBeLessThan(1 + 1e-13);
    }),
  );
  expect(Math.hypot(...amplification([-1e9, 0]))).toBeLessThan(1e-7);
});

test('sdirk4 has order 4, and an estimate of order 3', () => {
  const error = (h) => Math.abs(amplification([-h, 0])[0] - Math.exp(-h));
  expect(Math.log2(error(0.04) / error(0.02))).toBeCloseTo(5, 1);
  expect(sdirk4.embeddedOrder).toBe(3);
});
