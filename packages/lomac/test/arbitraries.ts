import { FlatMatrix } from '@rail/linalg';
import { randomMatrix, seededRandom } from '@rail/linalg/internal';
import { DenseTensor, orthonormalize, Tucker } from '@rail/tensor';
import fc from 'fast-check';
import { expect } from 'vitest';

export const LEVELS = ['mass', 'momentum', 'energy'];
export const levels = fc.constantFrom(...LEVELS);

export function evenAxis(from, to, n) {
  const h = (to - from) / n;
  return {
    points: Float64Array.from({ length: n }, (_, i) => from + (i + 0.5) * h),
    weights: new Float64Array(n).fill(h),
  };
}

export function unevenAxis(from, to, n, seed) {
  const next = seededRandom(seed);
  const { points, weights } = evenAxis(from, to, n);
  return {
    points: points.map((x) => x + 0.8 * (next() - 0.5) * weights[0]),
    weights: weights.map((h) => h * (0.1 + 2 * next())),
  };
}

export const cube = (from, to, n) => [0, 1, 2].map(() => evenAxis(from, to, n));

const size = fc.oneof(
  fc.integer({ min: 1, max: 3 }),
  fc.integer({ min: 4, max: 16 }),
  fc.integer({ min: 8, max: 16 }),
);
const gridsOn = (...boxes) =>
  fc
    .tuple(fc.constantFrom(...boxes), fc.tuple(size, size, size), fc.boolean(), fc.nat())
    .map(([[from, to], sizes, even, seed]) =>
      sizes.map((n, mode) =>
        (even ? evenAxis : unevenAxis)(from, to + (mode * (to - from)) / 8, n, seed + mode),
      ),
    );

export const grids = gridsOn([-3, 3], [1000, 9000], [-1e-20, 2e-20], [1e20, 3e20], [-101, -100]);

/** A grid and an s that it can hold, or none for the default weight. */
export const gridsAndWeights = fc.oneof(
  fc.tuple(grids, fc.constant(undefined)),
  fc.tuple(gridsOn([-1, 1], [-0.5, 1.5]), fc.double({ min: 0.01, max: 4, noNaN: true })),
);

/** A core that decays, so that a tolerance has something to cut. */
export function randomTucker(grid, rank, seed, decay = 0.1) {
  const next = seededRandom(seed);
  return new Tucker(
    DenseTensor.tabulate([rank, rank, rank], (i, j, k) => (next() - 0.5) * decay ** Math.max(i, j, k)),
    grid.map(({ points }) => randomMatrix(points.length, rank, next)),
  );
}

export const separable = (grid, f, weight = 1) =>
  Tucker.outer(
    grid.map(({ points }, mode) => points.map((x) => f(x, mode))),
    weight,
  );

const rescaled = (u, grid, power) =>
  new Tucker(
    u.core,
    u.factors.map((f, mode) =>
      FlatMatrix.tabulate(f.rows, f.columns, (i, j) => f.get(i, j) * grid[mode].weights[i] ** power),
    ),
  );
/** As an integrator holds its solution, and back. */
export const toScaled = (u, grid) => orthonormalize(rescaled(u, grid, 0.5));
export const toValues = (u, grid) => rescaled(u, grid, -0.5);

/** ∫f(values of the tensors, x, y, z), by plain loops. */
export function integrate([gx, gy, gz], tensors, f) {
  const dense = tensors.map((u) => u.toDense().data);
  let total = 0;
  let at = 0;
  gz.points.forEach((z, k) =>
    gy.points.forEach((y, j) =>
      gx.points.forEach((x, i) => {
        total +=
          gx.weights[i] *
          gy.weights[j] *
          gz.weights[k] *
          f(
            dense.map((data) => data[at]),
            x,
            y,
            z,
          );
        at++;
      }),
    ),
  );
  return total;
}

export const distance = (a, b, grid) => Math.sqrt(integrate(grid, [a, b], ([u, v]) => (u - v) ** 2));
export const norm = (a, grid) => Math.sqrt(integrate(grid, [a], ([u]) => u * u));

export const POLYNOMIALS = [
  () => 1,
  (x) => x,
  (x, y) => y,
  (x, y, z) => z,
  (x, y, z) => (x * x + y * y + z * z) / 2,
];

/** Each moment's difference is judged against the integral of its integrand's magnitude. */
export function expectSameMoments(a, b, grid, conserve, bound = 1e-13) {
  for (const p of POLYNOMIALS.slice(0, { mass: 1, momentum: 4, energy: 5 }[conserve])) {
    const change = integrate(grid, [a, b], ([u, v], ...x) => (u - v) * p(...x));
    const scale = integrate(
      grid,
      [a, b],
      ([u, v], ...x) => Math.max(Math.abs(u), Math.abs(v)) * Math.abs(p(...x)),
    );
    expect(Math.abs(change)).toBeLessThanOrEqual(bound * scale);
  }
}

export function expectOrthonormal({ factors }) {
  for (const q of factors) {
    const skew = q
      .transpose()
      .mmul(q)
      .sub(FlatMatrix.tabulate(q.columns, q.columns, (i, j) => +(i === j)));
    expect(skew.norm()).toBeLessThan(1e-14);
  }
}

/** The initial state of the paper's Fokker-Planck test, as two terms, a time t later. */
export const beams = (grid, t = 0) =>
  [
    [0.8037121822811545, -0.3403147128006618, 0.1033754314349305],
    [4.764615814550553, 0.05740548475117823, 3.442950196134546],
  ].map(([mass, speed, temperature]) => {
    const variance = 0.5 + (temperature / 6 - 0.5) * Math.exp(-2 * t);
    const profile = (x, mode) => Math.exp(-((x - (mode ? 0 : speed * Math.exp(-t))) ** 2) / (2 * variance));
    return separable(grid, profile, mass / (2 * Math.PI * variance) ** 1.5);
  });
