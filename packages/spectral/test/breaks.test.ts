import { InputError } from '@rail/linalg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffusionMatrix, fourierAxis, legendreAxis } from '../src/index.js';
import { box, column, evolve, GRIDS, moment, WALLED, weighted } from './helpers.js';

const unit = { from: 0, to: 1, walls: 'dirichlet' };
const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((k) => min + (k / 1e6) * (max - min));

test.each(Object.keys(WALLED))('%s: a layer of any place and width keeps its resistance', (grid) => {
  fc.assert(
    fc.property(
      between(0.1, 0.8),
      between(-10, -1),
      between(-1, 1),
      fc.integer({ min: 20, max: 40 }),
      (start, exponent, contrast, n) => {
        const end = start + 10 ** exponent;
        const resistance = 10 ** contrast;
        const axis = WALLED[grid]({ ...unit, n, breaks: [end, start] });
        const operator = axis.diffusion(box(start, end, (end - start) / resistance, 1));
        // The steady slope at the lower wall, for u = 1 there and u = 0 at the other.
        const load = column(operator.loads[0]);
        const inner = operator.solve(1, [0], load).data;
        const [x, u] = [axis.points[1], inner[0] / Math.sqrt(axis.weights[1])];
        fc.pre(start > axis.points[2]);
        // A film too thin for an element makes a polynomial ripple.
        const bound = grid === 'legendre' && exponent < -8 ? 1e-3 : 1e-6;
        expect(Math.abs(((1 - u) / x) * (1 - (end - start) + resistance) - 1)).toBeLessThan(bound);
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test.each(Object.keys(WALLED))('%s: a zero coefficient blocks', (grid) => {
  const axis = WALLED[grid]({ ...unit, n: 30, breaks: [0.43, 0.431] });
  const u = evolve(axis, box(0.43, 0.431, 0, 1), 20, { data: [1, 0] });
  expect(u(0.2)).toBeCloseTo(1, 9);
  expect(u(0.7)).toBeCloseTo(0, 9);
});

test('two materials converge spectrally, also if the break is a little off', () => {
  // sin(kx) and sin(k(1 − x)/2) meet at x = 1/3 with equal values, and with equal fluxes if cos(k/3) = 0.
  const k = 4.5 * Math.PI;
  const mode = (x) => Math.sin(x < 1 / 3 ? k * x : (k * (1 - x)) / 2);
  const error = (n, at) => {
    const axis = legendreAxis({ ...unit, n, breaks: [at] });
    const u = evolve(axis, (x) => (x < 1 / 3 ? 1 : 4), 1 / k ** 2, { initial: axis.points.map(mode) });
    return Math.abs(u(0.6) - mode(0.6) / Math.E);
  };
  expect(error(16, 1 / 3)).toBeLessThan(1e-3);
  expect(error(32, 1 / 3)).toBeLessThan(1e-10);
  expect(error(32, 1 / 3 + 1e-9)).toBeLessThan(1e-7);
});

test('periodic layers agree with finite volumes on 400 cells', () => {
  const axis = fourierAxis({ from: 0, to: 1, n: 64, breaks: [0.25, 0.75] });
  const initial = axis.points.map((x) => 1 + Math.sin(2 * Math.PI * x));
  const u = evolve(axis, box(0.25, 0.75, 1, 0.1), 0.05, { initial });
  expect(Math.abs(u(0.8359375) - 0.44569311)).toBeLessThan(1e-3);
  expect(Math.abs(u(0.3828125) - 1.1617253578)).toBeLessThan(1e-3);
});

test.each([0.001, 0.4, 0.998])('a thin periodic layer at %f keeps its resistance', (start) => {
  const axis = fourierAxis({ from: 0, to: 1, n: 64, breaks: [start, start + 1e-3] });
  // The slowest odd mode sin(k·s), with s from the far side of the ring, jumps by R·∂u: tan(k/2) = −R·k/2.
  const k = 1.5 * Math.PI;
  const mode = (x) => Math.sin(k * (((x - start - 5e-4 + 1) % 1) - 0.5));
  const d = box(start, start + 1e-3, 1e-3 / (2 / k), 1);
  const u = evolve(axis, d, 1 / k ** 2, { initial: axis.points.map(mode) });
  const change = (f) => f((start + 0.75) % 1) - f((start + 0.25) % 1);
  expect(change(u) / change(mode)).toBeCloseTo(1 / Math.E, 2);
});

test.each(['fd2', 'fd4', 'fourier'])('%s: the breaks of other data change nothing', (grid) => {
  const [plain, broken] = [[], [0.3111, 0.7777]].map((breaks) => GRIDS[grid]({ ...unit, n: 401, breaks }));
  const d = (x) => 2 + Math.sin(2 * Math.PI * x);
  expect(broken.points).toEqual(plain.points);
  expect(
    Buffer.from(diffusionMatrix(broken, d).data.buffer).equals(
      Buffer.from(diffusionMatrix(plain, d).data.buffer),
    ),
  ).toBe(true);
});

test('any breaks give n ascending points with positive weights, and leave no wide gap', () => {
  const cluster = fc.tuple(between(-0.1, 1.1), between(-14, -1), fc.integer({ min: 1, max: 6 }));
  const geometries = fc.constantFrom(
    [undefined, 1],
    ['cylindrical', Math.PI],
    ['spherical', (4 * Math.PI) / 3],
  );
  fc.assert(
    fc.property(
      fc.array(cluster, { maxLength: 8 }),
      fc.integer({ min: 3, max: 90 }),
      geometries,
      (clusters, n, [geometry, volume]) => {
        const breaks = clusters.flatMap(([x, exponent, count]) =>
          Array.from({ length: count }, (_, i) => x + i * 10 ** exponent),
        );
        const axis = legendreAxis({ ...unit, n, breaks, geometry });
        const gaps = axis.points.slice(1).map((x, j) => x - axis.points[j]);
        expect(Math.min(...gaps, ...axis.weights)).toBeGreaterThan(0);
        expect(Math.max(...gaps)).toBeLessThan(5 / n);
        expect(moment(axis, new Float64Array(n).fill(1))).toBeCloseTo(volume, 11);
        // Thin elements must not drown a slow mode in rounding.
        const exact = (x) => 1 - x * x;
        const operator = axis.withWalls(['neumann', 'dirichlet']).diffusion(1);
        const inner = { points: axis.points.slice(0, -1), weights: axis.weights };
        const laplacian = 2 * (2 + ['cylindrical', 'spherical'].indexOf(geometry));
        const u = operator.solve(
          1,
          [1],
          weighted(inner, (x) => exact(x) + laplacian),
        );
        if (n >= 20) expect(u.sub(weighted(inner, exact)).norm()).toBeLessThan(2e-5);
      },
    ),
    { seed: 2, numRuns: 300 },
  );
});

test('a bend between elements is not rough, and a bend inside one is', () => {
  for (const n of [8, 12, 40]) {
    const axis = legendreAxis({ ...unit, n, breaks: [0.3, 0.6] });
    const roughness = (f) => axis.roughPart(weighted(axis, f)).norm() / weighted(axis, f).norm();
    expect(roughness((x) => Math.abs(x - 0.3) + Math.abs(x - 0.6))).toBeLessThan(1e-13);
    expect(roughness((x) => Math.abs(x - 0.83))).toBeGreaterThan(1e-3);
  }
});

test('breaks are sorted and distinct, and bad ones are refused', () => {
  const breaks = [0.5, 7, 0.1 + 0.2, 0.3, 1];
  expect(legendreAxis({ ...unit, n: 20, breaks }).breaks).toEqual([0.3, 0.5]);
  expect(fourierAxis({ from: 0, to: 1, n: 20, breaks }).breaks).toEqual([0, 0.3, 0.5]);
  for (const make of Object.values(GRIDS)) {
    for (const bad of [[NaN], 0.5, ['0.5']])
      expect(() => make({ ...unit, n: 9, breaks: bad })).toThrow(InputError);
  }
});

test('blocking layers on a periodic axis are tight', () => {
  const axis = fourierAxis({ from: 0, to: 1, n: 64, breaks: [0.25, 0.251, 0.7, 0.8] });
  const d = (x) => box(0.25, 0.251, 0, 1)(x) * box(0.7, 0.8, 0, 1)(x);
  const u = evolve(axis, d, 10, { initial: axis.points.map(box(0.25, 0.75)) });
  expect(u(axis.points[5])).toBeCloseTo(0, 9);
  expect(u(axis.points[30])).toBeCloseTo(1, 9);
});
