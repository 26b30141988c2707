import { imex111, imex222, schemeNamed } from '@rail/imex';
import { errorNorms, integrate, solve } from '@rail/integrator';
import { lomac, maxwellian, moments, relativeEntropy } from '@rail/lomac';
import { describe, expect, test } from 'vitest';
import { builtInProblem } from '../src/index.js';

function posed(name, changes = {}, n = undefined) {
  const { build, settings } = builtInProblem(name);
  const { end, scheme, step, tolerance, conserve, weight } = settings;
  const truncation = lomac({ conserve, weight });
  return [build({ n }), { end, scheme: schemeNamed(scheme), step, tolerance, truncation, ...changes }];
}

const l1Of = ({ solution, time }, field) => errorNorms(solution, field, time).l1;

describe.each(['residual', 'paper'])('%s gives the errors of the authors’ code', (method) => {
  test.each([
    ['imex111', 1, 3.60491883],
    ['imex111', 0.5, 1.72963754],
    ['imex222', 1, 0.127126762],
  ])('%s at CFL %d', (scheme, cfl, l1) => {
    const [problem, options] = posed('advection-diffusion', {
      method,
      scheme: schemeNamed(scheme),
      step: { cfl },
    });
    expect(Math.abs(l1Of(solve(problem, options), problem.exact) / l1 - 1)).toBeLessThan(1e-3);
  });
});

test('the paper’s method stalls on the rotation and says so, and the default does not stall', () => {
  const changes = { end: Math.PI / 4, scheme: imex111, step: { steps: 629 }, truncation: undefined };
  const [problem, options] = posed('rotation', changes);
  const [paper, residual] = ['paper', 'residual'].map((method) => solve(problem, { ...options, method }));
  expect(paper.maxRank).toEqual([1, 1, 1]);
  expect(l1Of(paper, problem.exact)).toBeCloseTo(1.35, 1);
  expect(paper.warnings).toEqual([expect.stringContaining('the convection left the bases')]);
  expect(l1Of(residual, problem.exact)).toBeCloseTo(0.0093, 3);
  expect(residual.warnings).toEqual([]);
});

/** The largest change of each moment, and the initial mass. */
function drifts(problem, options) {
  const history = Array.from(integrate(problem, options), ({ solution }) => {
    const { mass, momentum, energy } = moments(solution, solution.axes);
    return [mass, ...momentum, energy];
  });
  const [first] = history;
  return {
    mass: first[0],
    drifts: first.map((start, i) => Math.max(...history.map((row) => Math.abs(row[i] - start)))),
  };
}

test.each([
  ['rotation', 1],
  ['rotation-diagonal', 1],
  ['ramp', 1],
  ['fokker-planck', 5],
])('%s keeps its conserved moments to 1e-13 of the mass', (name, count) => {
  const result = drifts(...posed(name));
  expect(Math.max(...result.drifts.slice(0, count))).toBeLessThan(1e-13 * result.mass);
});

test('Burgers’ mass stays below 1e-12', () => {
  const result = drifts(...posed('burgers', { end: 0.4 }, 48));
  expect(Math.abs(result.mass) + result.drifts[0]).toBeLessThan(1e-12);
});

test('Fokker-Planck at a loose tolerance reaches the corrected Maxwellian', () => {
  const [problem, options] = posed('fokker-planck', {
    end: 12,
    scheme: imex222,
    step: { dt: 0.006 },
    tolerance: 1e-4,
  });
  const result = solve(problem, options);
  const start = solve(problem, { ...options, end: 0 }).solution;
  const equilibrium = maxwellian(moments(start, problem.axes), problem.axes);
  expect(l1Of(result, equilibrium)).toBeLessThan(1e-7);
  expect(Math.abs(relativeEntropy(result.solution, equilibrium, problem.axes))).toBeLessThan(1e-9);
});
