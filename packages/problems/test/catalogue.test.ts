import { errorNorms, solve } from '@rail/integrator';
import { expect, test } from 'vitest';
import { builtInProblem, builtInProblems } from '../src/index.js';

test.each(builtInProblems)('the exact solution of $name follows its parameter', ({ build, parameters }) => {
  const problem = build({ n: [120, 100, 101], parameters: { d: 2 * parameters.d } });
  const result = solve(problem, { end: 0.1, step: { rtol: 1e-5 } });
  expect(
    errorNorms(result.solution, problem.exact, 0.1, { everyPoint: false }).l2 / result.norm,
  ).toBeLessThan(1e-3);
});

test('bad names and values are refused', () => {
  const { build } = builtInProblem('rotation');
  expect(() => builtInProblem('rotate')).toThrow(/Unknown problem "rotate"; use .*rotation/);
  expect(() => build({ parameters: { nu: 1 } })).toThrow(/no parameter "nu"; it has d/);
  expect(() => build({ parameters: { d: -1 } })).toThrow(/diffusion d is -1/);
  expect(() => build({ n: 0 })).toThrow(/n is 0/);
});
