import { readFileSync } from 'node:fs';
import { writeSnapshot } from '@rail/io';
import { legendreAxis } from '@rail/spectral';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explanationOf } from '../../src/internal.js';
import { csv, gapOf, linspace, massOf, npy, prepareWith, solveWith } from './files.js';

const { sin, cos, exp, PI } = Math;
const f = (x, y) => sin(3 * x + 1) * exp(-y) + x * y;
const F = 'sin(3*x + 1)*exp(-y) + x*y';
const [xs, ys] = [linspace(0, 1, 17), linspace(0, 2, 25)];
const cells = (to, n) => linspace(to / n / 2, to - to / n / 2, n);

const heat = (initial, n = 24) => `
[domain]
x = [0, 1]
y = [0, 1]
n = ${n}
[boundary]
x = "dirichlet"
y = "dirichlet"
[equation]
initial = ${initial}
diffusion = 0.1
exact = "exp(-0.5*pi^2*t)*sin(pi*x)*sin(2*pi*y)"
[time]
end = 0.1`;
const mode = (n) => ({
  'u.npy': npy([linspace(0, 1, n), linspace(0, 1, n)], (x, y) => sin(PI * x) * sin(2 * PI * y)),
});

test.each([33, 14])('an array from linspace(0, 1, %i) gives the exact solution', (n) => {
  const { error, warnings } = solveWith(mode(n), heat('{ file = "u.npy", points = "even" }'));
  expect(error).toBeLessThan(1e-4);
  expect(warnings).toEqual([]);
});

test('an array without points is a warning on Legendre points, and a note on even ones', () => {
  const text = heat('{ file = "u.npy" }', 33);
  expect(prepareWith(mode(33), text).problem.warnings).toEqual([
    expect.stringMatching(/Legendre.*points = "even"/),
  ]);
  const periodic = explanationOf(prepareWith(mode(33), text.replaceAll('dirichlet', 'periodic')));
  expect(periodic).toMatchObject({
    warnings: [],
    data: [expect.stringMatching(/assumed.*cell centres/)],
    isGridFixed: true,
  });
  expect(() => prepareWith(mode(33), text, { n: 20 })).toThrow(
    /33×33, but the grid is 20×20×1.*points = "even"/,
  );
});

const legendre = (to, n) => [...legendreAxis({ from: 0, to, n, walls: 'no-flux' }).points];
const stretched = xs.map((x) => (x + x * x) / 2);
test.each([
  ['points = "even"', npy([xs, ys], f)],
  ['points = "cells"', npy([cells(1, 20), cells(2, 22)], f)],
  ['points = "grid"', npy([legendre(1, 16), legendre(2, 15)], f)],
  ['points = ["cells", "even"]', npy([cells(1, 20), ys], f)],
  ['points = "even", axes = ["y", "x"]', npy([ys, xs], (y, x) => f(x, y))],
  ['points = { y = "even", x = "x.npy" }', npy([stretched, ys], f)],
  [
    `points = [[${xs.toReversed()}], { from = 3, to = "-1/2" }]`,
    npy([xs.toReversed(), linspace(3, -0.5, 30)], f),
  ],
])('an array lies where it says: %s', (keys, bytes) => {
  const files = { a: bytes, 'x.npy': npy([stretched], (x) => x) };
  expect(gapOf(files, `{ file = "a", ${keys} }`, F)).toBeLessThan(1e-6);
});

test.each([
  ['arange', linspace(0, 2, 21).slice(0, -1)],
  ['linspace', linspace(0, 2, 21)],
])('even points from %s are not shifted on a periodic axis', (_, points) => {
  const files = { a: npy([points], (x) => sin(PI * x + 1)) };
  expect(
    gapOf(files, '{ file = "a", points = "even" }', 'sin(pi*x + 1)', 'x = [0, 2]\nn = 20', ''),
  ).toBeLessThan(1e-8);
});

const long = ys.flatMap((y) => xs.map((x) => [x, y, f(x, y)]));
const matrix = xs.map((x) => ys.map((y) => f(x, y)));
test.each([
  ['columns', csv('x [m],y [m],u', long), ''],
  [
    'columns in another order',
    csv(
      'u,Y,note,X',
      long.toReversed().map(([x, y, u]) => [u, y, 'ok', x]),
    ),
    '',
  ],
  ['columns without headings', csv('', long), ''],
  [
    'a slice that rail exported',
    csv(
      'x,y,z,u',
      long.map(([x, y, u]) => [x, y, 0, u]),
    ),
    '',
  ],
  [
    'one column of several',
    csv(
      'x,y,a,b',
      long.map(([x, y, u]) => [x, y, 7, u]),
    ),
    ', column = "b"',
  ],
  ['a bare matrix', csv('', matrix), ', points = "even"'],
  [
    'a matrix that pandas numbered',
    csv(
      ['', ...ys.keys()],
      matrix.map((row, i) => [i, ...row]),
    ),
    ', points = "even"',
  ],
  [
    'a matrix with coordinates',
    csv(
      ['', ...ys],
      matrix.map((row, i) => [xs[i], ...row]),
    ),
    '',
  ],
  [
    'the same, turned',
    csv(
      ['y\\x', ...xs],
      ys.map((y) => [y, ...xs.map((x) => f(x, y))]),
    ),
    '',
  ],
])('a CSV table may hold %s', (_, text, keys) => {
  expect(gapOf({ a: text }, `{ file = "a"${keys} }`, F)).toBeLessThan(1e-6);
});

