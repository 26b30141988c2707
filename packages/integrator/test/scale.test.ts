import { lomac } from '@rail/lomac';
import { fourierAxis, legendreAxis } from '@rail/spectral';
import { describe, expect, test } from 'vitest';
import { errorNorms, piecewise, separable, solve, solveSteady } from '../src/index.js';
import { periodicBox, relativeError } from './support.js';

const point = fourierAxis({ from: 0, to: 1, n: 1 });
const unit = (n, walls, more = {}) => legendreAxis({ from: 0, to: 1, n, walls, ...more });
const largestError = ({ solution, time }, exact) => errorNorms(solution, exact, time).linf;
const sine = (x) => Math.sin(Math.PI * x);

describe.each(['diffusion', 'all'])('with %s implicit', (implicit) => {
  const bump = (x, y, t) => Math.exp(Math.cos(x - t) * Math.sin(x + y - t) - 1);
  const carried = (x, y, z, t) => 300 + 0.001 * bump(x, y, t);

  test('a small signal on a background, given as one function, is solved to rtol of the signal', () => {
    const problem = { axes: periodicBox([40, 24, 1]), initial: carried, velocity: [1, 0, 0] };
    expect(largestError(solve(problem, { end: 1, implicit }), carried)).toBeLessThan(1e-7);
  });

  test('a signal that starts from nothing on a background is too', () => {
    const problem = {
      axes: periodicBox([16, 1, 1]),
      initial: 300,
      diffusion: 1,
      velocity: [1, 0, 0],
      source: (x, y, z, t) => 0.001 * Math.sin(x - t),
    };
    const exact = (x, y, z, t) => 300 + 0.001 * (1 - Math.exp(-t)) * Math.sin(x - t);
    expect(largestError(solve(problem, { end: 10, implicit }), exact)).toBeLessThan(1e-7);
  });

  test.each([1e-200, 1e200])('an amplitude of %s takes the steps and the ranks of one of 1', (amplitude) => {
    const run = (size) =>
      solve(
        {
          axes: [...periodicBox([24, 16]), unit(10, 'dirichlet')],
          initial: (x, y, z) => size * bump(x, y, 0) * sine(z),
          velocity: [separable(1, { y: Math.sin }), (x, y, z) => Math.cos(x + z * Math.sin(x)), 0],
          reaction: (u) => -u / (1 + (u / size) ** 2),
          source: separable(size, { x: Math.cos, z: sine }),
          diffusion: 0.2,
        },
        { end: 0.1, implicit, step: { rtol: 1e-3 } },
      );
    const [plain, scaled] = [run(1), run(amplitude)];
    expect(scaled.solution.at(1, 1, 0.4) / amplitude).toBeCloseTo(plain.solution.at(1, 1, 0.4), 4);
    expect(scaled.steps).toBe(plain.steps);
    scaled.rank.forEach((rank, mode) => expect(Math.abs(rank - plain.rank[mode])).toBeLessThan(2));
    expect(scaled.warnings).toEqual(plain.warnings);
  });
});

test('a solution that tends to a constant costs few steps and little rank', () => {
  const problem = {
    axes: periodicBox([16, 16, 16]),
    initial: (x, y, z) => 300 + Math.sin(x + y) * Math.cos(z),
    diffusion: 1,
  };
  const { steps, rank, solution } = solve(problem, { end: 1e4 });
  expect(solution.at(1, 2, 3)).toBeCloseTo(300, 6);
  expect(steps).toBeLessThan(60);
  expect(rank).toEqual([1, 1, 1]);
});

test.each([0, 300])(
  'a steady signal on a background is solved to rtol of the signal, from a guess of %s',
  (initial) => {
    const exact = (x, y) => 300 + 0.001 * Math.log((x + 0.5) ** 2 + (y + 0.5) ** 2);
    const walls = { lower: exact, upper: exact };
    const axes = [unit(20, 'dirichlet'), unit(20, 'dirichlet'), point];
    const result = solveSteady({ axes, initial, diffusion: 1, boundary: { x: walls, y: walls } });
    expect(largestError(result, exact)).toBeLessThan(2e-7);
  },
);

test.each(['mass', 'momentum'])(
  'LoMaC keeps the %s of a solution that decays far below rounding',
  (conserve) => {
    const problem = {
      axes: [legendreAxis({ from: -1, to: 1, n: 14, walls: 'dirichlet' }), point, point],
      initial: (x) => sine((x + 1) / 2),
      diffusion: 4,
    };
    const result = solve(problem, { end: conserve === 'mass' ? 6 : 2, truncation: lomac({ conserve }) });
    expect(
      relativeError(result, (x, y, z, t) => Math.exp(-t * Math.PI ** 2) * sine((x + 1) / 2)),
    ).toBeLessThan(1e-3);
  },
);

describe('from u = 0', () => {
  const axes = periodicBox([8, 1, 1]);
  const pulse = (width) => (t) => Math.exp(-(((t - 0.4) / width) ** 2)) / (width * Math.sqrt(Math.PI));
  const bracket = (width) => [0.4 - 6 * width, 0.4, 0.4 + 6 * width];

  test.each([0.05, 1e-3, 1e-6])('a pulse of width %s is followed in few steps', (width) => {
    const problem = { axes, initial: 0, source: separable(pulse(width)), switchTimes: bracket(width) };
    const { solution, steps, warnings } = solve(problem, { end: 1 });
    expect(solution.at(0, 0, 0)).toBeCloseTo(1, 4);
    expect(steps).toBeLessThan(120);
    expect(warnings).toEqual([]);
  });

  test.each([
    [
      'a pulse',
      { initial: 0, source: separable(pulse(0.01)), switchTimes: bracket(0.01) },
      0.6 ** 4 / 24 + 0.6 ** 2 / 80000,
    ],
    ['a constant', { initial: 1 }, 1 / 24],
  ])('a chain of fields that %s feeds is too', (_, first, expected) => {
    const names = ['u', 'a', 'b', 'c', 'd'];
    const coupled = names
      .slice(1)
      .map((name, i) => ({ name, axes, initial: 0, terms: [{ operands: [{ field: names[i] }] }] }));
    const { fields, steps } = solve({ axes, ...first, coupled }, { end: 1 });
    expect(fields.d.at(0, 0, 0) / expected).toBeCloseTo(1, 4);
    expect(steps).toBeLessThan(150);
  });

  test.each(['diffusion', 'all'])(
    'a source that fades at once is not passed over, with %s implicit',
    (implicit) => {
      const problem = { axes, initial: 0, source: separable((t) => Math.exp(-t)), reactionRate: -1e-12 };
      expect(solve(problem, { end: 86400, implicit }).solution.at(0, 0, 0)).toBeCloseTo(1, 3);
    },
  );
});

test('the initial state keeps its heat where the capacity jumps with it', () => {
  const layered = (left, right) => separable(1, { x: piecewise((x) => (x < 0.3 ? left : right), [0.3]) });
  const problem = {
    axes: [unit(16, 'no-flux', { breaks: [0.3] }), point, point],
    capacity: layered(10, 1),
    initial: layered(1, 0),
    diffusion: 1,
  };
  expect(solve(problem, { end: 100 }).solution.at(0.5, 0, 0)).toBeCloseTo(3 / 3.7, 4);
});
