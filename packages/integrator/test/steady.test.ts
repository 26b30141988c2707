import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { describe, expect, test } from 'vitest';
import { ComputationError, iterateSteady, separable, solveSteady } from '../src/index.js';
import { massOf, periodicBox, relativeError } from './support.js';

const { sin, cos, exp, cosh, PI } = Math;
const point = fourierAxis({ from: -0.5, to: 0.5, n: 1 });
const walled = (n, walls) => legendreAxis({ from: 0, to: 1, n, walls });
const wave = (x) => sin(PI * x);

function expectState(problem, exact, options) {
  const result = solveSteady(problem, options);
  expect(result.isSteady).toBe(true);
  expect(result.warnings).toEqual([]);
  expect(relativeError(result, exact)).toBeLessThan(1e-4);
  return result;
}

describe('a linear steady state', () => {
  test.each([1e-12, 1, 1e9])('is found in two iterations, with a diffusion of %d', (d) => {
    const axis = walled(16, 'dirichlet');
    const exact = separable(1, { x: wave, y: wave, z: wave });
    const source = separable(3 * PI * PI * d, { x: wave, y: wave, z: wave });
    expect(expectState({ axes: [axis, axis, axis], initial: 0, diffusion: d, source }, exact).steps).toBe(2);
  });

  test('has its boundary layer at a Péclet number of 1000', () => {
    const problem = {
      axes: [walled(160, 'dirichlet'), point, point],
      initial: 0,
      diffusion: 1e-3,
      velocity: [1, 0, 0],
      boundary: { x: { lower: 1 } },
    };
    expectState(problem, (x) => 1 - exp(1000 * (x - 1)));
  });

  test('is found on a very fine grid, from a guess that is nearly right', () => {
    const axis = finiteDifferenceAxis({ from: 0, to: 1, n: 30_001, walls: 'dirichlet' });
    const problem = {
      axes: [axis, point, point],
      initial: separable(1.01, { x: wave }),
      diffusion: 1,
      source: separable(PI * PI, { x: wave }),
    };
    expectState(problem, separable(1, { x: wave }));
  });

  test('is zero where all decays', () => {
    const result = solveSteady({
      axes: [walled(16, 'dirichlet'), walled(16, 'neumann'), point],
      initial: 1,
      diffusion: 1,
    });
    expect(result.norm).toBeLessThan(1e-15);
  });
});

describe('where the equation conserves mass, the initial state gives it', () => {
  test('to a density in a sheared well', () => {
    // The potential is (x² + xy + y²)/2.
    const x = (s) => s;
    const problem = {
      axes: periodicBox([48, 48, 1], 8).with(2, point),
      initial: (x, y) => exp(-((x - 1) ** 2) - y * y) / PI,
      diffusion: 1,
      velocity: [
        [separable(-1, { x }), separable(-0.5, { y: x })],
        [separable(-0.5, { x }), separable(-1, { y: x })],
        0,
      ],
    };
    const { solution } = expectState(
      problem,
      (x, y) => (exp(-(x * x + x * y + y * y) / 2) * Math.sqrt(0.75)) / (2 * PI),
    );
    expect(massOf(solution)).toBeCloseTo(1, 4);
  });

  test('to a noisy oscillator, which has no diffusion in its position', () => {
    const problem = {
      axes: [fourierAxis({ from: -8, to: 8, n: 64 }), fourierAxis({ from: -7, to: 7, n: 40 }), point],
      initial: (x, v) => exp(-(x * x + v * v) / 2) / (2 * PI),
      diffusion: [0, 0.4, 0],
      velocity: [
        separable(1, { y: (v) => v }),
        [separable(1, { x: (x) => x - 0.1 * x ** 3 }), separable(-0.4, { y: (v) => v })],
        0,
      ],
    };
    const boltzmann = (x) => exp((x * x) / 2 - x ** 4 / 40);
    const total = problem.axes[0].points.reduce((sum, x) => sum + boltzmann(x) / 4, 0) * Math.sqrt(2 * PI);
    expectState(problem, (x, v) => (boltzmann(x) * exp(-(v * v) / 2)) / total);
  });

  test('beside a source that balances', () => {
    const axis = walled(20, 'neumann');
    const shape = { x: (x) => cos(PI * x), y: (y) => cos(PI * y) };
    expectState(
      { axes: [axis, axis, point], initial: 3, diffusion: 1, source: separable(2 * PI * PI, shape) },
      [3, separable(1, shape)],
    );
  });

  test('to each layer, where nothing moves between them', () => {
    const problem = {
      axes: [walled(16, 'no-flux'), walled(8, 'no-flux'), point],
      initial: (x, y) => (1 + y) * (1 + cos(PI * x)),
      diffusion: [1, 0, 0],
    };
    expectState(problem, (_, y) => 1 + y);
  });
});

describe('a nonlinear steady state', () => {
  const bratu = (rate) => ({
    axes: [walled(24, 'dirichlet'), point, point],
    initial: 0,
    diffusion: 1,
    reaction: (u) => rate * exp(u),
  });

  test("is the lower branch of Bratu's problem", () => {
    const theta = 4;
    const rate = theta ** 2 / (2 * cosh(theta / 4) ** 2);
    expectState(bratu(rate), (x) => -2 * Math.log(cosh(((x - 0.5) * theta) / 2) / cosh(theta / 4)));
  });

  test('is the stable one, also from beside an unstable one', () => {
    const problem = {
      axes: periodicBox([16, 16, 1]),
      initial: (x, y) => 1e-3 * (1.5 + sin(x) * cos(y)),
      diffusion: 1,
      reaction: (u) => u * (1 - u),
    };
    expectState(problem, 1);
  });

  test('is refused where there is none', () => {
    expect(() => solveSteady(bratu(4))).toThrow(/no steady state/i);
  });

  test('is reached with a falling residual, and with the same bits after a resume', () => {
    const steps = [...iterateSteady(bratu(1))];
    expect(steps.at(-1).residual).toBeLessThan(1e-6);
    expect(steps.filter((step) => step.isSteady)).toHaveLength(1);
    for (const { state } of [steps[0], steps[3], steps.at(-1)])
      expect(solveSteady(bratu(1), { resume: state }).state).toEqual(steps.at(-1).state);
  });
});

test.each([
  ['a source', { source: 1 }],
  ['a flux through a wall', { boundary: { x: { lower: 1 } } }],
  ['a source in one layer and a sink in another', { source: (_, y) => y - 0.5, diffusion: [1, 0, 0] }],
])('%s in a closed box has no steady state', (_, terms) => {
  const axis = walled(12, 'no-flux');
  const run = () => solveSteady({ axes: [axis, axis, point], initial: 0, diffusion: 1, ...terms });
  expect(run).toThrow(ComputationError);
  expect(run).toThrow(/no steady state/i);
});
