import { fourierAxis, legendreAxis } from '@rail/spectral';
import { expect, test } from 'vitest';
import { delta, patch, piecewise, separable, solve } from '../src/index.js';

const POINT = fourierAxis({ from: -0.5, to: 0.5, n: 1 });
const walled = (options = {}) => legendreAxis({ from: 0, to: 1, n: 24, walls: 'no-flux', ...options });
const hat = (x) => (Math.abs(x - 0.41) < 0.001 ? 1 : 0);

function massOf(problem, end = 0) {
  const { solution } = solve({ initial: 0, ...problem }, { end, step: { steps: 4 } });
  const [x, y, z] = solution.axes.map(({ weights }) => weights);
  const dense = solution.toDense();
  let mass = 0;
  x.forEach((a, i) => y.forEach((b, j) => z.forEach((c, k) => (mass += a * b * c * dense.get(i, j, k)))));
  return mass;
}

test('a factor keeps its integral if it has breaks, or its axis has', () => {
  const marked = separable(1, { x: piecewise(hat, [0.409, 0.411]) });
  expect(massOf({ axes: [walled(), POINT, POINT], initial: marked })).toBeCloseTo(0.002, 13);
  const split = walled({ breaks: [0.409, 0.411] });
  expect(massOf({ axes: [split, POINT, POINT], initial: separable(1, { x: hat }) })).toBeCloseTo(0.002, 13);
});

test('breaks and deltas may move', () => {
  const axes = [walled(), POINT, POINT];
  const widening = piecewise(
    (x, t) => (x > 0.4 && x < 0.4 + t / 1000 ? 1 : 0),
    (t) => [0.4, 0.4 + t / 1000],
  );
  expect(massOf({ axes, source: separable(1, { x: widening }) }, 1)).toBeCloseTo(0.0005, 13);
  const source = separable(1, { x: delta((t) => t) });
  const { solution } = solve({ axes, initial: 0, source }, { end: 1, step: { steps: 8 } });
  const { points, weights } = axes[0];
  expect(points.reduce((sum, x, j) => sum + x * weights[j] * solution.at(x, 0, 0), 0)).toBeCloseTo(0.5, 6);
});

test("a delta on a break gives Green's function", () => {
  const axes = [walled({ walls: 'dirichlet', breaks: [0.3] }), POINT, POINT];
  const problem = { axes, initial: 0, diffusion: 1, source: separable(1, { x: delta(0.3) }) };
  const { solution } = solve(problem, { end: 100, tolerance: 1e-12, step: { steps: 20 } });
  expect(solution.at(0.6, 0, 0)).toBeCloseTo(0.3 * 0.4, 10);
});

test('a patch keeps its integral, also where a wall cuts it', () => {
  const disc = patch((x, y) => (Math.hypot(x, y - 0.5) < 0.01 ? 1 : 0), {
    x: [-0.01, 0.01],
    y: [0.49, 0.51],
  });
  expect(massOf({ axes: [walled(), walled(), walled()], initial: disc }) / (Math.PI * 5e-5)).toBeCloseTo(
    1,
    3,
  );
});

test('bad marks are refused', () => {
  expect(() => piecewise(hat, [NaN])).toThrow(/A break/);
  expect(() => piecewise(hat, 0.4)).toThrow(/array of coordinates/);
  expect(() => patch(hat, { x: [1, 0] })).toThrow(/ascending/);
  expect(() => delta(0.5)(0.5, 0)).toThrow(/factor of separable/);
});
