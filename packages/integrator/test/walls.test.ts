import { ark436, imex111, imex222, imex443, sbdf2, sbdf3 } from '@rail/imex';
import { lomac } from '@rail/lomac';
import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { describe, expect, test } from 'vitest';
import { separable } from '../src/index.js';
import { integrate, solve } from './compressed.js';
import { MOVING, walledProblem, WALLS } from './manufactured.js';
import { fittedOrder, massOf, periodicBox, relativeError } from './support.js';

const errorOf = (problem, options) =>
  relativeError(solve(problem, { tolerance: 1e-11, ...options }), problem.exact);

describe.each(Object.entries(WALLS))('%s walls with moving data', (_, walls) => {
  const inSpace = (makeAxis) =>
    errorOf(walledProblem(makeAxis, walls, MOVING), { end: 0.05, scheme: ark436, step: { steps: 10 } });

  test('converge spectrally on Legendre points', () => {
    const [coarse, fine] = [6, 11].map((n) => inSpace((options) => legendreAxis({ ...options, n })));
    expect(fine).toBeLessThan(3e-7);
    expect(coarse / fine).toBeGreaterThan(500);
  });

  test.each([2, 4])('converge at order %i with finite differences', (order) => {
    const errorAt = (cells) =>
      inSpace((options) => finiteDifferenceAxis({ ...options, n: cells + 1, order }));
    expect(fittedOrder([16, 32], errorAt)).toBeGreaterThan(order - 0.2);
  });

  // Runge-Kutta stages are only of first or second order, which is all that moving data is sure to leave.
  test.each(
    [
      [imex111, 1],
      [imex222, 2],
      [imex443, 2],
      [ark436, 2],
      [sbdf2, 2],
      [sbdf3, 3],
    ].map(([scheme, order]) => [scheme.name, order, scheme]),
  )('give %s order %i or more in time', (_, order, scheme) => {
    const problem = walledProblem((options) => legendreAxis({ ...options, n: 13 }), walls, MOVING);
    const errorAt = (steps) => errorOf(problem, { end: 0.5, scheme, step: { steps } });
    expect(fittedOrder([6, 12, 48], errorAt)).toBeGreaterThan(order - 0.2);
  });
});

test.each([imex111, imex222, imex443, ark436])('$name keeps its order between walls at rest', (scheme) => {
  const axes = ['dirichlet', 'neumann', 'no-flux'].map((walls) =>
    legendreAxis({ from: 0, to: Math.PI, n: 16, walls }),
  );
  const exact = separable((t) => Math.exp(-3 * t), { x: Math.sin, y: Math.cos, z: Math.cos });
  const errorAt = (steps) =>
    errorOf({ axes, initial: exact, exact, diffusion: 1 }, { end: 0.5, scheme, step: { steps } });
  expect(fittedOrder([10, 20, 40], errorAt)).toBeCloseTo(scheme.order, 0.7);
});

describe('a closed box with settling', () => {
  const [speed, d] = [0.5, 0.1];
  const closed = (makeAxis, n) => ({
    axes: [0, 1, 2].map((mode) => makeAxis({ from: 0, to: 1, n: n + mode, walls: 'no-flux' })),
    initial: (x, y, z) => Math.exp(-12 * ((x - 0.4) ** 2 + (y - 0.5) ** 2 + (z - 0.6 + 0.2 * x) ** 2)),
    diffusion: d,
    velocity: [0, 0, -speed],
  });

  test.each([
    ['Legendre', closed(legendreAxis, 18), 1e-7],
    ['finite-difference', closed((options) => finiteDifferenceAxis({ ...options, order: 4 }), 41), 1e-5],
  ])('keeps its mass and reaches the exponential profile on %s axes', (_, problem, bound) => {
    const options = { end: 20, step: { dt: 0.1 }, tolerance: 1e-8, truncation: lomac({ conserve: 'mass' }) };
    const steps = [...integrate(problem, options)];
    const mass = massOf(steps[0].solution);
    for (const step of steps.filter((each) => each.steps % 20 === 0))
      expect(Math.abs(massOf(step.solution) / mass - 1)).toBeLessThan(1e-12);
    const rate = speed / d;
    const profile = separable((mass * rate) / (1 - Math.exp(-rate)), { z: (z) => Math.exp(-rate * z) });
    expect(relativeError(steps.at(-1), profile)).toBeLessThan(bound);
  });

  test('takes about as many adaptive steps by default as a box without settling', () => {
    const problem = closed(legendreAxis, 24);
    const [still, settling] = [[0, 0, 0], problem.velocity].map((velocity) =>
      solve({ ...problem, velocity }, { end: 2 }),
    );
    expect(settling.steps).toBeLessThan(3 * still.steps);
  });
});

test('LoMaC follows the mass that walls and a source bring', () => {
  const problem = walledProblem((options) => legendreAxis({ ...options, n: 12 }), WALLS.mixed, MOVING);
  const options = { end: 0.3, step: { steps: 30 }, tolerance: 1e-8 };
  const [plain, kept] = [undefined, lomac({ conserve: 'mass' })].map((truncation) =>
    solve(problem, { ...options, truncation }),
  );
  expect(massOf(kept.solution) / massOf(plain.solution)).toBeCloseTo(1, 7);
  expect(relativeError(kept, problem.exact)).toBeLessThan(1e-4);
});

describe('diffusion that varies in space and time', () => {
  const d = (x, t) => (1 + t) * (1 + 0.5 * Math.sin(x)) * 0.3;
  const decay = (t) => Math.exp(-t);
  const exact = separable(decay, { x: Math.sin, y: Math.cos });
  const inX = (x, t) => 0.15 * (1 + t) * Math.cos(x) ** 2 - d(x, t) * Math.sin(x);
  const source = separable(decay, { x: (x, t) => -Math.sin(x) - inX(x, t), y: Math.cos });

  test.each([
    ['periodic', fourierAxis({ from: 0, to: 2 * Math.PI, n: 16 })],
    ['walled', legendreAxis({ from: 0, to: Math.PI, n: 18, walls: 'dirichlet' })],
  ])('converges on a %s axis, beside axes without diffusion', (_, axis) => {
    const problem = {
      axes: [axis, ...periodicBox([8, 1])],
      initial: exact,
      exact,
      source,
      diffusion: [d, 0, 0],
    };
    const errorAt = (steps) => errorOf(problem, { end: 0.5, step: { steps } });
    expect(fittedOrder([8, 16, 32], errorAt)).toBeCloseTo(2, 0.7);
    expect(errorAt(32)).toBeLessThan(1e-4);
  });
});
