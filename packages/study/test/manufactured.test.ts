// Random equations as text. Each is L(u) = L(w), so its solution is the formula w. That rail expands an operator
// rightly, and so L(w) too, is tested in @rail/model against differences.
import { readProblemFile } from '@rail/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runModel } from '../src/index.js';

/** # stands for the field. */
const TERMS = [
  'div(k*grad(#))',
  'div(k*[[2, 1], [1, 1]]*grad(#))',
  'k*(ds(ds(#)) + ds(dq(#)) + dq(dq(#)))',
  'div(k*#^2*grad(#))',
  'dq(k*#^2)',
  'dot([k, -2*k], grad(#))',
  '-k*#^3',
  'k*at(#, s = 1.3)',
];

const equations = fc.record({
  terms: fc.uniqueArray(fc.constantFrom(...TERMS), { minLength: 1, maxLength: 3 }),
  k: fc.constantFrom('0.1', '0.1 + 0.03*s*cos(q)', '0.1 + 0.05*t*sin(q)'),
  capacity: fc.constantFrom('1', '(1 + s)'),
  geometry: fc.constantFrom('cartesian', 'cylindrical', 'spherical'),
  wall: fc.constantFrom('#', 'ds(#) + #', 'ds(#) + #^2'),
});

const bothSides = (side) => ['u', 'w'].map((name) => side.replaceAll('#', name)).join(' = ');

async function errorOf({ terms, k, capacity, geometry, wall }, grid, overrides) {
  const text = `[domain]
    s = { range = [1, 2], geometry = "${geometry}" }
    q = [0, "2*pi"]
    [definitions]
    k = "${k}"
    w = "1 + 0.3*exp(-t)*cos(3*s) + 0.2*cos(3*t)*s*sin(q)"
    [fields.u]
    equation = "${bothSides(`${capacity}*dt(#) - 0.3*lap(#) - (${terms.join(' + ')})`)}"
    initial = "w"
    exact = "w"
    boundary.s = { lower = "u = w", upper = "${bothSides(wall)}", grid = "${grid}" }
    [time]
    end = 0.3`;
  const { summary } = await runModel(readProblemFile(text, { name: 'p.toml' }), overrides, { check: false });
  return summary.error.l2 / summary.norm;
}

async function orderOf(equation, grid, levels) {
  return Math.log2((await errorOf(equation, grid, levels[0])) / (await errorOf(equation, grid, levels[1])));
}

const holds = (numRuns, check) =>
  fc.assert(fc.asyncProperty(equations, check), { numRuns, seed: 14, endOnFailure: true });

test('random equations are solved to rtol', () =>
  holds(6, async (equation) => {
    expect(await errorOf(equation, 'legendre', { n: [12, 10], rtol: 1e-4 })).toBeLessThan(1e-4);
  }));

test('they converge at the order of the grid', () =>
  holds(3, async (equation) => {
    const levels = [9, 17].map((n) => ({ n: [n, 10], steps: 3, implicit: 'all' }));
    expect(await orderOf(equation, 'fd2', levels)).toBeGreaterThan(1.8);
  }));

test('they converge at the order of the scheme', () =>
  holds(3, async (equation) => {
    const levels = [4, 8].map((steps) => ({ n: [12, 10], steps, scheme: 'imex222', tolerance: 1e-8 }));
    expect(await orderOf(equation, 'legendre', levels)).toBeGreaterThan(1.7);
  }));
