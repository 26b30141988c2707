import { hosvd, sum, Tucker } from '@rail/tensor';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conservativeTruncation, InputError, lomac, moments } from '../src/index.js';
import {
  beams,
  cube,
  distance,
  evenAxis,
  expectOrthonormal,
  expectSameMoments,
  grids,
  gridsAndWeights,
  integrate,
  LEVELS,
  levels,
  norm,
  randomTucker,
  separable,
  toScaled,
  toValues,
} from './arbitraries.js';

const tolerances = fc.constantFrom(0, 1e-12, 1e-6, 1e-4, 1e-2, 0.3, 2);
const stage = (budget, massGain = 0, isLast = true) => ({ budget, massGain, isLast });
const bell = (grid, s = 1) => separable(grid, (x) => Math.exp(-s * x * x));

test('a truncation keeps the moments, stays within the tolerance and has orthonormal factors', () => {
  fc.assert(
    fc.property(
      gridsAndWeights,
      levels,
      tolerances,
      fc.nat(),
      ([grid, weight], conserve, tolerance, seed) => {
        const u = randomTucker(grid, 1 + (seed % 8), seed);
        const cut = conservativeTruncation(u, grid, { conserve, tolerance, weight });
        expectSameMoments(cut, u, grid, conserve);
        expect(distance(cut, u, grid)).toBeLessThanOrEqual((tolerance + 1e-12) * norm(u, grid));
        expectOrthonormal(cut);
      },
    ),
    { numRuns: 400 },
  );
});

test('noise is cut, at the price of one column for each conserved degree', () => {
  const grid = cube(1000, 9000, 30);
  const u = sum([randomTucker(grid, 3, 1, 1), randomTucker(grid, 12, 2, 1)], [1, 1e-12]);
  LEVELS.forEach((conserve, degree) =>
    expect(conservativeTruncation(u, grid, { conserve, tolerance: 1e-6 }).rank).toEqual(
      Array(3).fill(4 + degree),
    ),
  );
});

test('a stage gets the initial moments, and its rank does not creep', () => {
  fc.assert(
    fc.property(
      gridsAndWeights,
      levels,
      tolerances,
      fc.nat(),
      ([grid, weight], conserve, tolerance, seed) => {
        const initial = randomTucker(grid, 3, seed);
        const truncator = lomac({ conserve, weight }).start(grid, toScaled(initial, grid));
        let u = toScaled(randomTucker(grid, 5, seed + 1), grid);
        for (let call = 0; call < 4; call++) {
          const next = truncator.truncate(u, stage(truncator.budget(u, tolerance)));
          if (call > 0) next.rank.forEach((rank, mode) => expect(rank).toBeLessThanOrEqual(u.rank[mode]));
          u = next;
        }
        expectSameMoments(toValues(u, grid), initial, grid, conserve);
        expectOrthonormal(u);
      },
    ),
    { numRuns: 200 },
  );
});

test('moments do not drift over thousands of disturbed steps', () => {
  const grid = cube(-8, 8, 48);
  let u = toScaled(sum(beams(grid, 0.3)), grid);
  const truncator = lomac({ conserve: 'energy', weight: 1 }).start(grid, u);
  const start = moments(toValues(u, grid), grid);
  let drift = 0;
  for (let step = 0; step < 2000; step++) {
    const kick = separable(grid, (x, mode) => Math.exp(-((x - Math.sin(step + mode)) ** 2)));
    u = truncator.truncate(sum([u, toScaled(kick, grid)], [0.99, 0.01]), stage(truncator.budget(u, 1e-3)));
    const { mass, momentum, energy } = moments(toValues(u, grid), grid);
    const changes = [
      mass - start.mass,
      energy - start.energy,
      ...momentum.map((p, i) => p - start.momentum[i]),
    ];
    drift = Math.max(drift, ...changes.map(Math.abs));
  }
  expect(drift).toBeLessThan(1e-13 * start.mass);
  expectOrthonormal(u);
});

test('mass follows the gain, also from a zero start, and the other moments stay', () => {
  const grid = [evenAxis(-2, 5, 20), evenAxis(-4, 3, 9), evenAxis(-1, 2, 12)];
  for (const initial of [bell(grid), separable(grid, () => 0)]) {
    const truncator = lomac({ conserve: 'energy' }).start(grid, toScaled(initial, grid));
    const cut = truncator.truncate(toScaled(bell(grid, 2), grid), stage(1e-6, 0.25));
    const [before, after] = [moments(initial, grid), moments(toValues(cut, grid), grid)];
    expect(after.mass).toBeCloseTo(before.mass + 0.25, 13);
    expect(after.energy).toBeCloseTo(before.energy, 13);
    after.momentum.forEach((p, mode) => expect(p).toBeCloseTo(before.momentum[mode], 13));
  }
});

test('a zero tensor stays zero', () => {
  const grid = cube(0, 1, 6);
  expect(
    conservativeTruncation(
      separable(grid, () => 0),
      grid,
      { conserve: 'energy', tolerance: 0.1 },
    ).norm(),
  ).toBe(0);
});

test('with stages "last", the other stages get a plain HOSVD', () => {
  const grid = cube(-3, 3, 12);
  const truncator = lomac({ conserve: 'mass', stages: 'last' }).start(grid, toScaled(bell(grid), grid));
  const u = toScaled(randomTucker(grid, 6, 1), grid);
  const inner = truncator.truncate(u, stage(0.01 * u.norm(), 0, false));
  expect(sum([inner, hosvd(u, { tolerance: 0.01 })], [1, -1]).norm()).toBeLessThan(1e-13 * u.norm());
  expectSameMoments(toValues(truncator.truncate(u, stage(0.01)), grid), bell(grid), grid, 'mass');
});

