import { ark436, imex111, imex222, sbdf3 } from '@rail/imex';
import { lomac } from '@rail/lomac';
import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { DenseTensor } from '@rail/tensor';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { separable } from '../src/index.js';
import { integrate, solve } from './compressed.js';
import { relativeDistance } from './dense.js';
import { periodicBox, relativeError } from './support.js';

const power = (min, max) => fc.double({ min, max, noNaN: true }).map((log) => 10 ** log);
const three = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);
const wall = (outward) => fc.constantFrom('dirichlet', 'neumann', 'no-flux', { robin: [2, outward] });
const axis = fc
  .tuple(fc.nat(3), fc.integer({ min: 4, max: 20 }), fc.tuple(wall(-1), wall(1)))
  .map(([kind, n, walls]) => {
    const extent = { from: -1, to: 2, n };
    if (kind === 0) return fourierAxis(extent);
    return kind === 1
      ? legendreAxis({ ...extent, walls })
      : finiteDifferenceAxis({ ...extent, walls, order: 2 * kind - 2 });
  });

test('backward Euler diffusion never raises the norm, on any axes, for steps from 1e-6 to 1e6', () => {
  const coefficient = fc.oneof(
    power(-3, 1),
    fc.constantFrom(0, (x) => 1.1 + Math.sin(2 * x)),
  );
  const settings = fc.record({
    dt: power(-6, 6),
    tolerance: power(-9, -1),
    method: fc.constantFrom('residual', 'paper'),
  });
  fc.assert(
    fc.property(
      three(axis),
      three(coefficient),
      settings,
      fc.nat(99),
      (axes, diffusion, { dt, ...rest }, seed) => {
        const initial = DenseTensor.tabulate(
          axes.map((each) => each.n),
          (i, j, k) => Math.sin(seed * i * i + j) * Math.cos(k * k) + Math.cos(i + seed * j * j - k),
        );
        const options = { ...rest, end: 3 * dt, scheme: imex111, step: { steps: 3 } };
        const norms = [...integrate({ axes, diffusion, initial }, options)].map((step) => step.norm);
        norms.slice(1).forEach((norm, i) => expect(norm).toBeLessThanOrEqual(norms[i] * (1 + 1e-13)));
      },
    ),
    { numRuns: 150 },
  );
});

const turning = (length = 1, height = 1) => ({
  axes: periodicBox([40, 41, 24], 5 * length),
  initial: (x, y, z) => height * Math.exp(-(x * x + 3 * y * y + z * z) / length ** 2),
  diffusion: 0.05 * length ** 2,
  velocity: [separable(-1, { y: (y) => y }), separable(1, { x: (x) => x }), 0],
});

test('the solution’s factors are orthogonal after every step', () => {
  for (const { solution } of integrate(turning(), { end: 0.4, step: { steps: 40 } })) {
    solution.factors.forEach((factor, mode) => {
      const gram = factor.transpose().mmul(factor).mul(solution.axes[mode].weights[0]);
      gram
        .to2DArray()
        .forEach((row, i) => row.forEach((value, j) => expect(value).toBeCloseTo(+(i === j), 12)));
    });
  }
});

test.each([
  [1e20, 1],
  [1e-20, 1],
  [1, 1e20],
  [1, 1e-20],
])('scaling the box by %d and u by %d changes no rank', (length, height) => {
  const [plain, scaled] = [turning(), turning(length, height)].map((problem) =>
    solve(problem, { end: 0.3, step: { cfl: 0.5 } }),
  );
  expect([scaled.rank, scaled.steps]).toEqual([plain.rank, plain.steps]);
  const values = scaled.solution.toDense().data.map((value) => value / height);
  expect(relativeDistance(values, plain.solution.toDense().data)).toBeLessThan(1e-5);
});

test.each([
  ['even steps', { step: { steps: 21 }, saveAt: [0.11] }],
  ['the CFL rule', { step: { cfl: 0.5 }, truncation: lomac({ conserve: 'mass' }) }],
  ['an embedded estimate', { step: { rtol: 1e-5 }, scheme: ark436 }],
  ['step doubling', { step: { rtol: 1e-4 }, scheme: imex222 }],
  ['a multistep scheme', { step: { dt: 0.013 }, scheme: sbdf3 }],
])('a run with %s resumes to the same bits', (_, settings) => {
  const options = { end: 0.3, ...settings };
  const steps = [...integrate(turning(), options)];
  const bits = ({ solution, state }) => [
    solution.core.data,
    solution.factors.map((f) => f.data),
    state.numbers,
  ];
  for (const stop of [0, 1, steps.length >> 1])
    expect(bits(solve(turning(), { ...options, resume: steps[stop].state }))).toEqual(bits(steps.at(-1)));
});

test('a zero state stays zero, and a source starts it', () => {
  const axes = periodicBox([16, 12, 1]);
  const exact = separable((t) => 1 - Math.exp(-t), { x: Math.sin });
  for (const step of [{ steps: 50 }, { rtol: 1e-5 }]) {
    expect(solve({ axes, initial: 0, diffusion: 1, velocity: [1, 0, 0] }, { end: 1, step }).norm).toBe(0);
    const source = separable(1, { x: Math.sin });
    expect(
      relativeError(solve({ axes, initial: 0, diffusion: 1, source }, { end: 1, step }), exact),
    ).toBeLessThan(1e-4);
  }
});
