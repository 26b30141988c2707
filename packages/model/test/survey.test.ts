import { solve } from '@rail/integrator';
import { moments } from '@rail/lomac';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { prepareRun, readProblemFile } from '../src/index.js';
import { failureOf, fixture } from './files.js';

const { PI, sqrt } = Math;

const GRIDS = { periodic: 'periodic', legendre: 'no-flux', fd4: { flux: 0, grid: 'fd4' } };

/** A problem on the unit box of some axes, by default with no time to run. */
function prepare(axes, equation, { n = 32, wall, boundary, end = 0, ...overrides } = {}) {
  const forEachAxis = (value) => Object.fromEntries([...axes].map((name) => [name, value]));
  const file = {
    domain: { ...forEachAxis([0, 1]), n },
    equation: { initial: 0, ...equation },
    boundary: boundary ?? forEachAxis(wall),
    time: { end },
  };
  return prepareRun(readProblemFile(JSON.stringify(file), { name: 'p.json', readFile: fixture }), overrides);
}

function run(...given) {
  const { problem, options } = prepare(...given);
  const result = solve(problem, options);
  return { ...result, mass: moments(result.solution, problem.axes).mass };
}

const R2 = '((x - 0.43)^2 + (y - 0.52)^2)';

describe.each(Object.entries(GRIDS))('on the %s grid', (_, wall) => {
  test.each([
    ['x', 'abs(x - 0.41) < 0.003', 0.006],
    ['x', 'exp(-((x - 0.4123)/1e-5)^2)', 1e-5 * sqrt(PI)],
    ['x', 'exp(-x/1e-6)', 1e-6],
    ['x', 'mod(x, 0.01) < 0.001', 0.1],
    ['x', 'max(x - 0.3, 0)', 0.245],
    ['xy', 'if(x < 0.3 && y > 0.9, 5, 1)', 1.12],
    ['xyz', `exp(-(${R2} + (z - 0.47)^2)/1e-7)`, (PI * 1e-7) ** 1.5],
  ])('the product in %s, %s, keeps its mass', (axes, initial, mass) => {
    expect(run(axes, { initial }, { wall }).mass / mass).toBeCloseTo(1, 9);
  });

  test.each([
    [`if(${R2} < 1e-4, 1 + x*y, 0)`, PI * 1e-4 * (1 + 0.43 * 0.52)],
    [`max(1, 100*exp(-${R2}/1e-4))`, 1 + PI * 1e-4 * (99 - Math.log(100))],
    ['exp(-((x + y - 0.9)/0.003)^2 - ((x - y)/0.01)^2)', 1.5e-5 * PI],
  ])('the shape %s keeps its mass', (initial, mass) => {
    expect(run('xy', { initial }, { wall }).mass / mass).toBeCloseTo(1, 3);
  });

  test('a narrow source that moves puts in its mass', () => {
    const equation = { diffusion: 1, source: 'abs(x - 0.2 - 0.5*t) < 0.004' };
    expect(run('x', equation, { wall, end: 1, steps: 10 }).mass).toBeCloseTo(0.008, 10);
  });

  test('a thin layer of reaction has its whole strength', () => {
    // Fast diffusion keeps u even, so u′ = −u².
    const equation = { initial: 1, diffusion: 1e4, source: '-100*(abs(x - 0.41) < 0.005)*u^2' };
    expect(run('x', equation, { wall, end: 1, steps: 100 }).mass).toBeCloseTo(0.5, 3);
  });

  test('a source and a sink with the same jump leave their equilibrium at rest', () => {
    const equation = { initial: 300, diffusion: 0.01, source: '3000*(x < 0.3) - 10*u*(x < 0.3)' };
    const { solution } = run('x', equation, { wall, end: 1, steps: 20 });
    for (const x of [0.1, 0.31, 0.8]) expect(solution.at(x, 0, 0)).toBeCloseTo(300, 6);
  });
});

test('a ball far smaller than a cell keeps its mass', () => {
  const { mass } = run('xyz', { initial: `${R2} + (z - 0.47)^2 < 0.002^2` }, { n: 16 });
  expect(mass / ((4 / 3) * PI * 0.002 ** 3)).toBeCloseTo(1, 3);
});

test.each([
  ['abs(y - 0.5) < 0.01', 0.02],
  ['(y - 0.43)^2 + (z - 0.52)^2 < 0.05^2', PI * 0.0025],
])('the wall patch %s lets in its whole flux', (flux, area) => {
  const boundary = { x: { lower: { flux }, upper: 'no-flux' }, y: 'no-flux' };
  const { mass } = run('xyz', { diffusion: 1 }, { n: 12, boundary, end: 1, steps: 2, tolerance: 1e-9 });
  expect(mass / area).toBeCloseTo(1, 3);
});

