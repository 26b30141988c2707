import { describe, expect, test } from 'vitest';
import { solveSteady } from '../src/index.js';
import { solve } from './compressed.js';
import { periodicBox, relativeError } from './support.js';

const { cos, exp } = Math;
const axes = periodicBox([12, 12, 1]);
const wave = (x, y) => cos(x) * cos(y);
const field = ({ fields, time }, name) => ({ solution: fields[name], time });

describe('two species in a fast equilibrium', () => {
  const rate = 1e7;
  const exchange = (forward) => ({
    name: 'a',
    axes,
    initial: (x, y) => 1 + wave(x, y) / 2,
    diffusion: 0.4,
    terms: [
      { ...forward, coefficient: -rate },
      { coefficient: rate, operands: [{ field: 'b' }] },
    ],
    coupled: [
      {
        name: 'b',
        axes,
        initial: 1,
        diffusion: 0.1,
        reactionRate: -rate,
        terms: [{ ...forward, coefficient: rate }],
      },
    ],
  });
  const linear = { operands: [{ field: 'a' }] };
  const square = { ...linear, apply: ([a]) => a * a };

  test('diffuse with the mean of their coefficients, in few steps', () => {
    const result = solve(exchange(linear), { end: 1 });
    expect(result.steps).toBeLessThan(60);
    for (const name of ['a', 'b'])
      expect(relativeError(field(result, name), (x, y) => 1 + (exp(-0.5) * wave(x, y)) / 4)).toBeLessThan(
        1e-5,
      );
  });

  test('keep their total and their balance where the reaction is nonlinear', () => {
    const { fields, steps } = solve(exchange(square), { end: 0.3, step: { rtol: 1e-3 } });
    expect(steps).toBeLessThan(50);
    expect(fields.b.at(1, 2, 0)).toBeCloseTo(fields.a.at(1, 2, 0) ** 2, 3);
    const mean = (solution) => solution.toDense().data.reduce((sum, value) => sum + value / 144, 0);
    expect(mean(fields.a) + mean(fields.b)).toBeCloseTo(2, 3);
  });

  test('have the steady state that their total gives', () => {
    const result = solveSteady(exchange(linear));
    for (const name of ['a', 'b']) expect(relativeError(field(result, name), 1)).toBeLessThan(1e-4);
  });
});

describe('a periodic Poisson equation beside a field that evolves', () => {
  const potential = (source) =>
    solve(
      {
        axes,
        initial: (x, y) => 1 + wave(x, y),
        diffusion: 1,
        coupled: [
          {
            name: 'phi',
            axes,
            initial: 0,
            capacity: 0,
            diffusion: 1,
            source,
            terms: [{ operands: [{ field: 'u' }] }],
          },
        ],
      },
      { end: 0.5 },
    );
  const exact = (x, y, _, t) => (exp(-2 * t) * wave(x, y)) / 2;

  test('takes the solution of mean zero', () => {
    const result = potential(-1);
    expect(result.warnings).toEqual([]);
    expect(relativeError(field(result, 'phi'), exact)).toBeLessThan(1e-4);
  });

  test('says so where its sources do not balance', () => {
    const result = potential(0);
    expect(result.warnings.join()).toMatch(/In phi: .*subtracts their mean/);
    expect(relativeError(field(result, 'phi'), exact)).toBeLessThan(1e-4);
  });
});
