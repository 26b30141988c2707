import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileReader } from '../../src/data/files.js';
import { ProblemData } from '../../src/data/problem-data.js';
import { entryOf } from '../../src/entry.js';
import { enclose } from '../../src/features/find-features.js';
import { compile } from '../../src/formula/compile.js';
import { explanationOf, lineOf, treeOf } from '../../src/internal.js';
import { csv, linspace, massOf, npy, prepareWith, solveWith } from './files.js';

const [xs, ts] = [linspace(0, 1, 21), linspace(0, 1, 5)];
const K = '(2 + sin(x + y*y))';
const files = {
  'k.npy': npy([xs, xs], (x, y) => 2 + Math.sin(x + y * y)),
  'wind.csv': 'time [s],wind,Tw\n0,0,1\n0.3,1,1\n0.5,1,1\n0.7,1,2\n2,-2,3',
  'moving.npy': npy([xs, xs, ts], (x, y, t) => Math.sin(x * y) * (1 + t)),
};
const DATA = '[data]\nk = { file = "k.npy", points = "even" }\nwind = "wind.csv"\n';
const WIND = 'min(t/0.3, 1, 1 - 3*(t - 0.7)/1.3)';
const BOX =
  '[domain]\nx = [0, 1]\ny = [0, 1]\nn = 12\n[time]\nend = 0.4\nsteps = 2\n[truncation]\ntolerance = 1e-9\n';

test.each([
  [
    '[equation]',
    (k, wind) =>
      `[equation]\ninitial = "${k}"\ndiffusion = "1 + ${wind}"\nvelocity = ["x*(1 - x)*${k}", "${wind}/9"]\nsource = "sqrt(${k})*t - ${k}*u"\n[boundary]\nx = { value = "${k}" }\ny = { flux = "${wind}*${k}" }`,
  ],
  [
    '[fields]',
    (k, wind) =>
      `[definitions]\na = "${k}^2"\n[fields.u]\nequation = "dt(u) = a*lap(u)/9 + dx(${k})*${wind}"\ninitial = "${k}"\nboundary = "u = ${k}"`,
  ],
  [
    '[sde]',
    (k, wind) =>
      `[sde]\ndrift = ["${wind}*x*(1 - x)", 0]\nnoise = "${k}/4"\ninitial = "${k}"\n[boundary]\nx = "no-flux"\ny = "no-flux"`,
  ],
])('data stands for the formula that it samples, in %s', (_, problem) => {
  const fromData = solveWith(files, BOX + DATA + problem('k', 'wind'));
  const fromFormulas = solveWith(files, BOX + problem(K, WIND));
  for (const [i, j] of [
    [0.3, 0.4],
    [0.8, 0.1],
    [0.6, 0.9],
  ])
    expect(fromData.solution.at(i, j, 0)).toBeCloseTo(fromFormulas.solution.at(i, j, 0), 5);
  expect(fromData.warnings).toEqual(fromFormulas.warnings);
});

const point = (source, rest = '') =>
  `[domain]\nx = [0, 1]\nn = 1\n[time]\nend = 2\n[equation]\ninitial = 0\nsource = ${source}\n${rest}`;

test('steps land on the kinks of a time series, and on no other row', () => {
  const timesOf = (source) =>
    prepareWith(files, point(source, '[data]\nwind = "wind.csv"')).problem.switchTimes;
  expect(timesOf('"wind"')).toEqual([0.3, 0.7]);
  expect(timesOf('"exp(wind(t/2))"')).toEqual([0.6, 1.4]);
  expect(timesOf('{ file = "wind.csv", column = "Tw", interpolation = "previous" }')).toEqual([0.7, 2]);
  expect(timesOf('"wind > 0.5"').map((time) => time.toFixed(4))).toEqual(['0.1500', '0.9167']);
});

test.each(['linear', 'smooth', 'previous'])(
  'a short pulse in a long series is not stepped over: %s',
  (interpolation) => {
    const rows = linspace(0, 2, 2001).map((t) => [t, Math.exp(-(((t - 1.234) / 0.004) ** 2))]);
    const result = solveWith(
      { q: csv('t,q', rows) },
      point(`{ file = "q", interpolation = "${interpolation}" }`),
    );
    expect(massOf(result) / (0.004 * Math.sqrt(Math.PI))).toBeCloseTo(1, 3);
  },
);

test('a series that ends before the run is refused, unless its last value may hold', () => {
  const series = { q: 't,q\n0,0\n1,1' };
  expect(() => prepareWith(series, point('{ file = "q" }'))).toThrow(
    /t from 0 to 1, but the run needs 0 to 2/,
  );
  expect(massOf(solveWith(series, point('{ file = "q", outside = "hold" }')))).toBeCloseTo(1.5, 10);
  expect(massOf(solveWith(series, point('"q(mod(t, 1))"', '[data]\nq = "q"')))).toBeCloseTo(1, 8);
});

