import { imex443 } from '@rail/imex';
import { errorNorms, solve } from '@rail/integrator';
import { expect, test } from 'vitest';
import { builtInProblem } from '../src/index.js';

function relativeError(problem, options) {
  const { solution, time, norm, steps } = solve(problem, options);
  return { error: errorNorms(solution, problem.exact, time, { everyPoint: false }).l2 / norm, steps };
}

test.each([
  ['heat', { n: 100 }, 1],
  ['rotation', { n: 100 }, 0.4],
  ['burgers', { n: 48, parameters: { d: 1 / 2 } }, 0.3],
])('%s ends within 10·rtol', (name, size, end) => {
  const problem = builtInProblem(name).build(size);
  for (const rtol of [1e-3, 1e-5, 1e-7])
    expect(relativeError(problem, { end, step: { rtol } }).error).toBeLessThan(10 * rtol);
});

test('on heat, as many even steps as adaptive ones give a larger error', () => {
  const problem = builtInProblem('heat').build();
  const adaptive = relativeError(problem, { end: 1, scheme: imex443, step: { rtol: 1e-6 } });
  const even = relativeError(problem, {
    end: 1,
    scheme: imex443,
    step: { steps: adaptive.steps },
    tolerance: 1e-10,
  });
  expect(even.error).toBeGreaterThan(adaptive.error);
});
