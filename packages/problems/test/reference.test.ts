import { schemeNamed } from '@rail/imex';
import { errorNorms, solve } from '@rail/integrator';
import { expect, test } from 'vitest';
import { builtInProblem } from '../src/index.js';

// L¹ errors of a full-grid IMEX solver in NumPy. It is weakly unstable in the corners for `ramp`, and for
// `rotation` with imex111, so those two rows come from a low-rank solver in NumPy.
const ROWS = [
  ['advection-diffusion', 'imex111', 100, 24, 0.5, 1e-8, 3.602426],
  ['advection-diffusion', 'imex111', 100, 48, 0.5, 1e-8, 1.727259],
  ['advection-diffusion', 'imex222', 100, 24, 0.5, 1e-8, 0.1268873],
  ['advection-diffusion', 'imex222', 100, 48, 0.5, 1e-8, 0.03155739],
  ['advection-diffusion', 'imex443', 100, 24, 0.5, 1e-8, 0.005565165],
  ['advection-diffusion', 'imex443', 100, 48, 0.5, 1e-8, 0.0006976421],
  ['burgers', 'imex222', 150, 80, 1.0, 1e-6, 0.004460868],
  ['burgers-manufactured', 'imex111', 100, 15, 0.3, 1e-9, 1.174243],
  ['burgers-manufactured', 'imex111', 100, 30, 0.3, 1e-9, 0.5890416],
  ['burgers-manufactured', 'imex222', 100, 15, 0.3, 1e-9, 0.01668755],
  ['burgers-manufactured', 'imex222', 100, 30, 0.3, 1e-9, 0.004141017],
  ['burgers-manufactured', 'imex443', 100, 15, 0.3, 1e-9, 0.001024981],
  ['burgers-manufactured', 'imex443', 100, 30, 0.3, 1e-9, 0.0001329526],
  ['fokker-planck', 'imex222', 100, 300, 1.0, 1e-10, 1.398079e-5],
  ['heat', 'imex111', 100, 4, 1.0, 1e-9, 0.5224581],
  ['heat', 'imex222', 100, 4, 1.0, 1e-9, 0.02528817],
  ['heat', 'imex443', 100, 4, 1.0, 1e-9, 0.006574557],
  ['ramp', 'imex222', 100, 400, Math.sqrt(Math.PI / 2), 1e-8, 9.457287e-5],
  ['ramp-manufactured', 'imex111', 100, 25, 0.5, 1e-10, 0.009540854],
  ['ramp-manufactured', 'imex111', 100, 50, 0.5, 1e-10, 0.004782619],
  ['ramp-manufactured', 'imex222', 100, 25, 0.5, 1e-10, 3.48707e-5],
  ['ramp-manufactured', 'imex222', 100, 50, 0.5, 1e-10, 8.68678e-6],
  ['ramp-manufactured', 'imex443', 100, 25, 0.5, 1e-10, 1.020392e-6],
  ['ramp-manufactured', 'imex443', 100, 50, 0.5, 1e-10, 1.299201e-7],
  ['rotation', 'imex111', 100, 629, Math.PI / 4, 1e-8, 0.009228584],
  ['rotation', 'imex222', 100, 350, Math.PI / 4, 1e-8, 9.593749e-5],
  ['rotation-diagonal', 'imex222', 100, 300, 0.5, 1e-8, 0.0002161281],
  ['rotation-manufactured', 'imex111', 100, 25, 0.5, 1e-10, 0.01015992],
  ['rotation-manufactured', 'imex111', 100, 50, 0.5, 1e-10, 0.005087549],
  ['rotation-manufactured', 'imex222', 100, 25, 0.5, 1e-10, 4.466863e-5],
  ['rotation-manufactured', 'imex222', 100, 50, 0.5, 1e-10, 1.114214e-5],
  ['rotation-manufactured', 'imex443', 100, 25, 0.5, 1e-10, 1.698115e-6],
  ['rotation-manufactured', 'imex443', 100, 50, 0.5, 1e-10, 2.176647e-7],
];

test.each(ROWS)('%s with %s, n = %i and %i steps', (name, scheme, n, steps, end, tolerance, l1) => {
  const problem = builtInProblem(name).build({ n });
  const result = solve(problem, { end, scheme: schemeNamed(scheme), step: { steps }, tolerance });
  expect(Math.abs(errorNorms(result.solution, problem.exact, end).l1 / l1 - 1)).toBeLessThan(0.02);
  expect(result.warnings).toEqual([]);
});
