import { imex222, schemes } from '@rail/imex';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { integrate, modulated, separable, solve } from '../src/index.js';
import { fittedOrder, periodicBox, relativeError, ssp222, trapezoidal } from './support.js';

// A wave on a mean, in a flow that speeds up, with a source that feeds the mean.
const wave = (x, t) => Math.sin(x - t - t * t);
const exact = [
  separable((t) => Math.exp(-0.6 * t), { x: wave, y: (y, t) => Math.cos(y + t), z: Math.sin }),
  modulated((t) => 2 + Math.sin(2 * t), 1),
];
const problem = {
  axes: periodicBox([8, 7, 6]),
  initial: exact,
  diffusion: [0.1, 0.2, 0.3],
  velocity: [separable((t) => 1 + 2 * t), -1, 0],
  source: separable((t) => 2 * Math.cos(2 * t)),
};
const allSchemes = [...schemes, ssp222, trapezoidal];
const timesOf = (options, posed = problem) => [...integrate(posed, options)].map((step) => step.time);

test.each(allSchemes)('$name shows its order', (scheme) => {
  const errorAt = (steps) =>
    relativeError(solve(problem, { end: 0.5, scheme, step: { steps }, tolerance: 1e-13 }), exact);
  expect(Math.abs(fittedOrder([20, 40, 80], errorAt) - scheme.order)).toBeLessThan(0.1);
});

test.each(schemes.filter((scheme) => scheme.kind === 'multistep'))(
  '$name keeps its order across save times',
  (scheme) => {
    const options = { end: 0.5, scheme, tolerance: 1e-13, saveAt: [0.1003, 0.2377] };
    const errorAt = (steps) => relativeError(solve(problem, { ...options, step: { steps } }), exact);
    expect(fittedOrder([40, 80, 160], errorAt)).toBeGreaterThan(scheme.order - 0.2);
  },
);

test.each(allSchemes.filter((scheme) => scheme.kind === 'runge-kutta'))(
  '$name meets rtol, and lands on save times',
  (scheme) => {
    for (const rtol of [1e-3, 1e-6]) {
      const result = solve(problem, { end: 1, scheme, step: { rtol }, saveAt: [1 / 3, 0.5] });
      expect(relativeError(result, exact)).toBeLessThan(rtol);
      expect(result.saved.map((saved) => saved.time)).toEqual([1 / 3, 0.5]);
    }
  },
);

test('adaptive steps are rejected at a sudden pulse, and do not miss it', () => {
  const source = separable((t) => Math.exp(-(((t - 0.6) / 0.01) ** 2)));
  const result = solve({ axes: problem.axes, initial: 0.01, source }, { end: 1, step: { rtol: 1e-6 } });
  expect(result.rejectedSteps).toBeGreaterThan(0);
  expect(relativeError(result, 0.01 * (1 + Math.sqrt(Math.PI)))).toBeLessThan(1e-5);
});

test('steps land exactly on the end and on save times, with no sliver from rounding', () => {
  const still = { axes: periodicBox([1, 1, 1]), initial: 1 };
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 30 }),
      fc.constantFrom(0.1, 0.3, 1 / 7, 1e-9),
      fc.nat(3),
      (count, dt, from) => {
        const [start, end] = [from * dt, (from + count) * dt];
        const saveAt = [start + (count >> 1) * dt];
        for (const step of [{ dt }, { steps: count }]) {
          const times = timesOf({ start, end, step, saveAt }, still);
          expect([times.length, times.at(-1)]).toEqual([count + 1, end]);
          expect(times).toContain(saveAt[0]);
        }
      },
    ),
    { numRuns: 40 },
  );
  expect(timesOf({ end: 1, step: { dt: 0.4 }, saveAt: [0.5] }, still)).toEqual([0, 0.4, 0.5, 0.9, 1]);
});

test('the CFL rule adds the speeds over the spacings, and takes f′(u) for a flux', () => {
  const axes = periodicBox([10, 20, 1], 1);
  const firstStep = (terms) => timesOf({ end: 0.1, step: { cfl: 0.5 } }, { axes, initial: 2, ...terms })[1];
  expect(firstStep({ velocity: [3, -1, 100] })).toBeCloseTo(0.5 / (3 / 0.2 + 1 / 0.1), 14);
  expect(firstStep({ flux: [(u) => u ** 3, 0, 0] })).toBeCloseTo(0.5 / (12 / 0.2), 7);
});

test('a flow that starts from rest gets no endless first step', () => {
  const velocity = [separable((t) => 5 * t), 0, 0];
  const times = timesOf({ end: 2, step: { cfl: 0.5 } }, { ...problem, velocity });
  const spacing = (2 * Math.PI) / 8;
  times
    .slice(1)
    .forEach((time, i) => expect((5 * time * (time - times[i])) / spacing).toBeLessThanOrEqual(0.5 + 1e-9));
});

test('an aborted signal stops the run at its next step', () => {
  const controller = new AbortController();
  const steps = integrate(problem, {
    end: 1,
    scheme: imex222,
    step: { steps: 100 },
    signal: controller.signal,
  });
  steps.next();
  expect(steps.next().value.steps).toBe(1);
  controller.abort(new Error('enough'));
  expect(() => steps.next()).toThrow('enough');
});