test('an archive gives its one array with its coordinates, or a named one', () => {
  const files = { a: readFileSync(new URL('../fixtures/fields.npz', import.meta.url)) };
  expect(gapOf(files, '{ file = "a", array = "T" }', F)).toBeLessThan(1e-6);
  expect(gapOf(files, '{ file = "a", array = "half", points = ["x", "even"] }', F)).toBeLessThan(3e-3);
  expect(() => gapOf(files, '{ file = "a" }', F)).toThrow(/holds the arrays "T", "half"; choose one/);
});

test.each([
  ['x = "no-flux"\ny = "periodic"', 1e-9],
  ['x = { flux = 0, grid = "fd4" }\ny = "no-flux"', 1e-3],
])('a snapshot starts a run on another grid, with %j', (walls, bound) => {
  const formula = 'exp(x)*(2 + sin(pi*y))';
  const text = `[domain]\nx = [0, 1]\ny = [0, 2]\nn = [13, 17]\n[boundary]\n${walls}\n[equation]\ninitial = "${formula}"\n[time]\nend = 0\nsteps = 1`;
  const { solution, problem } = solveWith({}, text);
  const files = { a: writeSnapshot({ time: 0, solution, grid: problem.axes }) };
  expect(gapOf(files, '{ file = "a" }', formula)).toBeLessThan(bound);
});

test('a 3d array in any order of its axes is resampled', () => {
  const g = (x, y, z) => cos(x + 2 * y) + z * x;
  const files = {
    a: npy([linspace(0, 1, 9), linspace(0, 1, 13), linspace(0, 1, 15)], (z, x, y) => g(x, y, z)),
  };
  const [box, walls] = [
    'x = [0, 1]\ny = [0, 1]\nz = [0, 1]\nn = [10, 18, 7]',
    'x = "no-flux"\ny = "no-flux"\nz = "no-flux"',
  ];
  expect(
    gapOf(files, '{ file = "a", points = "even", axes = ["z", "x", "y"] }', 'cos(x + 2*y) + z*x', box, walls),
  ).toBeLessThan(1e-6);
});

test('one odd entry keeps its mass on a grid whose points miss it', () => {
  const index = fc.integer({ min: 1, max: 118 });
  const property = fc.property(
    index,
    index,
    fc.constantFrom('k', 'k*k'),
    fc.boolean(),
    (i, j, formula, isFlat) => {
      const all = linspace(0, 119, 120);
      const files = { a: npy(isFlat ? [all] : [all, all], (a, b = j) => Number(a === i && b === j)) };
      const text = `[domain]\nx = [0, 1]\n${isFlat ? '' : 'y = [0, 1]'}\nn = 12\n[boundary]\nx = "no-flux"\n[data]\nk = { file = "a", points = "cells", interpolation = "nearest" }\n[equation]\ninitial = "${formula}"\n[time]\nend = 0\nsteps = 1`;
      expect(massOf(solveWith(files, text)) * (isFlat ? 120 : 120 ** 2)).toBeCloseTo(1, 5);
    },
  );
  fc.assert(property, { numRuns: 8, seed: 1 });
});

test('data with a jump is joined by straight lines, which do not ring', () => {
  const files = { a: npy([xs], (x) => (x < 0.4 ? 0 : 1)) };
  const text = `[domain]\nx = [0, 1]\nn = 16\n[boundary]\nx = "no-flux"\n[equation]\ninitial = 0\ndiffusion = { file = "a", points = "even" }\n[time]\nend = 1`;
  const [diffusion] = prepareWith(files, text).problem.diffusion;
  expect([0.34, 0.40625, 0.47].map((x) => diffusion(x))).toEqual([0, 0.5, 1]);
});

test.each([
  ['"u0.npy"', '', /write \{ file = "u0.npy" \}/],
  [
    '{ file = "a" }',
    csv(
      'x,y,u',
      long.filter(([, y]) => y < 1.5),
    ),
    /y from 0 to 1.41667, but the run needs 0 to 2.*outside = "hold"/,
  ],
  ['{ file = "a" }', csv('x,y,u', long.slice(1)), /424 rows.*17×25/],
  ['{ file = "a" }', csv('x,y,u', [...long, [0, 0, 9]]), /second value at x = 0, y = 0, in line 427/],
  ['{ file = "a" }', 'x,a,b\n0,1,2\n1,3,4', /columns "a", "b"; choose one/],
  ['{ file = "a", column = "speed" }', 'x,sped,b\n0,1,2\n1,3,4', /did you mean "sped"/],
  ['{ file = "a", points = "even" }', 'x,u\n0,1\n1,3', /own coordinates; remove points/],
  ['{ file = "a", points = "even" }', '1\n2\n3', /Nothing says along which axis.*axes = \["x"\]/],
  ['{ file = "a", points = "even", axes = ["t"] }', '1\n2\n3', /needs its own times/],
  [
    '{ file = "a", points = [[0, 1, 2], [0, 1]] }',
    '1,2,3\n4,5,6',
    /3 coordinates along x.*axes = \["y", "x"\]/,
  ],
  ['{ file = "a", points = "even" }', 'nan,2,3\n4,5,6\n7,8,9', /starts with "nan" and not with a number/],
  ['{ file = "a", points = "even" }', '1,,3\n4,,6', /lacks a value in line 1, column 2/],
  ['{ file = "a", outside = "hold" }', 'x,u\n#DIV/0!,1\n1,3\n2,4', /"#DIV\/0!" in its first row/],
  ['{ file = "a", points = "evenly" }', '1,2,3\n4,5,6', /did you mean "even"/],
])('initial = %s is refused with the remedy', (data, a, message) => {
  expect(() => gapOf({ a }, data, F)).toThrow(message);
});
