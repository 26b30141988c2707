import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { builtInModel, isTrainRun, prepareRun, readProblemFile } from '../../src/index.js';
import { explanationOf } from '../../src/internal.js';
import { failureOf, prepare, read } from '../files.js';
import { formulas } from '../random-formulas.js';
import { domainOf, namesUpTo, runOf, structureOf, trainFieldAt } from './trains.js';

// Some of the names are those of the Tucker format's own variables, in other places.
const NAMES = ['z', 'a', 'x', 'b', 'c'];
const FIVE = domainOf(NAMES);
const WALLED = 'initial = 1\nboundary = "no-flux"';
const coordinate = fc.integer({ min: 1, max: 96 }).map((k) => k / 97);
const points = fc.record(Object.fromEntries([...NAMES, 't'].map((name) => [name, coordinate])));
const near = (found, wanted) => expect(Math.abs(found - wanted)).toBeLessThan(1e-9 * (1 + Math.abs(wanted)));
const withSource = (formula, domain = FIVE, rest = WALLED) => runOf(domain, `dt(u) = ${formula}`, rest);

describe('a formula', () => {
  const onThree = fc
    .tuple(formulas, fc.shuffledSubarray(NAMES, { minLength: 3, maxLength: 3 }))
    .map(([f, names]) => ({
      text: f.text.replace(/\b[xyz]\b/g, (name) => names['xyz'.indexOf(name)]),
      at: (p) => f.at([...names.map((name) => p[name]), p.t]),
    }));
  const JOINS = [
    [(f, g) => `${f} - ${g}`, (f, g) => f - g],
    [(f, g) => `${f}*${g}*(1 + a + c)`, (f, g, p) => f * g * (1 + p.a + p.c)],
    [(f, g) => `${f}/(2 + sin(${g}))`, (f, g) => f / (2 + Math.sin(g))],
    [
      (f, g) => `exp(sin(${f}) - a*b + cos(${g}))`,
      (f, g, p) => Math.exp(Math.sin(f) - p.a * p.b + Math.cos(g)),
    ],
    [
      (f, g) => `cos(z + a - 2*x + b + t)*${f} + ${g}`,
      (f, g, p) => Math.cos(p.z + p.a - 2 * p.x + p.b + p.t) * f + g,
    ],
    [(f, g) => `if(c < 0.5, ${f}, ${g})`, (f, g, p) => (p.c < 0.5 ? f : g)],
  ];

  test('has the same values once it is split into products', () => {
    fc.assert(
      fc.property(onThree, onThree, fc.constantFrom(...JOINS), points, (f, g, [text, at], p) => {
        const { exact } = runOf(
          domainOf(NAMES, '[0, 1]', 5),
          'dt(u) = 0',
          `initial = 1\nexact = "${text(f.text, g.text)}"`,
        ).problem;
        near(trainFieldAt(exact, p), at(f.at(p), g.at(p), p));
      }),
      { numRuns: 25 },
    );
  });

  test.each([
    ['2*exp(-(z^2 + a^2 + x^2 + b^2 + c^2))', ['a b c x z']],
    ['(1 + cos(a) + cos(b))*sin(c)/(1 + z)', ['a c z', 'b c z']],
    ['sin(a*b) + sin(b*c) + sin(c*x) + sin(x*z)', ['[a,b]', '[b,c]', '[x,c]', '[z,x]']],
    ['x*exp(-(a - b)^2 - a^2)*tanh(z*c)', ['[a,b] [z,c] x']],
    ['x*exp(-(a - b)^2 - (b - c)^2 - (c - z)^2)', ['x {z,a,b,c}']],
    ['(a < 0.3)*sqrt(1 + a*b*c*x)', ['a {a,x,b,c}']],
    ['if(a < 0.3, b*c*x, z)', ['a b c x', 'a z']],
    ['if(a < 0.3 && b < 0.4 && c > 0.2 && x > 0.1, 5, 0)', ['a b c x']],
    ['if(a > 0.3, sqrt(a - 0.3)*b*c*x, 0)', ['{a,x,b,c}']],
    ['delta(a - 0.3)*delta(b - t/2)*(a + c)*sin(x*z)', ['[z,x] a b c']],
  ])('%s has the factors %j', (formula, structure) => {
    expect(structureOf(withSource(formula).problem.source)).toEqual(structure);
  });

  test('is not multiplied out into many terms where that gains nothing', () => {
    const names = namesUpTo(12);
    const sums = names.slice(1).map((name, k) => `(${names[k]} + ${name})`);
    const structure = (factors) => structureOf(withSource(factors.join('*'), domainOf(names)).problem.source);
    expect(structure(sums.filter((_, k) => k % 2 === 0))).toEqual([
      expect.stringMatching(/^(\[x\d+,x\d+\] ?){6}$/),
    ]);
    expect(structure(sums)).toEqual([`{${names}}`]);
    expect(structure([`(${names.join(' + ')})^2`])).toHaveLength(78);
  });

  test('stays in range where the exponents of many factors cancel', () => {
    const names = namesUpTo(40);
    const exponent = `${names.map((name) => `18*${name} - ${name}^2`).join(' + ')} - 81*40`;
    const { source } = withSource(`exp(${exponent})`, domainOf(names, '[6, 12]'), 'initial = 1').problem;
    expect(structureOf(source)[0].split(' ')).toEqual(names.toSorted());
    near(trainFieldAt(source, Object.fromEntries(names.map((name) => [name, 9.1]))), Math.exp(-0.4));
    const coupled = withSource('exp(800*a*b + 900*c - 1700)*x').problem.source;
    expect(structureOf(coupled)).toEqual(['[a,b] c x']);
    near(trainFieldAt(coupled, { a: 1, b: 1, c: 0.999, x: 1 }), Math.exp(-0.9));
  });

  test('that is not finite is refused with the point, in the names of the file', () => {
    expect(failureOf(() => withSource('b*c*x/z')).message).toMatch(
      /equation: The formula is Infinity at z = 0, x = 1, b = 1, c = 1;/,
    );
    const [{ lines }] = withSource('z*b*x*sqrt(a + 1 - 2*t)').problem.source;
    expect(() => lines.a(0, 1)).toThrow(/NaN at a = 0, t = 1/);
    expect(() => runOf(FIVE, 'dt(u) = log(u - a)', 'initial = 0')).toThrow(/NaN at a = [\d.]+, u = 0;/);
    expect(() => withSource('1/(t - 0.5 + 0*a)*a*b*c*x')).toThrow(/infinite at t = 0.5/);
  });
});