test('a gap in a series is bridged, with a warning', () => {
  const result = solveWith({ q: 't,q\n0,0\n1,\n2,2' }, point('{ file = "q" }'));
  expect(massOf(result)).toBeCloseTo(2, 10);
  expect(result.warnings).toEqual([expect.stringMatching(/lacks a value in line 3/)]);
});

test('a series without headings is never taken for a profile', () => {
  expect(() => prepareWith({ q: '0,0\n2,1' }, point('{ file = "q" }'))).toThrow(
    /axes = \["t"\] or axes = \["x"\]/,
  );
});

test('an array may vary in space and in time', () => {
  const source = '{ file = "moving.npy", points = { x = "even", y = "even", t = { from = 0, to = 1 } } }';
  const text = `${BOX}[equation]\ninitial = 0\nsource = ${source}\nexact = "sin(x*y)*(t + t^2/2)"\n[boundary]\nx = "no-flux"\ny = "no-flux"`;
  expect(solveWith(files, text).error).toBeLessThan(1e-7);
});

test('a table may take a field as its argument', () => {
  const text =
    '[domain]\nx = [0, 1]\nn = 1\n[data]\nrate = "r"\n[fields.T]\nequation = "dt(T) = rate(T)"\ninitial = 1\nexact = "exp(-t)"\n[time]\nend = 1';
  expect(solveWith({ r: 'T;rate\n0;0\n2,5;-2,5' }, text).error).toBeLessThan(1e-4);
});

test('even points follow a parameter that stretches the box', () => {
  const text =
    '[parameters]\nL = 1\n[domain]\nx = [0, "L"]\nn = 8\n[boundary]\nx = "no-flux"\n[equation]\ninitial = { file = "a", points = "even" }\n[time]\nend = 0\nsteps = 1';
  expect(massOf(solveWith({ a: '0\n1\n2' }, text, { parameters: { L: 5 } }))).toBeCloseTo(5, 10);
});

test('outputs take data, its slopes and its values at a point', () => {
  const outputs = '[outputs]\nline = "k(y = 0.5)"\nslope = "at(dy(k), y = 0.5)"\nearlier = "wind(x/2)"';
  const run = prepareWith(
    files,
    `${BOX}${DATA}[equation]\ninitial = 0\n[boundary]\nx = "no-flux"\ny = "no-flux"\n${outputs}`,
  );
  const values = run.outputs.map((output) => lineOf(treeOf(output)).at(0.3));
  [2 + Math.sin(0.55), Math.cos(0.55), 0.5].forEach((value, k) => expect(values[k]).toBeCloseTo(value, 7));
});

test('the explanation has data by its own name', () => {
  const text = `${BOX}${DATA}[fields.u]\nequation = "dt(u) = div(k*grad(u)) + wind"\ninitial = 0\nboundary = "neumann"`;
  const { fields, data } = explanationOf(prepareWith(files, text));
  expect(fields[0].terms.map((term) => term.text)).toEqual([
    'wind(t)',
    'dx(k(x, y)*dx(u))',
    'dy(k(x, y)*dy(u))',
  ]);
  expect(data[1]).toBe(
    'wind from wind.csv (column "wind"): t at 5 points from 0 to 2, joined by straight lines',
  );
});

test.each([
  ['"wind(t, x)"', 'wind = "wind.csv"', /wind has 2 in its brackets; give it 1/],
  ['"wnd"', 'wind = "wind.csv"', /did you mean "wind"/],
  ['0', 'sin = "wind.csv"', /sin has a meaning in formulas/],
  ['0', 'file = "wind.csv"', /The data needs a name/],
])('source = %s with the data %s is refused', (source, data, message) => {
  expect(() => prepareWith(files, point(source, `[data]\n${data}`))).toThrow(message);
});

test('the bounds of data over an interval hold its values there', () => {
  const values = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 2, maxLength: 14 });
  const place = fc.integer({ min: -100, max: 1100 }).map((k) => k / 1000);
  const kinds = fc.constantFrom('auto', 'smooth', 'linear', 'nearest', 'previous');
  const property = fc.property(
    values,
    kinds,
    fc.tuple(place, place, place),
    (rows, interpolation, places) => {
      const section = entryOf({ k: { file: 'k', points: { x: { from: 0, to: 1 } }, interpolation } });
      const setting = {
        axisNames: ['x'],
        taken: [],
        boxOf: () => [{ name: 'x', from: 0, to: 1, grid: 'fd2' }],
      };
      const data = new ProblemData(
        section,
        { parameters: new Set() },
        fileReader(() => Buffer.from(rows.join('\n'))),
        setting,
      );
      const formula = data.valueOf('k', new Map());
      const [from, x, to] = places.toSorted((a, b) => a - b);
      const [[least, most], value] = [enclose(formula, { x: [from, to] }), compile(formula)(x, 0, 0, 0)];
      expect(value).toBeGreaterThanOrEqual(least - 1e-9);
      expect(value).toBeLessThanOrEqual(most + 1e-9);
    },
  );
  fc.assert(property, { numRuns: 100, seed: 1 });
});
