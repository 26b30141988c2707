import { legendreAxis } from '@rail/spectral';
import { expect, test } from 'vitest';
import { errorNorms, separable, solve } from '../src/index.js';
import { periodicBox } from './support.js';

const f = (x, y, z) => Math.exp(Math.sin(x + y)) * (1 + z * z);
const axes = [...periodicBox([31, 32]), legendreAxis({ from: 0, to: 2, n: 9, walls: 'neumann' })];
const { solution } = solve({ axes, initial: f }, { end: 0, tolerance: 1e-12 });

test('a solution is interpolated between its points', () => {
  expect(solution.at(0.3, -2.2, 1.7)).toBeCloseTo(f(0.3, -2.2, 1.7), 10);
  expect(solution.sample([[0, 1], [2], [0.5]]).get(1, 0, 0)).toBeCloseTo(f(1, 2, 0.5), 10);
});

test('error norms are integrals over the box, with or without visiting every point', () => {
  const off = [f, separable(1, { z: (z) => z })];
  const area = 4 * Math.PI ** 2;
  const l2 = expect.closeTo(Math.sqrt((area * 8) / 3), 7);
  expect(errorNorms(solution, off, 0)).toEqual({
    l1: expect.closeTo(2 * area, 7),
    l2,
    linf: expect.closeTo(2, 9),
  });
  expect(errorNorms(solution, off, 0, { everyPoint: false })).toEqual({ l1: null, l2, linf: null });
});