describe('features', () => {
  test('jumps and deltas split the axes, and switches and pulses are landed on', () => {
    const { problem, settings } = withSource(
      '(a < 0.3)*b*(t < 0.25) + delta(c - 0.6)*x + (x + b < 3)*sin(z*b)*abs(z - 0.5)*step(t - 0.75) + tanh(a*b*c*x + (t > 0.5))',
    );
    expect(settings.breaks.with(0, [])).toEqual([[], [0.3], [], [], [0.6]]);
    expect(problem.axes[1].breaks).toEqual([0.3]);
    expect(problem.switchTimes).toEqual([0.25, 0.5, 0.75].map((time) => expect.closeTo(time, 12)));
    expect(problem.warnings).toBeUndefined();
    const pulse = withSource('exp(-(a^2 + b^2 + c^2 + x^2) - 1e6*(t - 0.4)^2)').problem.switchTimes;
    expect(pulse.filter((time) => Math.abs(time - 0.4) < 0.002).length).toBeGreaterThan(1);
  });

  test('the breaks of one run give its grid again', () => {
    const breaks = [[], [0.2], [], [], []];
    expect(runOf(FIVE, 'dt(u) = a < 0.3', WALLED, { breaks }).settings.breaks).toEqual(breaks);
    expect(() => runOf(FIVE, 'dt(u) = 1', WALLED, { breaks: [[], [], []] })).toThrow(/each of the 5 axes/);
  });

  const distance = (centre) => NAMES.map((name, k) => `(${name} - ${centre[k]})^2`).join(' + ');
  const centres = fc.array(
    fc.integer({ min: 10, max: 90 }).map((k) => k / 100),
    { minLength: 5, maxLength: 5 },
  );

  test.each([
    (r) => `${r} < 0.001`,
    (r) => `1/(1 + 1e4*(${r}))`,
    (r) => `1 + tanh(500*(0.003 - (${r})))`,
    (r) => `max(0, 0.002 - (${r}))`,
    (r) => `exp(-3e3*(${r} + (z - a)^2/1e3 + (a - x)^2/1e3 + (x - b)^2/1e3))`,
  ])('a narrow feature of a wide factor is found wherever it lies: %s', (shapeOf) => {
    fc.assert(
      fc.property(centres, (centre) => {
        expect(withSource(shapeOf(distance(centre))).problem.warnings).toEqual([
          expect.stringMatching(/equation: A jump or a narrow peak along .* only sampled/),
        ]);
      }),
      { numRuns: 3 },
    );
  });

  test.each([
    '1/(1 + R)',
    'sqrt(R)',
    'tanh(z + a + x + b + c - t)',
    '(1 - exp(-(R)))/(R)',
    'exp(-z*a*x*b*c)',
  ])('a smooth one gives no warning: %s', (shape) => {
    const formula = shape.replaceAll('R', distance([0.31, 0.52, 0.43, 0.64, 0.35]));
    expect(withSource(formula).problem.warnings).toBeUndefined();
  });

  test('the centre of a correlated Gaussian is among the peaks', () => {
    const names = namesUpTo(12);
    const centre = names.map((_, k) => 3 * Math.sin(k));
    const offsets = names.map((name, k) => `(${name} - ${centre[k]})`);
    const squares = offsets.map((offset, k) =>
      k > 0 ? `(${offset} - 0.8*${offsets[k - 1]})^2` : `${offset}^2`,
    );
    const { problem } = runOf(
      domainOf(names, '[-8, 8]', 48),
      'dt(u) = 0',
      `initial = "exp(-(${squares.join(' + ')}))"`,
    );
    const [{ at, peaks }] = problem.initial[0].shapes;
    expect(Math.max(...peaks.map((peak) => at(peak)))).toBeGreaterThan(0.99);
    expect(problem.warnings).toBeUndefined();
  });

  test('gridded data that is finer than the grid is projected, or else warned of', () => {
    const content = (source) =>
      `${domainOf(NAMES, '[0, 1]', 4)}[data]\ng = { file = "g.csv" }\n[fields.u]\nequation = "dt(u) = ${source}"\ninitial = 1`;
    const rows = Array.from(
      { length: 121 },
      (_, k) => `${(k % 11) / 10},${Math.floor(k / 11) / 10},${+(k === 48)}`,
    );
    const readFile = () => new TextEncoder().encode(['a,b,g', ...rows].join('\n'));
    const problemOf = (source) =>
      prepareRun(readProblemFile(content(source), { name: 'p', readFile }), { end: 1 }).problem;
    const apart = problemOf('g*sqrt(1 + a*b*c*x)');
    expect([structureOf(apart.source), apart.warnings]).toEqual([['[a,b] {a,x,b,c}'], undefined]);
    expect(problemOf('sqrt(1 + g*c*x)').warnings).toEqual([
      expect.stringMatching(/along a, b .* only sampled/),
    ]);
  });

  test('data that does not join on an axis without walls is a seam', () => {
    const seamsOf = (initial) => explanationOf(runOf(FIVE, 'dt(u) = lap(u)', `initial = "${initial}"`)).seams;
    const bump = `exp(-90*(${distance([0.5, 0.5, 0.5, 0.95, 0.5])}))`;
    expect(seamsOf(bump)).toEqual([{ axis: 'b', field: 'u', data: 'The initial value of u' }]);
    expect(seamsOf('sin(2*pi*(z + a + x + b)) + c').map(({ axis }) => axis)).toEqual(['c']);
  });
});

