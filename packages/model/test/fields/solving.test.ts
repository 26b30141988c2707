import { integrate, solve, solveSteady } from '@rail/integrator';
import { expect, test } from 'vitest';
import { build, single } from './build.js';

/** The values of a problem with one axis, with that axis. */
function lineOf(solution, { axes }) {
  return {
    axis: axes[0],
    values: Array.from(axes[0].points, (_, j) => solution.at(axes[0].points[j], 0, 0)),
  };
}
const run = ({ problem }, end) => lineOf(solve(problem, { end, step: { rtol: 1e-5 } }).solution, problem);
const startOf = ({ problem }) => lineOf(integrate(problem, { end: 1 }).next().value.solution, problem);
const valueAt = ({ axis, values }, at) =>
  axis
    .interpolate(
      values.map((value) => [value]),
      [at],
    )
    .get(0, 0);
const moment = ({ axis, values }, f = () => 1) =>
  values.reduce((sum, value, j) => sum + value * axis.weights[j] * f(axis.points[j]), 0);

test('a sphere that is charged at a fixed current reaches the surface value of the series', () => {
  const built = build(
    `
    [parameters]
    R = 8.5e-6
    D = 1e-14
    j = "1.656/(1.1167*96485.33212)"
    [domain]
    r = { range = [0, "R"], geometry = "spherical" }
    [fields.c]
    equation = "dt(c) = D*lap(c)"
    initial = "0.4952*51410"
    boundary.r = { upper = "D*dr(c) = j" }`,
    32,
    3600,
  );
  expect(valueAt(run(built, 3600), 8.5e-6)).toBeCloseTo(47599.44, 0);
});

/** Each side is written once with #, which stands for u on the left and for the exact solution on the right. */
test.each([
  ['cartesian', 'dt(#) - s^2*ds(ds(#)) - sin(s)*ds(#)', '#', 'ds(#) + #^2'],
  ['spherical', '#*dt(#) - div((1 + #)*grad(#))', 'ds(#)', 'ds(#) + 2*#'],
  ['cylindrical', 'dt(#) - lap(#)', '#', '# - at(#, s = 1)/2'],
])('a %s equation finds its manufactured solution: %s, with %s and %s', (geometry, ...sides) => {
  const [equation, lower, upper] = sides.map((side) =>
    ['u', 'w'].map((name) => side.replaceAll('#', name)).join(' = '),
  );
  const text = `${single(`s = { range = [0.5, 2], geometry = "${geometry}" }`, equation)}
    initial = "w"
    boundary.s = { lower = "${lower}", upper = "${upper}" }
    [definitions]
    w = "2 + exp(-t)*cos(2*s + t)"`;
  expect(valueAt(run(build(text, 16), 1), 1.3)).toBeCloseTo(2 + Math.exp(-1) * Math.cos(3.6), 4);
});

test('heat that flows a thousand times faster along closed lines does not leak across them', () => {
  const text = `${single('x = [0, 1]\ny = [0, 1]', '-div(grad(u) + 1000*b*dot(b, grad(u))) = 2*pi^2*psi')}
    boundary = "dirichlet"
    [definitions]
    psi = "sin(pi*x)*sin(pi*y)"
    b = ["sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)"]`;
  expect(solveSteady(build(text, 24, 0).problem).solution.at(0.2, 0.7, 0)).toBeCloseTo(0.47552825815, 5);
});

test('a hot wire in a cold bath cools as finite volumes on 2000 cells say', () => {
  const text = `${single('r = { range = [0, 2], geometry = "cylindrical" }', 'C*dt(u) = div(k*grad(u))')}
    initial = "if(inside, 140, -20)"
    boundary.r = { upper = "u = -20" }
    [definitions]
    inside = "r < 0.4"
    k = "if(inside, 0.128e6, 0.58e6)"
    C = "if(inside, 800*1670, 1000*4200)"`;
  expect(valueAt(run(build(text, 48), 0.5), 0)).toBeCloseTo(41.66873389, 2);
});

test('an Ornstein-Uhlenbeck process from a point has the exact mean and variance', () => {
  const text =
    '[domain]\nq = [-6, 6]\n[sde]\ndrift = "-q"\nnoise = 1.2\ninitial = "delta(q - 1)"\n[boundary]\nq = "no-flux"';
  const density = run(build(text, 64), 1);
  expect(moment(density)).toBeCloseTo(1, 5);
  expect(moment(density, (q) => q)).toBeCloseTo(Math.exp(-1), 4);
  expect(moment(density, (q) => (q - Math.exp(-1)) ** 2)).toBeCloseTo(0.72 * (1 - Math.exp(-2)), 4);
});

test.each([
  ['x = [0, 2]', '3*x*delta(2*x - 1) + 1', 0.75 + 2],
  ['x = [0, 2]', '(delta(x - 1) - if(x > 1, 2*delta(x - 1.5), 0))/4', -0.25],
  ['r = { range = [0, 2], geometry = "spherical" }', 'delta(r)', 1],
  ['r = { range = [0, 2], geometry = "cylindrical" }', 'delta(r - 1.5)', 3 * Math.PI],
])('on %s the mass of %s is %f', (domain, initial, mass) => {
  const built = build(single(domain, 'dt(u) = lap(u)', `initial = "${initial}"\nboundary = "no-flux"`), 32);
  expect(moment(startOf(built))).toBeCloseTo(mass, 10);
});

test('a delta that moves puts its mass where it is', () => {
  const built = build(
    single('x = [0, 4]', 'dt(u) = 0.02*lap(u) + x*delta(x - 1 - t)', 'initial = 0\nboundary = "no-flux"'),
    48,
  );
  expect(moment(run(built, 1))).toBeCloseTo(1.5, 4);
});

test('a delta may multiply a shape that is no product', () => {
  const { problem } = build(
    single('x = [0, 1]\ny = [0, 1]\nz = [0, 1]', 'dt(u) = delta(z - 0.3)/(1 + x + y)', 'initial = 0'),
    16,
  );
  const [x, y, z] = problem.axes.map(({ points }) => points);
  const alongZ = z.reduce((sum, at) => sum + problem.source[0](x[2], y[3], at) / 16, 0);
  expect(alongZ).toBeCloseTo(1 / (1 + x[2] + y[3]), 12);
});

test('the node between two materials starts with the heat of both', () => {
  const { problem } = build(
    `${single('r = { range = [0, 2], geometry = "cylindrical" }', 'C*dt(u) = lap(u)')}
    initial = "if(r < 0.4, 140, -20)"
    boundary.r = { upper = "u = -20" }
    [definitions]
    C = "if(r < 0.4, 1, 4)"`,
    24,
  );
  const { points, weights } = problem.axes[0];
  const node = points.findIndex((r) => Math.abs(r - 0.4) < 1e-12);
  const inner = Math.PI * 0.16 - weights.slice(0, node).reduce((sum, weight) => sum + weight);
  const outer = weights[node] - inner;
  expect(problem.initial.data[node]).toBeCloseTo((140 * inner - 20 * 4 * outer) / (inner + 4 * outer), 8);
  expect([problem.initial.data[0], problem.initial.data[23]]).toEqual([
    expect.closeTo(140, 8),
    expect.closeTo(-20, 8),
  ]);
});
