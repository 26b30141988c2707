import { FlatMatrix } from '@rail/linalg';
import { modeProduct, sum } from '@rail/tensor';
import { expect, test } from 'vitest';
import { lomac } from '../src/index.js';
import { beams, cube, evenAxis, separable, toScaled } from './arbitraries.js';

/** The Fourier matrix of the first or second derivative, from its modes. */
function derivative({ points: { length: n }, weights }, order) {
  const column = Array.from({ length: n }, (_, offset) => {
    let total = 0;
    for (let m = 1; 2 * m <= n; m++) {
      const [k, angle] = [(2 * Math.PI * m) / (n * weights[0]), (2 * Math.PI * m * offset) / n];
      total -= ((2 * m === n ? 1 : 2) / n) * (order === 1 ? k * Math.sin(angle) : k * k * Math.cos(angle));
    }
    return total;
  });
  return FlatMatrix.tabulate(n, n, (i, j) => column[(i - j + n) % n]);
}

const diffusion = (u, grid, d) => grid.map((axis, mode) => modeProduct(u, mode, derivative(axis, 2).mul(d)));
const convection = (u, grid, mode, speed) =>
  modeProduct(
    u,
    mode,
    derivative(grid[mode], 1).mulRowVector(Array.from(grid[mode].points, (x) => -speed(x))),
  );
const fokkerPlanck = (u, grid, d = 0.5) => [
  ...diffusion(u, grid, d),
  ...[0, 1, 2].map((mode) => convection(u, grid, mode, (x) => -x)),
];

function review(conserve, u, grid, rate, duration = 1) {
  const scaled = toScaled(u, grid);
  return lomac({ conserve })
    .start(grid, scaled)
    .review(
      scaled,
      rate.map((term) => toScaled(term, grid)),
      duration,
    );
}

test('the Fokker-Planck test passes in silence, though its beam is barely resolved', () => {
  for (const n of [100, 101, 128]) {
    const grid = cube(-8, 8, n);
    for (const t of [0, 0.005, 0.1, 1, 10]) {
      const u = sum(beams(grid, t));
      expect(review('energy', u, grid, fokkerPlanck(u, grid), 15)).toEqual({});
    }
  }
});

test('a Fokker-Planck equation at the wrong temperature does not conserve energy', () => {
  const grid = cube(-8, 8, 100);
  const u = sum(beams(grid));
  expect(Object.keys(review('energy', u, grid, fokkerPlanck(u, grid, 0.51)))).toEqual(['energy']);
});

test.each([
  [0, 1],
  [5000, 500],
  [1e4, 1],
  [0, 1e-20],
])('diffusion changes energy and advection momentum, for a blob at %d of width %d', (centre, width) => {
  for (const nz of [48, 1]) {
    const grid = [48, 48, nz].map((n) => evenAxis(centre - 7 * width, centre + 8 * width, n));
    const u = separable(grid, (x) => Math.exp(-(((x - centre) / width) ** 2)));
    const spreading = diffusion(u, grid, 0.01 * width ** 2);
    expect(review('energy', u, grid, spreading)).toEqual({
      energy: expect.stringMatching(/not conserve energy.*wrong solution.*conserve to "momentum"/),
    });
    expect(review('momentum', u, grid, spreading)).toEqual({});
    expect(review('energy', u, grid, spreading, 1e-3)).toEqual({});
    const drifting = [convection(u, grid, 1, () => 0.01 * width)];
    expect(review('momentum', u, grid, drifting)).toEqual({
      momentum: expect.stringMatching(/not conserve momentum along y:.*wrong solution.*conserve to "mass"/),
    });
    expect(review('mass', u, grid, drifting)).toEqual({});
  }
});

test('a source is judged by what it adds, also to a zero state', () => {
  const grid = cube(-8, 8, 32);
  const zero = separable(grid, () => 0);
  const blob = (centre) => separable(grid, (x) => Math.exp(-((x - centre) ** 2)));
  expect(Object.keys(review('energy', zero, grid, [blob(0)]))).toEqual(['energy']);
  expect(Object.keys(review('energy', blob(2), grid, [blob(2)]))).toEqual(['momentum', 'energy']);
  expect(review('energy', zero, grid, [zero])).toEqual({});
  expect(review('energy', blob(0), grid, [])).toEqual({});
});

test('a wave that crosses the periodic ends changes momentum', () => {
  const grid = cube(-Math.PI, Math.PI, 32);
  const u = separable(grid, (x) => 1 + Math.cos(x) / 2);
  expect(Object.keys(review('momentum', u, grid, [convection(u, grid, 0, () => 1)]))).toEqual(['momentum']);
});
