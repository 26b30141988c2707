import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extremes, sum, Tucker } from '../src/index.js';

const N = 70;
const place = fc.tuple(...[0, 1, 2].map(() => fc.nat(N - 1)));
const width = fc.double({ min: 0.3, max: 8, noNaN: true });
const bump = (centre, spread, height) =>
  Tucker.outer(
    centre.map((c) => Array.from({ length: N }, (_, i) => Math.exp(-(((i - c) / spread) ** 2)))),
    height,
  );

test('the extremes of a peak beside a dip are those of the dense tensor, however narrow they are', () => {
  fc.assert(
    fc.property(place, place, width, width, (top, bottom, a, b) => {
      fc.pre(Math.hypot(...top.map((c, mode) => c - bottom[mode])) > a + b);
      const tensor = sum([bump(top, a, 2), bump(bottom, b, -1)]);
      const { data } = tensor.toDense();
      const { least, greatest, leastAt, greatestAt } = extremes(tensor);
      expect(least).toBeCloseTo(
        data.reduce((x, y) => Math.min(x, y)),
        12,
      );
      expect(greatest).toBeCloseTo(
        data.reduce((x, y) => Math.max(x, y)),
        12,
      );
      expect(tensor.get(...leastAt)).toBeCloseTo(least, 12);
      expect(tensor.get(...greatestAt)).toBeCloseTo(greatest, 12);
    }),
    { numRuns: 25 },
  );
});
