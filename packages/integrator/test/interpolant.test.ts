import { ark436, imex111, imex222, imex443, sbdf2, sbdf3 } from '@rail/imex';
import { expect, test } from 'vitest';
import { integrate, separable } from '../src/index.js';
import { fittedOrder, periodicBox, ssp222 } from './support.js';

const wave = {
  axes: periodicBox([8, 1, 1]),
  initial: separable(1, { x: Math.sin }),
  diffusion: 0.5,
  velocity: [separable((t) => 1 + t), 0, 0],
};
const exact = (x, t) => Math.exp(-t / 2) * Math.sin(x - t - (t * t) / 2);

function largestError(options, fractions) {
  const [, ...steps] = integrate(wave, { end: 1, ...options });
  const errors = steps.flatMap(({ time, stepSize, solutionAt }) =>
    fractions.map((fraction) => {
      const t = time - (1 - fraction) * stepSize;
      return Math.hypot(...[0, Math.PI / 2].map((x) => solutionAt(t).at(x, 0, 0) - exact(x, t)));
    }),
  );
  return Math.max(...errors);
}

const INSIDE = [0, 0.2, 0.5, 0.9];

test.each([imex111, imex222, imex443, ark436, sbdf2, sbdf3, ssp222])(
  'inside a step, $name keeps its order',
  (scheme) => {
    const errorAt = (steps) => largestError({ scheme, step: { steps }, tolerance: 1e-13 }, INSIDE);
    expect(fittedOrder([16, 32, 64], errorAt)).toBeGreaterThan(scheme.order - 0.2);
  },
);

test.each([imex222, imex443, ark436])('inside an adaptive step, $name is within rtol', (scheme) => {
  for (const rtol of [1e-3, 1e-6])
    expect(largestError({ scheme, step: { rtol } }, INSIDE)).toBeLessThan(rtol);
});

test('a time outside the step is refused', () => {
  const [start, first] = integrate(wave, { end: 1, step: { steps: 10 } });
  expect(() => start.solutionAt(0.05)).toThrow('outside this step');
  expect(() => first.solutionAt(0.11)).toThrow('give one from 0 to 0.1');
});