test('the budget is relative to the smaller of f and f₂, with a floor', () => {
  const grid = cube(-6, 6, 30);
  const budget = (u, tolerance, weight = 1) =>
    lomac({ conserve: 'mass', weight }).start(grid, toScaled(u, grid)).budget(toScaled(u, grid), tolerance);
  const massless = separable(grid, (x) => x * Math.exp(-x * x), 1e-5);
  const whole = norm(bell(grid), grid);
  expect(budget(sum([bell(grid), massless]), 1e-2) / norm(massless, grid) / 1e-2).toBeCloseTo(1, 8);
  expect(budget(bell(grid), 1e-4) / whole / 1e-10).toBeCloseTo(1, 8);
  expect(budget(bell(grid), 1e-12) / whole / 1e-12).toBeCloseTo(1, 8);
  expect(budget(bell(grid), 1e-4, 8) / whole / 1e-4).toBeCloseTo(1, 8);
});

test('the default weight is the equilibrium of the Fokker-Planck test', () => {
  const grid = cube(-8, 8, 100);
  const truncator = lomac({ conserve: 'energy' }).start(grid, toScaled(sum(beams(grid)), grid));
  const equilibrium = toScaled(bell(grid), grid);
  expect(truncator.budget(equilibrium, 1e-4)).toBeLessThan(2e-10 * equilibrium.norm());
});

test('the default weight is resolved and vanishes at the ends, wherever the data is', () => {
  const places = fc.constantFrom(0, 0.1, 0.5, 1);
  fc.assert(
    fc.property(
      places,
      fc.constantFrom(0.002, 0.05, 10),
      fc.constantFrom(1, 1e-20, 8000),
      (place, width, side) => {
        const grid = cube(side, 2 * side, 64);
        const data = separable(grid, (x) => Math.exp(-(((x / side - 1 - place) / width) ** 2)));
        const truncator = lomac({ conserve: 'mass' }).start(grid, toScaled(data, grid));
        // All the mass that a zero stage lacks comes back in the shape of the weight.
        const { factors } = truncator.truncate(
          toScaled(
            separable(grid, () => 0),
            grid,
          ),
          stage(0),
        );
        const weight = factors[0].data;
        const nyquist = weight.reduce((total, value, i) => total + (-1) ** i * value, 0);
        expect(Math.max(...[weight[0], weight[63], nyquist].map(Math.abs))).toBeLessThan(1e-14);
      },
    ),
  );
});

test('scaling the box or the data changes no rank', () => {
  fc.assert(
    fc.property(grids, levels, fc.constantFrom(1e-20, 1e20), fc.nat(), (grid, conserve, scale, seed) => {
      const u = randomTucker(grid, 6, seed);
      const stretched = grid.map(({ points, weights }) => ({
        points: points.map((x) => x * scale),
        weights: weights.map((w) => w * scale),
      }));
      const options = { conserve, tolerance: 1e-3 };
      expect(conservativeTruncation(sum([u], [scale]), stretched, options).rank).toEqual(
        conservativeTruncation(u, grid, options).rank,
      );
    }),
    { numRuns: 40 },
  );
});

test('the correction is the weight times a polynomial of the conserved kind', () => {
  const grid = cube(-3, 4, 14);
  const polynomial = (x, y, z) => 1 + x - 2 * z + 0.3 * (x * x + y * y + z * z);
  const term = (mode, p) => separable(grid, (x, each) => Math.exp(-x * x) * (each === mode ? p(x) : 1));
  const f1 = sum([
    term(0, (x) => 1 + x + 0.3 * x * x),
    term(1, (y) => 0.3 * y * y),
    term(2, (z) => 0.3 * z * z - 2 * z),
  ]);
  const truncator = lomac({ conserve: 'energy', weight: 1 }).start(grid, toScaled(f1, grid));
  const cut = toValues(
    truncator.truncate(
      toScaled(
        separable(grid, () => 0),
        grid,
      ),
      stage(0),
    ),
    grid,
  );
  const error = integrate(grid, [cut], ([u], x, y, z) =>
    Math.abs(u - polynomial(x, y, z) * Math.exp(-x * x - y * y - z * z)),
  );
  expect(error).toBeLessThan(1e-12);
});

test('bad input is refused with the remedy', () => {
  const far = cube(1000, 9000, 8);
  const u = randomTucker(far, 2, 1);
  const cut = (grid, options) => () =>
    conservativeTruncation(u, grid, { conserve: 'energy', tolerance: 0.1, ...options });
  expect(cut(far, { weight: 1 })).toThrow(/underflows on the x axis. Leave weight out/);
  expect(cut(cube(-4, 4, 8), { weight: 100 })).toThrow(/all but a point or two.*smaller s/);
  expect(cut(far, { tolerance: NaN })).toThrow(/tolerance is NaN/);
  expect(cut(cube(0, 1, 9))).toThrow(/8×8×8 and the grid is 9×9×9/);
  expect(cut([far[0], far[1], { ...far[2], weights: new Float64Array(8) }])).toThrow(/z axis.*above zero/);
  expect(cut([far[0], far[1], { ...far[2], points: new Float64Array(8) }])).toThrow(/repeats a point/);
  expect(() => moments(Tucker.outer([[1], [1], [1]]).toDense(), cube(0, 1, 1))).toThrow(/Tucker/);
  for (const options of [
    undefined,
    {},
    { conserve: 'all' },
    { conserve: 'mass', weight: 0 },
    { conserve: 'mass', stages: 1 },
    { conserve: 'mass', s: 1 },
  ])
    expect(() => lomac(options)).toThrow(InputError);
});
