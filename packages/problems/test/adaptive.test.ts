import { imex443, schemeNamed } from '@rail/imex';
import { errorNorms, solve } from '@rail/integrator';
import { lomac } from '@rail/lomac';
import { expect, test } from 'vitest';
import { builtInProblem } from '../src/index.js';

function relativeError(problem, options) {
  const { solution, time, norm, steps } = solve(problem, options);
  return { error: errorNorms(solution, problem.exact, time, { everyPoint: false }).l2 / norm, steps };
}

// The table in docs/choosing-settings.md, with the values of rtol that are quick to run.
test.each([
  ['heat', 'imex443', 0.23, [1e-3, 1e-4, 1e-5, 1e-6, 1e-7]],
  ['heat', 'ark436', 0.16, [1e-3, 1e-4, 1e-5, 1e-6, 1e-7]],
  ['rotation', 'imex222', 0.43, [1e-3]],
  ['rotation', 'ark436', 0.23, [1e-5]],
  ['burgers', 'imex222', 0.06, [1e-3]],
])('%s with %s ends within %d·rtol', (name, scheme, figure, rtols) => {
  const { build, settings } = builtInProblem(name);
  const { end, conserve, weight } = settings;
  const truncation = conserve === 'none' ? undefined : lomac({ conserve, weight });
  for (const rtol of rtols) {
    const options = { end, scheme: schemeNamed(scheme), step: { rtol }, truncation };
    const error = relativeError(build(), options).error;
    // The figures are rounded to two places.
    expect(error / rtol).toBeLessThan(figure + 0.005);
  }
});

test('on heat, 42 adaptive steps have a tenth of the error of as many even ones', () => {
  const problem = builtInProblem('heat').build();
  const adaptive = relativeError(problem, { end: 1, scheme: imex443, step: { rtol: 1e-6 } });
  const even = relativeError(problem, {
    end: 1,
    scheme: imex443,
    step: { steps: adaptive.steps },
    tolerance: 1e-10,
  });
  expect(adaptive.steps).toBe(42);
  expect(even.error / adaptive.error).toBeGreaterThan(9.5);
});
