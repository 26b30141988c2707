// Files with [fields] and [sde], from their text to their outputs.
import { readdirSync, readFileSync } from 'node:fs';
import { prepareRun, readProblemFile } from '@rail/model';
import { describe, expect, test } from 'vitest';
import { formatSummary, runModel, runToEnd, Simulation } from '../src/index.js';

const { exp, log, sin, cos, sqrt, PI } = Math;
const read = (text) => readProblemFile(text, { name: 'p.toml' });
const summaryOf = async (text, overrides = {}, check = false) =>
  (await runModel(read(text), overrides, { check })).summary;

function expectOutputs({ outputs, warnings }, expected, tolerance = 3e-4) {
  expect(warnings).toEqual([]);
  for (const [name, value] of Object.entries(expected))
    expect(Math.abs(outputs[name] / value - 1), name).toBeLessThan(tolerance);
}

describe('the examples', () => {
  const folder = new URL('../../../examples/', import.meta.url);
  const textOf = (file) => readFileSync(new URL(file, folder), 'utf8');
  /** The modified Bessel function of order 0 or 1, by its series. */
  function bessel(order, x) {
    let [sum, term] = [0, (x / 2) ** order];
    for (let k = 1; k < 20; k++) [sum, term] = [sum + term, (term * x * x) / (4 * k * (k + order))];
    return sum;
  }
  /** The density wave of linear Landau damping at k = 0.5, from its Volterra equation by the trapezoid rule. */
  function landauWave(end, steps = 200) {
    const [h, waves, free] = [end / steps, [1], (t) => exp((-t * t) / 8)];
    const pull = (i) => (sum, wave, j) =>
      sum + (j === 0 ? 0.5 : 1) * h * (i - j) * h * free((i - j) * h) * wave;
    for (let i = 1; i <= steps; i++) waves.push(free(i * h) - waves.reduce(pull(i), 0));
    return waves[steps];
  }
  const SHORTENED = { 'noisy-cascade.toml': { end: 0.1 }, 'landau-damping.toml': { end: 0.7 } };
  const frequency = sqrt(1 - 1 / 16);
  const KNOWN = {
    // With a Biot number of 1 the first eigenvalue is π/2, and the others have died out.
    'quenched-ball.toml': { seconds: (log(32 / PI) / (PI / 2) ** 2) * 112.5 },
    'aquifer-spill.toml': { peak: (225 / sqrt(1225 * 325)) * exp(-0.5), left: exp(-0.5) },
    'noisy-oscillator.toml': {
      position: 1.5 * exp(-0.75) * (cos(3 * frequency) + sin(3 * frequency) / (4 * frequency)),
      variance: 0.5,
    },
    'noisy-cascade.toml': { first: 1.5 * exp(-0.1), second: 0.075 * exp(-0.1), variance: 0.5 },
    'landau-damping.toml': { wave: landauWave(0.7), energy: 8 * (0.02 * PI * landauWave(0.7)) ** 2 },
    'european-call.toml': { price: 10.450584, delta: 0.636831 },
    'catalyst-pellet.toml': {
      effectiveness: bessel(1, 2) / bessel(0, 2),
      B_centre: (4 / 3) * (1 / bessel(0, 1) - 1 / bessel(0, 2)),
    },
  };
  const files = readdirSync(folder).filter(
    (file) => file.endsWith('.toml') && /^\[(fields|sde)/m.test(textOf(file)),
  );

  test.each(files)('%s gives its known answer', async (file) => {
    expect(read(textOf(file)).summary).toMatch(/^[A-Z].{20,100}$/);
    expectOutputs(await summaryOf(textOf(file), SHORTENED[file]), KNOWN[file]);
  });
});

const LAYERS = `
  [parameters]
  u = 0.01
  [domain]
  depth = [0, 1]
  width = [0, 2]
  [definitions]
  k = "if(abs(depth - 0.5) < 0.001, u, 1)"
  q = "-k*grad(T)"
  [fields.T]
  equation = "div(q) = 0"
  boundary.depth = { lower = "T = 1", upper = "T = 0" }
  boundary.width = "no-flux"
  [outputs]
  flow = "integral(at(dot(q, [1, 0]), depth = 0))"
  layer = "k(depth = 0.5)"`;

describe('axes of any name', () => {
  test('take n in the order of the file, and are named where it is wrong', () => {
    const { settings, axisNames, fieldNames } = prepareRun(read(LAYERS), { n: [20, 6] });
    expect([settings.n, axisNames, fieldNames]).toEqual([[20, 6, 1], ['depth', 'width', undefined], ['T']]);
    expect(() => prepareRun(read(LAYERS), { n: [20] })).toThrow('one value for each of depth, width');
    expect(() => prepareRun(read(LAYERS), { n: [20, 6, 4] })).toThrow('only axes are depth, width');
  });

  test('are split at a thin layer, in a steady problem with no [time], no n and a parameter that is set', async () => {
    const summary = await summaryOf(LAYERS, { parameters: { u: '2*u' } }, true);
    expectOutputs(summary, { flow: 2 / (0.998 + 0.1), layer: 0.02 }, 1e-6);
    expect(summary.settings).toMatchObject({ steady: true, breaks: [[0.499, 0.501], [], []] });
  });

  test('are named by the check, and refined by it for any field', async () => {
    const text = `[domain]
      angle = [0, "2*pi"]
      [fields.level]
      axes = []
      equation = "level = 1"
      [fields.w]
      equation = "w - lap(w) = level*exp(200*(cos(angle) - 1))"`;
    expect((await summaryOf(text, { n: 16 }, true)).warnings.join()).toContain('along angle');
    const { n, warnings, estimatedError } = await summaryOf(text, {}, true);
    expect(warnings).toEqual([]);
    expect(n[0]).toBeGreaterThan(32);
    expect(estimatedError).toBeLessThan(1e-4);
  });
});

test.each([
  ['[time]\nend = 1', {}, 'time.end: No equation has dt'],
  ['', { steady: false }, 'No equation has dt'],
  ['[equation]\ninitial = 0', {}, '[equation] or [fields]'],
  ['bad = "q"', {}, 'outputs.bad: q is not a number'],
  ['bad = "1 + div(T)"', {}, 'p.toml:17:12: outputs.bad: div needs a vector'],
])('a steady file with %j and %j is refused', (more, overrides, message) =>
  expect(() => prepareRun(read(`${LAYERS}\n${more}`), overrides)).toThrow(message),
);

test('outputs have the measure of a cylinder', async () => {
  const text = `[domain]
    r = { range = [0, 1], geometry = "cylindrical" }
    z = [0, 1]
    n = [12, 4]
    [fields.T]
    equation = "-lap(T) = 1"
    boundary = { r = "dirichlet", z = "neumann" }
    [outputs]
    average = "mean(T)"
    square = "integral(T^2)"
    core = "integral(r < 0.5)"
    curved = "integral(exp(T))"
    steep = "integral(dot(grad(T), grad(T)))"
    balance = "at(lap(T), r = 0.5, z = 0.5)"`;
  const expected = { average: 1 / 8, square: PI / 48, core: PI / 4, curved: 4 * PI * (exp(0.25) - 1) };
  expectOutputs(await summaryOf(text), { ...expected, steep: PI / 8, balance: -1 }, 1e-6);
});

describe('a system with fields on fewer axes', () => {
  const text = `[domain]
    x = [0, 2]
    y = [0, 3]
    n = [28, 4]
    [fields.total]
    axes = []
    equation = "dt(total) = integral(line)"
    initial = 0
    [fields.line]
    axes = ["x"]
    equation = "line = integral(c, y)"
    [fields.c]
    equation = "dt(c) = lap(c) + 100*(0.3 < x < 0.4)*(0.1 < t < 0.11)"
    initial = 0
    boundary = "no-flux"
    [time]
    end = 0.2
    rtol = 1e-3
    [outputs]
    mass = "integral(c)"
    again = "integral(line)"
    sum = "total"
    history = "integral(integral(c), t)"`;

  test('keeps the mass of a thin, short pulse, and has each field in its summary', async () => {
    const summary = await summaryOf(text);
    expectOutputs(summary, { mass: 0.3, again: 0.3, sum: 0.3 * 0.095, history: 0.3 * 0.095 }, 1e-3);
    expect(summary.fields.map(({ name, mass }) => [name, mass])).toEqual([
      ['total', expect.closeTo(0.0285, 4)],
      ['line', expect.closeTo(0.3, 3)],
      ['c', expect.closeTo(0.3, 3)],
    ]);
    expect(formatSummary(summary)).toMatch(/field line +rank 1, 1, 1/);
  });

  test('resumes on its grid, with the same bits', async () => {
    const first = new Simulation(read(text));
    while (first.step.time < 0.105) first.advance();
    const second = new Simulation(read(text), {}, { resume: first.state });
    for (const simulation of [first, second]) await runToEnd(simulation, { check: false });
    expect(second.settings.breaks).toEqual([[0.3, 0.4], [], []]);
    expect(second.outputs()).toEqual(first.outputs());
  });
});

test.each([
  ['dt(u) = lap(u)', 'sin(pi*s)', '', 'The initial value of u'],
  ['dt(u) = lap(u)', 's', '', 'The initial value of u'],
  ['dt(u) = lap(u) + s^2', '0', '', 'The source of u'],
  ['dt(u) = lap(u) - s*u', '1', '', 'u reaches the ends of s'],
  ['dt(u) = lap(u) - s*u^2', '1', '', 'u reaches the ends of s'],
  ['dt(u) = lap(u)', 's', 'boundary = "periodic"', undefined],
  ['dt(u) = lap(u) + cos(2*pi*s)*u', '300 + sin(2*pi*s)', '', undefined],
  ['dt(u) = lap(u) + cos(60*pi*s)', 'sin(60*pi*s + 1)', '', undefined],
  ['dt(u) = lap(u) - s*u', 'exp(-100*(s - 0.5)^2)', '', undefined],
])('%s from %s %s has the warning %s', async (equation, initial, boundary, cause) => {
  const text = `[domain]\ns = [0, 1]\nn = 64\n[fields.u]\nequation = "${equation}"\ninitial = "${initial}"\n${boundary}`;
  const { warnings } = await summaryOf(text, { end: 1e-3, steps: 2 });
  expect(warnings.filter((warning) => warning.includes('far from periodic'))).toEqual(
    cause ? [expect.stringContaining(cause)] : [],
  );
});

test.each([
  ['s = [0, 1]', '-lap(u) = delta(s - 0.3)', 0.3 * 0.5, 1e-6],
  ['s = [0, 1]', 'lap(u) + 1 = 4*delta(s - 0.5)*u', 0.125 / 2, 1e-6],
  ['s = { range = [0, 1], geometry = "cylindrical" }', '-lap(u) = delta(s)', log(2) / (2 * PI), 2e-3],
])('on %s the axis is split at the delta of %s', async (axis, equation, middle, tolerance) => {
  const text = `[domain]\n${axis}\nn = 32\n[fields.u]\nequation = "${equation}"\nboundary = "dirichlet"\n[outputs]\nmiddle = "u(s = 0.5)"`;
  expect(Math.abs((await summaryOf(text)).outputs.middle / middle - 1)).toBeLessThan(tolerance);
});

test.each([2, 2.5])('the front of a porous medium with the power %f moves as Barenblatt found', async (m) => {
  const a = 1 / (m + 1);
  const text = `[domain]
    x = [-6, 6]
    n = 64
    [fields.u]
    equation = "dt(u) = lap(u^${m})"
    initial = "max(1 - ${(a * (m - 1)) / (2 * m)}*x^2, 0)^${1 / (m - 1)}"
    boundary = "neumann"
    [time]
    start = 1
    end = 2
    rtol = 1e-3
    [outputs]
    centre = "u(x = 0)"`;
  expect((await summaryOf(text)).outputs.centre).toBeCloseTo(2 ** -a, 3);
});

test('the check sees a faint part of a system grow, beside a field without dt', async () => {
  const text = `[domain]
    x = [0, "2*pi"]
    y = [0, "2*pi"]
    n = 8
    [fields.a]
    equation = "dt(a) = b"
    initial = "1 + 1e-7*cos(x)*cos(y)"
    [fields.b]
    equation = "b = a - 1"
    [time]
    end = 10
    rtol = 1e-3
    [outputs]
    grown = "a(x = 0, y = 0) - 1"`;
  const { outputs, warnings } = await summaryOf(text, {}, true);
  expect(warnings).toEqual([]);
  expect(outputs.grown / (1e-7 * exp(10))).toBeCloseTo(1, 1);
});
