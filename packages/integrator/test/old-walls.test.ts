import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { describe, expect, test } from 'vitest';
import { integrate, quadraticFlux, separable, solve, solveSteady } from '../src/index.js';
import { relativeError } from './support.js';

const point = fourierAxis({ from: 0, to: 1, n: 1 });
const unit = (n, walls, make = legendreAxis) => make({ from: 0, to: 1, n, walls });
const blob = (x) => Math.exp(-100 * (x - 0.5) ** 2);
const tracer = (walls, more = {}) => ({
  axes: [unit(48, walls), point, point],
  initial: blob,
  velocity: [1, 0, 0],
  ...more,
});

describe('a Dirichlet wall through which the flow leaves', () => {
  test.each([
    [legendreAxis, 48, 0, 1e-4, /no value can hold/],
    [legendreAxis, 48, 1e-7, 1e-4, /boundary layer about 1e-7 thick/],
    [finiteDifferenceAxis, 300, 0, 5e-3, /no value can hold/],
  ])('lets a tracer out, and says so', (make, n, diffusion, bound, warning) => {
    const axes = [unit(n, 'dirichlet', make), point, point];
    const result = solve(tracer('dirichlet', { axes, diffusion, axisNames: ['s', 'a', 'b'] }), { end: 0.45 });
    expect(relativeError(result, (x, y, z, t) => blob(x - t))).toBeLessThan(bound);
    expect(result.warnings).toEqual([expect.stringMatching(warning)]);
    expect(result.warnings[0]).toMatch(/upper s wall/);
    expect(result.solution.axes[0].walls).toEqual(['dirichlet', 'dirichlet']);
  });

  test('draws no warning while its value is right', () => {
    expect(solve(tracer('dirichlet'), { end: 0.1 }).warnings).toEqual([]);
  });

  test('keeps a boundary layer that the grid resolves', () => {
    const { solution, warnings } = solveSteady(
      tracer('dirichlet', { diffusion: 0.01, boundary: { x: { lower: 1 } } }),
    );
    expect(solution.at(0.99, 0, 0)).toBeCloseTo(1 - Math.exp(-1), 4);
    expect(warnings).toEqual([]);
  });

  test('still holds its value by diffusion where the flow is at rest', () => {
    const result = solve(
      {
        axes: [unit(32, 'dirichlet'), point, point],
        initial: (x) => Math.sin(Math.PI * x),
        diffusion: 0.01,
        velocity: [separable((t) => (t > 5 ? 50 : 0)), 0, 0],
      },
      { end: 5.001, saveAt: [5] },
    );
    expect(result.state.numbers.releasedWalls).toBe(2);
    const exact = Math.exp(-0.05 * Math.PI ** 2) * Math.sin(Math.PI * 0.75);
    expect(Math.abs(result.solution.at(0.8, 0, 0) - exact)).toBeLessThan(2e-3);
  });

  test('lets a nonlinear wave out', () => {
    const exact = (x, y, z, t) => (1 + x) / (1 + t);
    const problem = {
      velocity: undefined,
      flux: [quadraticFlux(0.5), 0, 0],
      boundary: { x: { lower: exact } },
    };
    expect(
      relativeError(solve(tracer('dirichlet', { ...problem, initial: exact }), { end: 0.2 }), exact),
    ).toBeLessThan(1e-4);
  });

  test('resumes its own state to the same bits, and one in which the wall was no unknown', () => {
    const steps = [...integrate(tracer('dirichlet'), { end: 0.45 })];
    const again = solve(tracer('dirichlet'), { end: 0.45, resume: steps[5].state });
    expect(again.solution.toDense().data).toEqual(steps.at(-1).solution.toDense().data);
    const { state } = solve(tracer('dirichlet', { velocity: undefined }), { end: 0.05 });
    expect(state.tensors.solution.shape[0]).toBe(46);
    const resumed = solve(tracer('dirichlet'), { end: 0.5, resume: state });
    expect(relativeError(resumed, (x) => blob(x - 0.45))).toBeLessThan(1e-4);
  });
});

describe('a condition on ∂u without diffusion', () => {
  test('is right for an outflow', () => {
    expect(solve(tracer(['dirichlet', 'neumann']), { end: 0.45 }).warnings).toEqual([]);
  });

  test('at an inflow names the remedy, and stops the run once it runs away', () => {
    expect(solve(tracer('neumann'), { end: 0.001 }).warnings).toEqual([
      expect.stringMatching(/lower x wall.*inflow/),
    ]);
    expect(() => solve(tracer('neumann'), { end: 0.8 })).toThrow(/lower x wall.*inflow/);
  });
});

test('a no-flux wall that the flow runs into is named as the cause of the roughness', () => {
  expect(solve(tracer('no-flux'), { end: 0.5 }).warnings.join()).toMatch(
    /piles it up against a no-flux wall/,
  );
});