describe('terms', () => {
  const termsOf = (right) => runOf(FIVE, `dt(u) = ${right}`, 'initial = 0.5').problem.terms;
  const valueOf = (terms, u, p) =>
    terms.reduce((sum, { coefficient, operands, apply }) => {
      const values = operands.map(({ derivative }) => (derivative ? 1.7 : u));
      const part = apply
        ? apply(
            values,
            NAMES.map((name) => p[name]),
            p.t,
          )
        : values.reduce((a, b) => a * b, 1);
      return sum + trainFieldAt(coefficient, p) * part;
    }, 0);

  test.each([
    ['u^2', [2], (u) => u * u],
    ['a*u*(1 - u)*(u - b)', [1, 2, 3], (u, p) => p.a * u * (1 - u) * (u - p.b)],
    ['c*da(u)^2 - u^3/(1 + x)', [2, 3], (u, p) => p.c * 1.7 ** 2 - u ** 3 / (1 + p.x)],
    ['u^2 + exp(-u*c*t)', [2, 'apply'], (u, p) => u * u + Math.exp(-u * p.c * p.t)],
    ['(u - 300)^4/1e9', ['apply'], (u) => (u - 300) ** 4 / 1e9],
    ['b*sin(u + z*a - x*c*t)', ['apply'], (u, p) => p.b * Math.sin(u + p.z * p.a - p.x * p.c * p.t)],
  ])('%s has terms of the degrees %j', (right, degrees, wanted) => {
    const terms = termsOf(right);
    expect(terms.map(({ operands, apply }) => (apply ? 'apply' : operands.length)).sort()).toEqual(degrees);
    fc.assert(
      fc.property(coordinate, points, (u, p) => void near(valueOf(terms, u, p), wanted(u, p))),
      { numRuns: 5 },
    );
  });

  test('a chain of 64 axes has two lines in each drift, and its terms share them', () => {
    const names = namesUpTo(64);
    const drift = names.map((name, k) => `"-${name}${k > 0 ? ` + 0.3*${names[k - 1]}` : ''}"`);
    const text = `${domainOf(names, '[-6, 6]')}[sde]\ndrift = [${drift}]\nnoise = 1\ninitial = 1`;
    const { problem } = prepareRun(read(text), { end: 1 });
    expect(problem.diffusion).toEqual(Object.fromEntries(names.map((name) => [name, 0.5])));
    expect(problem.terms).toEqual([]);
    const lineIn = (axis) => problem.velocity[axis].find(({ lines }) => lines.x63).lines.x63;
    expect(lineIn('x63')).toBe(lineIn('x64'));
    near(trainFieldAt(problem.velocity.x64, { x63: 2, x64: 5 }), -4.4);
  });
});