const logUniform = (least, most) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => least * (most / least) ** (k / 1000));
const uniform = (least, most) =>
  fc.integer({ min: 0, max: 997 }).map((k) => least + ((most - least) * k) / 997);

test('a layer of any place and width has its resistance', () => {
  const grid = fc.constantFrom('legendre', 'fd2', 'fd4');
  const layer = [uniform(0.15, 0.85), logUniform(1e-7, 0.05), logUniform(0.1, 10), fc.boolean(), grid];
  const property = fc.property(...layer, (at, width, resistance, isSmooth, grid) => {
    const shape = isSmooth ? `exp(-pi*((x - ${at})/${width})^2)` : `(abs(x - ${at}) < ${width / 2})`;
    const diffusion = `1/(1 + ${resistance / width}*${shape})`;
    const boundary = { x: { lower: { value: 0 }, upper: { flux: -1 }, grid } };
    const { solution } = run('x', { diffusion }, { boundary, end: 1e4, steps: 10, scheme: 'imex111' });
    // A unit flux passes resistances in series.
    expect(solution.at(1, 0, 0) / (1 + resistance)).toBeCloseTo(1, 3);
  });
  fc.assert(property, { seed: 13, numRuns: 60 });
});

test('layers between walls converge spectrally', () => {
  // The slowest mode of two layers that each hold an eighth of a wave, and so match in value and flux.
  const mode = 'if(x < 1/3, sin(3*pi/4*x), cos(3*pi/8*(1 - x)))';
  const boundary = { x: { lower: 'dirichlet', upper: 'neumann' } };
  const equation = {
    initial: mode,
    diffusion: 'if(x < 1/3, 1, 2)',
    source: `(3*pi/4)^2*if(x < 1/3, 1, 0.5)*${mode}`,
  };
  const errorAt = (n) => {
    const { solution } = run('x', equation, { n, boundary, end: 100, steps: 20, scheme: 'imex111' });
    return Math.abs(solution.at(0.5, 0, 0) - Math.cos((3 * PI) / 16));
  };
  expect(errorAt(24)).toBeLessThan(1e-10);
});

test('a jump of the diffusion right on a wall counts from inside', () => {
  const boundary = { x: { lower: { value: 0 }, upper: { derivative: 1 } } };
  const { solution } = run(
    'x',
    { diffusion: 'if(x < 1, 1, 7)' },
    { boundary, end: 1e3, steps: 10, scheme: 'imex111' },
  );
  expect(solution.at(1, 0, 0)).toBeCloseTo(1, 8);
});

describe('switch times', () => {
  test.each([
    [{ source: 'x*(0.3 < t < 0.4)' }],
    [{ source: '-u*(0.3 < t < 0.4)' }],
    [{ source: '-u^2*(0.3 < t < 0.4)' }],
    [{ velocity: 'if(t < 0.3, 1, -1)*abs(t - 0.4)' }],
    [{ diffusion: '1 + (0.3 < t < 0.4)' }],
    [{}, { value: '0.3 < t < 0.4' }],
  ])('are found in %j', (equation, wall) => {
    const { switchTimes } = prepare('x', equation, { end: 1, wall }).problem;
    expect(switchTimes).toEqual([expect.closeTo(0.3, 14), expect.closeTo(0.4, 14)]);
  });

  test('are an empty list for smooth data', () => {
    expect(prepare('x', { source: 'sin(t)*x + sin(t - 1)/(t - 1)' }, { end: 3 }).problem.switchTimes).toEqual(
      [],
    );
  });

  test.each(['1/(t - 1)', 'x/(t - 1)^2', 'u^2/(1 - t)'])('the pole of %s is bad input', (source) => {
    expect(failureOf(() => prepare('x', { source }, { end: 3 }))).toMatchObject({
      kind: 'input',
      message: expect.stringMatching(/equation.source: The formula is infinite at t = 1,/),
    });
  });
});

