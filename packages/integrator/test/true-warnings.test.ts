import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { expect, test } from 'vitest';
import { delta, InputError, piecewise, quadraticFlux, separable, solve } from '../src/index.js';

const point = fourierAxis({ from: 0, to: 1, n: 1 });
const line = (make, n, more = {}) => [make({ from: 0, to: 1, n, ...more }), point, point];
const topHat = separable(1, { x: piecewise((x) => Number(x > 0.4 && x < 0.5), [0.4, 0.5]) });
const walled = (walls) => line(legendreAxis, 32, { walls });

test.each([
  ['a hot wall', { axes: walled('dirichlet'), initial: 0, boundary: { x: { lower: 1 } } }],
  ['a cold wall', { axes: line(finiteDifferenceAxis, 32, { walls: 'dirichlet' }), initial: 1 }],
  ['an inlet', { axes: walled('open'), initial: 0, velocity: [1, 0, 0], boundary: { x: { lower: 1 } } }],
  [
    'an inlet that opens later',
    {
      axes: walled(['dirichlet', 'neumann']),
      initial: 0,
      velocity: [1, 0, 0],
      boundary: { x: { lower: separable((t) => Number(t > 0.3)) } },
    },
  ],
  ['a top hat', { axes: line(fourierAxis, 32), initial: topHat, velocity: [1, 0, 0] }],
])('%s that diffusion smooths draws no warning', (_, problem) => {
  expect(solve({ ...problem, diffusion: 0.05 }, { end: 1 }).warnings).toEqual([]);
});

test('a shock that the grid misses on the way draws one, though the result is smooth', () => {
  const problem = {
    axes: line(fourierAxis, 32),
    initial: (x) => Math.sin(2 * Math.PI * x),
    flux: [quadraticFlux(0.5), 0, 0],
    diffusion: 0.005,
  };
  expect(solve(problem, { end: 20 }).warnings.join()).toMatch(
    /does not resolve the solution along x at t = 0\./,
  );
});

test('a kink draws none at a break, and one elsewhere', () => {
  const initial = (x) => Math.abs(Math.sin(Math.PI * (x - 0.3)));
  const warningsWith = (breaks) =>
    solve({ axes: line(fourierAxis, 48, { breaks }), initial }, { end: 1 }).warnings;
  expect(warningsWith([0.3])).toEqual([]);
  expect(warningsWith([0.8])).toHaveLength(1);
});

test('advice does not name the rule that is in use', () => {
  const problem = {
    axes: line(fourierAxis, 32),
    initial: (x) => Math.exp(Math.sin(2 * Math.PI * x)),
    velocity: [1, 0, 0],
  };
  expect(() => solve(problem, { end: 100, step: { cfl: 5 } })).toThrow(/Lower cfl/);
});

test('data that turns bad during a run is reported as such', () => {
  const problem = { axes: walled('dirichlet'), initial: 0, diffusion: 1 };
  const leaving = () =>
    solve(
      { ...problem, source: separable(1, { x: delta((t) => 0.5 + t) }) },
      { end: 1, step: { steps: 10 } },
    );
  expect(leaving).toThrow(InputError);
  expect(leaving).toThrow(/not between the walls/);
  const reaction = (u, x, y, z, t) => Math.sqrt(0.5 - t);
  expect(() => solve({ ...problem, reaction }, { end: 1 })).toThrow(/reaction is NaN/);
});