describe('the format', () => {
  test('more than three axes give a train, with lists in the order of the file', () => {
    const run = runOf(domainOf(NAMES, '[0, 1]', '[4, "auto", 6, 7, 8]'), 'dt(u) = 0', 'initial = 1', {
      conserve: 'mass',
    });
    expect(isTrainRun(run)).toBe(true);
    expect(run.axisNames).toEqual(NAMES);
    expect(run.settings).toMatchObject({
      format: 'train',
      n: [4, 32, 6, 7, 8],
      autoN: [false, true, false, false, false],
    });
    expect(run.axes.map(({ n }) => n)).toEqual(run.settings.n);
    expect(run.options).toMatchObject({ conserve: 'mass' });
    expect(run.options).not.toHaveProperty('truncation');
  });

  test('fewer give one on request, and otherwise keep their settings', () => {
    expect(prepare({}, { format: 'tucker' }).settings).toEqual(prepare({}).settings);
    expect(prepare({}).settings).not.toHaveProperty('format');
    const forced = [
      prepare({ truncation: { format: 'train' } }),
      prepareRun(builtInModel('heat'), { format: 'train', steady: true }),
    ];
    for (const run of forced)
      expect([isTrainRun(run), run.problem.axisNames]).toEqual([true, ['x', 'y', 'z']]);
  });

  test.each([
    [{ format: 'tucker' }, /up to 3 axes, and the problem has 5; give "train"/],
    [{ format: 'tt' }, /Unknown format/],
    [{ conserve: 'energy' }, /cannot conserve energy; use "mass"/],
    [{ conserve: 'mass', weight: 2 }, /weight: .* without a weight/],
    [{ method: 'paper', steps: 5 }, /paper's method; use "residual"/],
    [{ n: [8, 8, 8] }, /one value for each of z, a, x, b, c/],
  ])('%j is refused', (overrides, message) => {
    expect(() => runOf(FIVE, 'dt(u) = 0', 'initial = 1', overrides)).toThrow(message);
  });

  test('[equation] with more axes is sent to [fields]', () => {
    expect(() => prepare({ domain: { w: [0, 1] } })).toThrow(/domain.w: .* under \[fields.u\]/);
  });
});