describe('the grid', () => {
  const layered = { diffusion: 'if(x < 0.3, 1, 2)' };

  test.each([
    'exp(-20*(x - 0.5)^2)*y',
    '(1 - cos(x - 0.5))/(x - 0.5)^2',
    `(y - 0.52)*(1 - exp(-${R2}/0.05))/${R2}`,
    `${R2}*cos(2*atan2(y - 0.52, x - 0.43))`,
  ])('keeps the very samples of %s', (initial) => {
    const { problem, options, settings } = prepare('xy', { initial }, { wall: 'no-flux' });
    const exact = prepare('xy', { exact: initial }, { wall: 'no-flux' }).problem.exact;
    expect([settings.breaks, problem.warnings]).toEqual([undefined, undefined]);
    expect(solve(problem, options).solution).toEqual(solve({ ...problem, initial: exact }, options).solution);
  });

  test('is that of recorded breaks, or of none, whatever the formulas have', () => {
    const pointsOf = (equation, breaks?) =>
      prepare('x', equation, { wall: 'dirichlet', breaks }).problem.axes[0].points;
    const { breaks } = prepare('x', layered, { wall: 'dirichlet' }).settings;
    expect(pointsOf({}, breaks)).toEqual(pointsOf(layered));
    expect(pointsOf(layered, [[], [], []])).toEqual(pointsOf({}));
    expect(pointsOf(layered)).not.toEqual(pointsOf({}));
  });

  test('gets no thin elements that would make given steps unstable', () => {
    const spacingOf = (source) =>
      prepare('x', { velocity: 1, source }, { wall: 'dirichlet', end: 1, steps: 99 }).problem.axes[0].spacing;
    expect(spacingOf('abs(x - 0.5) < 1e-3')).toBe(spacingOf(0));
  });
});

test.each([
  [{ initial: `abs(sqrt(${R2}) - 0.3) < 2e-5` }, /equation.initial: .* too thin/],
  [{ source: 'hypot(x - t, y - 0.5) < 0.1' }, /equation.source: .* changes with time/],
  [{ source: `-u^2*(${R2} < 1e-3)` }, /equation.source: .* not linear in u/],
])('%j cannot be integrated, and the run says so', (equation, warning) => {
  expect(run('xy', equation, { n: 16, end: 1, steps: 1 }).warnings).toContainEqual(
    expect.stringMatching(warning),
  );
});

test('a pulse of any time and width is taken whole, in any term', () => {
  const term = fc.constantFrom('source', 'rate', 'wall');
  const pulse = [uniform(0.2, 0.8), logUniform(1e-7, 0.05), fc.boolean(), term];
  const property = fc.property(...pulse, (at, width, isSmooth, term) => {
    const shape = isSmooth ? `exp(-pi*((t - ${at})/${width})^2)` : `(abs(t - ${at}) < ${width / 2})`;
    const unit = `${shape}/${width}`;
    const source = { source: `2*x*${unit}`, rate: `log(2)*u*${unit}`, wall: 0 }[term];
    const boundary = { x: { lower: { flux: term === 'wall' ? unit : 0 }, upper: 'no-flux' } };
    expect(run('x', { initial: 1, diffusion: 1, source }, { n: 8, boundary, end: 1 }).mass / 2).toBeCloseTo(
      1,
      3,
    );
  });
  fc.assert(property, { seed: 13, numRuns: 15 });
});

test('the part of a source that is linear in u becomes its rate', () => {
  const { problem } = prepare('x', { source: '-3*(u - 2) + u/2' });
  expect(problem).toMatchObject({ source: 6, reactionRate: -2.5, reaction: undefined });
  // Fast diffusion keeps u even, so it relaxes to 5 at a rate of 1.
  const source = `if(${R2} < 1e-3, (5 - u)/(1e-3*pi), 0)`;
  const { mass } = run('xy', { diffusion: 1e5, source }, { n: 12, end: 1, steps: 50 });
  expect(mass / (5 - 5 / Math.E)).toBeCloseTo(1, 3);
});

test('a top hat stays positive under a term that needs it to', () => {
  const equation = { initial: 'if(0.3 < x < 0.6, 1, 0.01)', diffusion: 0.1, source: '-u*log(u)' };
  const { solution, mass } = run('x', equation);
  expect(Math.min(...solution.toDense().data)).toBeCloseTo(0.01, 10);
  expect(mass).toBeCloseTo(0.307, 10);
});

test.each([[{ inflow: 2 }], [{ lower: { inflow: 2 }, upper: 'open' }]])(
  'a flow through the walls %j fills the box',
  (wall) => {
    const { solution } = run('x', { velocity: 1, diffusion: 0.1 }, { n: 12, wall, end: 10 });
    expect(solution.at(0.9, 0, 0)).toBeCloseTo(2, 3);
  },
);
