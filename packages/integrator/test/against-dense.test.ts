import { ark436, imex111, imex222, imex443 } from '@rail/imex';
import { derivativeMatrix, fourierAxis } from '@rail/spectral';
import fc from 'fast-check';
import { Matrix, solve as solveDense } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { quadraticFlux, solve } from '../src/index.js';
import { alongAxis, collocation, denseSolve, onGrid, relativeDistance } from './dense.js';
import { periodicBox, ssp222, trapezoidal } from './support.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const three = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);
const schemes = fc.constantFrom(imex111, imex222, imex443, ark436, ssp222, trapezoidal);

/** Smooth, not separable, and changing with time. */
const field = fc.array(between(-1, 1), { minLength: 6, maxLength: 6 }).map(
  ([a, b, c, d, e, f]) =>
    (x, y, z, t) =>
      a + Math.sin(b * x + c * y * Math.cos(z) + d * z + e * t + f),
);

const box = three(fc.tuple(fc.integer({ min: 1, max: 11 }), between(-2, 2), between(3, 6))).map((sides) =>
  sides.map(([n, from, length]) => fourierAxis({ from, to: from + length, n })),
);

/** The larger of those with compressed steps and on the full grid. */
function distanceFromDense(problem, { steps, ...options }, asDense = problem) {
  const expected = denseSolve(asDense, { steps, ...options });
  const distances = [false, true].map((fullGrid) => {
    const { solution } = solve(problem, { ...options, step: { steps }, fullGrid });
    return relativeDistance(solution.toDense().data, expected);
  });
  return Math.max(...distances);
}

test('any scheme agrees with a dense solve on random problems, within tolerance × steps', () => {
  const problems = fc.record({
    axes: box,
    initial: field.map((f) => (x, y, z) => 2 + f(x, y, z, 0)),
    diffusion: three(fc.constantFrom(0, 0.01, 0.3, 5)),
    velocity: three(field),
    source: field,
  });
  fc.assert(
    fc.property(problems, schemes, fc.constantFrom(1e-4, 1e-7, 1e-10), (problem, scheme, tolerance) => {
      expect(distanceFromDense(problem, { scheme, tolerance, steps: 3, end: 0.06 })).toBeLessThan(
        3 * tolerance,
      );
    }),
    { numRuns: 20 },
  );
});

test('stiff diffusion agrees with a dense solve where the bases are far smaller than the grid', () => {
  const initial = (x, y, z) => Math.exp(-3 * (x - y / 2) ** 2 - 2 * y * y - 4 * (z + x / 4) ** 2);
  fc.assert(
    fc.property(three(between(-3, 1)), between(-2, 3), (logs, logEnd) => {
      const problem = { axes: periodicBox([27, 24, 25]), initial, diffusion: logs.map((log) => 10 ** log) };
      const options = { scheme: imex222, tolerance: 1e-6, steps: 2, end: 10 ** logEnd };
      expect(distanceFromDense(problem, options)).toBeLessThan(2e-6);
    }),
    { numRuns: 6 },
  );
});

describe('nonlinear terms agree with a dense solve', () => {
  const blob = (x, y, z) => Math.exp(2 * (Math.cos(x) + Math.cos(y - 1) + Math.cos(z) - 3));
  const waves = (x, y, z) => 0.5 * Math.sin(x) * Math.cos(y) + 0.3 * Math.cos(x + z);
  const cubic = (u) => u ** 3 / 3;
  const half = (u) => (u * u) / 2;
  const options = { scheme: imex222, steps: 8, end: 0.4, tolerance: 1e-6 };
  const common = { axes: periodicBox([24, 21, 22]), diffusion: [0.1, 0.1, 0.05] };
  test.each([
    ['Allen-Cahn', { initial: waves, reaction: (u) => 3 * (u - u ** 3) }],
    ['Fisher-KPP', { initial: blob, reaction: (u) => 3 * u * (1 - u) }],
    ['a cubic flux', { initial: waves, flux: [cubic, cubic, (u) => -cubic(u)] }],
    [
      'a reaction that varies',
      { initial: blob, reaction: (u, x, y, z, t) => Math.sin(u + x + t) * Math.cos(y) },
    ],
    [
      'a quadratic flux',
      { initial: waves, flux: [quadraticFlux(0.5), 0, quadraticFlux(0.5)] },
      [half, 0, half],
    ],
  ])('%s', (_, terms, flux = terms.flux) => {
    const problem = { ...common, ...terms };
    expect(distanceFromDense(problem, options, { ...problem, flux })).toBeLessThan(
      options.tolerance * options.steps,
    );
  });
});

test('the paper’s method agrees with a dense solve where it does not stall', () => {
  const problem = {
    axes: periodicBox([14, 13, 12]),
    initial: (x, y, z) => 1 + Math.sin(x + y) * Math.cos(z) + Math.sin(z - x),
    diffusion: [0.2, 0.1, 0.3],
    velocity: [() => 1, () => -0.5, () => 0.3],
  };
  for (const scheme of [imex111, imex222, imex443])
    expect(
      distanceFromDense(problem, { scheme, steps: 4, end: 0.2, tolerance: 1e-9, method: 'paper' }),
    ).toBeLessThan(4e-9);
});

// One K step of Algorithm 1 is exact only where the other two axes hold a single mode.
test.each([
  ['residual', (x, y, z) => Math.exp(Math.sin(x)) * (2 + Math.cos(y)) * Math.cos(z)],
  ['paper', (x) => Math.exp(Math.sin(x))],
])('%s takes convection implicitly, through matrices that are not symmetric', (method, initial) => {
  const shape = [7, 6, 5];
  const speeds = [3, -2, 0.5];
  const axes = periodicBox(shape);
  const implicit = axes.map((axis, mode) => derivativeMatrix(axis).mul(-speeds[mode]));
  const options = { end: 1, scheme: imex111, step: { steps: 1 }, tolerance: 1e-11, method, fullGrid: false };
  const { solution } = solve({ axes, initial, diffusion: 0.1, implicit }, options);

  const system = Matrix.eye(210);
  axes.forEach((axis, mode) => {
    const operator = collocation(axis, 2).mul(0.1).sub(collocation(axis, 1).mul(speeds[mode]));
    const columns = Matrix.eye(210)
      .to2DArray()
      .map((unit) => alongAxis(shape, mode, operator, unit));
    system.sub(new Matrix(columns).transpose());
  });
  const expected = solveDense(system, Matrix.columnVector(onGrid(axes, initial))).to1DArray();
  expect(relativeDistance(solution.toDense().data, expected)).toBeLessThan(1e-10);
});
