import { sum, Tucker } from '@rail/tensor';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maxwellian, moments, relativeEntropy } from '../src/index.js';
import {
  beams,
  cube,
  distance,
  expectSameMoments,
  grids,
  integrate,
  norm,
  POLYNOMIALS,
  randomTucker,
  separable,
} from './arbitraries.js';

test('moments agree with sums over the full grid', () => {
  fc.assert(
    fc.property(grids, fc.nat(), (grid, seed) => {
      const u = randomTucker(grid, 3, seed);
      const { mass, momentum, energy } = moments(u, grid);
      [mass, ...momentum, energy].forEach((value, i) => {
        const expected = integrate(grid, [u], ([f], ...x) => f * POLYNOMIALS[i](...x));
        const scale = integrate(grid, [u], ([f], ...x) => Math.abs(f * POLYNOMIALS[i](...x)));
        expect(Math.abs(value - expected)).toBeLessThanOrEqual(1e-13 * scale);
      });
    }),
  );
});

test('a sampled Maxwellian is recovered from its discrete moments, however coarse the grid', () => {
  const fraction = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(grids, fraction(0, 1), fraction(0.15, 2), (grid, place, width) => {
      const side = grid[0].weights.reduce((total, weight) => total + weight);
      const gap = Math.max(
        ...grid.flatMap(({ points }) => [0, ...points.slice(1).map((x, i) => x - points[i])]),
      );
      const u = separable(grid, (x, mode) => {
        const { points } = grid[mode];
        const centre = points[0] + place * (points.at(-1) - points[0]);
        return Math.exp(-(((x - centre) / Math.max(width * side, gap / 2)) ** 2));
      });
      const fitted = maxwellian(moments(u, grid), grid);
      expect(fitted.rank).toEqual([1, 1, 1]);
      expectSameMoments(fitted, u, grid, 'energy');
      expect(distance(fitted, u, grid)).toBeLessThan(1e-6 * norm(u, grid));
    }),
    { numRuns: 300 },
  );
});

test('the two beams of the Fokker-Planck test have the equilibrium exp(−|v|²)', () => {
  const grid = cube(-8, 8, 200);
  const fitted = maxwellian(moments(sum(beams(grid)), grid), grid);
  const exact = separable(grid, (x) => Math.exp(-x * x));
  expect(sum([fitted, exact], [1, -1]).norm()).toBeLessThan(1e-12 * exact.norm());
});

test('moments that no Maxwellian on the grid has are refused', () => {
  const fit = (mass, p, energy) => () => maxwellian({ mass, momentum: [p, 0, 0], energy }, cube(-4, 4, 8));
  expect(fit(0, 0, 1)).toThrow(/mass is 0/);
  expect(fit(1, 0, NaN)).toThrow(/energy is NaN/);
  expect(fit(1, 5, 20)).toThrow(/outside the box/);
  expect(fit(1, 2, 1)).toThrow(/not positive/);
  expect(fit(1, 0, 0.1)).toThrow(/too low for the spacing/);
  expect(fit(1, 0, 12)).toThrow(/widen the box/);
  expect(fit(1, 0, 100)).toThrow(/widen the box/);
});

test('the relative entropy of two Gaussians is the exact one', () => {
  const grid = cube(-9, 9, 48);
  const normal = (mean, variance) =>
    separable(grid, (x) => Math.exp(-((x - mean) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance));
  expect(relativeEntropy(normal(0.3, 0.5), normal(0, 1), grid)).toBeCloseTo(
    1.5 * (0.5 + 0.09 - 1 - Math.log(0.5)),
    12,
  );
  expect(relativeEntropy(normal(0, 1), normal(0, 1), grid)).toBe(0);
});

test('the relative entropy skips values ≤ 0, on any grid', () => {
  fc.assert(
    fc.property(grids, fc.nat(), (grid, seed) => {
      const [u, reference] = [randomTucker(grid, 2, seed), separable(grid, (x) => 2 + Math.sin(x))];
      const expected = integrate(grid, [u, reference], ([f, g]) => (f > 0 ? f * Math.log(f / g) : 0));
      const scale = integrate(grid, [u], ([f]) => Math.abs(f));
      expect(Math.abs(relativeEntropy(u, reference, grid) - expected)).toBeLessThan(1e-12 * scale);
    }),
    { numRuns: 30 },
  );
});

test('a reference value ≤ 0 counts as the smallest positive number', () => {
  const point = (value) => Tucker.outer([[value], [1], [1]]);
  for (const value of [0, -1])
    expect(relativeEntropy(point(1), point(value), cube(0, 1, 1))).toBeCloseTo(1074 * Math.LN2, 10);
});
