import { readProblemFile } from '@rail/model';
import { describe, expect, test } from 'vitest';
import { conservedMoments, formatSummary, runToEnd, Simulation } from '../src/index.js';
import { cutOf, fieldExtremes, statementOf, tellingCuts } from '../src/internal.js';

const simulationOf = (text) => new Simulation(readProblemFile(text, { name: 'p.toml' }));

function fieldOf(initial, { domain = 'x = [0, 4]\ny = [0, 1]\nz = [0, 1]\nn = 20', grid = 'legendre' } = {}) {
  const text = `[domain]\n${domain}\n[fields.u]\nequation = "dt(u) = lap(u)"\ninitial = "${initial}"
boundary.x = { flux = 0, grid = "${grid}" }
boundary.y = "neumann"
boundary.z = "neumann"\n[time]\nend = 0\n[truncation]\ntolerance = 1e-10`;
  return { solution: simulationOf(text).step.solution, axisNames: [...'xyz'] };
}

const cutsOf = (field) => {
  const { least, greatest } = fieldExtremes(field);
  return tellingCuts(field, [greatest.place, least.place]);
};

describe('the pictures of a field', () => {
  test('find an extreme that lies between the points, and one on a wall', () => {
    const { least, greatest } = fieldExtremes(fieldOf('7 - (x - 1.23)^2 - (y - 0.41)^2 - (z - 0.77)^2'));
    expect(greatest.value).toBeCloseTo(7, 5);
    expect(greatest.place).toEqual([1.23, 0.41, 0.77].map((x) => expect.closeTo(x, 2)));
    expect(least.value).toBeCloseTo(7 - 2.77 ** 2 - 0.59 ** 2 - 0.77 ** 2, 8);
    expect(least.place).toEqual([4, 1, 0]);
  });

  test.each([
    [12, 'legendre'],
    [2000, 'fd4'],
  ])('hold the values of the formula, on %i points of %s', (n, grid) => {
    const field = fieldOf('x^3*y + z', {
      domain: `x = [0, 4]\ny = [0, 1]\nz = [0, 1]\nn = [${n}, 6, 6]`,
      grid,
    });
    const { axes, values } = cutOf(field, [0, 2], [0, 0.3, 0]);
    const [x, z] = axes.map(({ points }) => points);
    expect([axes.map(({ name }) => name), x[0], x.at(-1)]).toEqual([['x', 'z'], 0, 4]);
    expect(x.length).toBeLessThan(800);
    const errors = values.map((value, i) => value - 0.3 * x[i % x.length] ** 3 - z[Math.floor(i / x.length)]);
    expect(Math.hypot(...errors.subarray(0, 1e5))).toBeLessThan(1e-5);
  });

  test.each([
    ['a warm spot', '300 + exp(-2*(x - 3)^2 - 20*(y - 0.3)^2 - 20*(z - 0.7)^2)'],
    ['a cold spot', '300 - exp(-2*(x - 3)^2 - 20*(y - 0.3)^2 - 20*(z - 0.7)^2)'],
  ])('pass through %s on a background', (_, initial) => {
    for (const { through } of cutsOf(fieldOf(initial)))
      expect(through).toEqual([3, 0.3, 0.7].map((x) => expect.closeTo(x, 1)));
  });

  test('lead with a plane along which the field varies', () => {
    expect(cutsOf(fieldOf('exp(-z)'))[0].kept).toContain(2);
  });
});

test('a statement has each equation with its walls, and no wall at the centre', () => {
  const { equations, domain } = statementOf(
    simulationOf(`[domain]\nr = { range = [0, 2], geometry = "spherical" }\nn = 8
[fields.A]\nequation = "dt(A) = lap(A) - 4*A"\ninitial = 1\nboundary.r = { upper = "A = 1" }\n[time]\nend = 3`),
  );
  expect(equations).toMatch(/^dt\(A\) = .* - 4\*A\n +A = 1 +at r = 2$/);
  expect(domain).toBe('r from 0 to 2, a spherical radius; t from 0 to 3.');
});

describe('momentum and energy', () => {
  const BEAMS = 'exp(-2*(x - 1)^2) + exp(-2*(x + 1)^2)';
  const relaxing = `initial = "${BEAMS}"\ndiffusion = 1.25\nvelocity = ["-x"]`;
  test.each([
    ['collisions that keep them', relaxing, '', ['momentum', 'energy']],
    ['collisions that heat', relaxing.replace('1.25', '2'), '', []],
    ['a truncation that keeps one', `initial = "${BEAMS}"\ndiffusion = 1`, 'momentum', ['momentum']],
    ['a plume', `initial = 0\nsource = "${BEAMS}"\ndiffusion = 1\nvelocity = [1]`, 'mass', []],
    ['very slow diffusion', `initial = "${BEAMS}"\ndiffusion = 1e-6`, '', []],
    ['a faint spot on a background', `initial = "300 + 1e-3*(${BEAMS})"\ndiffusion = 1`, '', []],
  ])('are shown, or not, for %s', async (_, equation, conserve, expected) => {
    const simulation = simulationOf(`[domain]\nx = [-12, 12]\nn = 128\n[equation]\n${equation}
[time]\nend = 0.5\nsteps = 60\nscheme = "imex443"\n[truncation]\nconserve = "${conserve || 'none'}"`);
    await runToEnd(simulation);
    expect(conservedMoments(simulation)).toEqual(expected);
    const text = formatSummary(simulation.summary());
    expect(/^momentum/m.test(text)).toBe(conserve === 'momentum');
    expect(/^mass .*changed by/m.test(text)).toBe(equation.includes('source'));
  });
});
