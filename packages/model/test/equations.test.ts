import { errorNorms } from '@rail/integrator';
import { moments } from '@rail/lomac';
import { describe, expect, test } from 'vitest';
import { errorOf, orderOf, prepare, run, startOf } from './files.js';

const line = { y: undefined, z: undefined };

describe('a manufactured solution with non-separable velocity, source and initial data', () => {
  // u = 1/w, in a flow without divergence.
  const w = '(5 + cos(x - t) + sin(y)*cos(z))';
  const gradient = ['-sin(x - t)', 'cos(y)*cos(z)', '-sin(y)*sin(z)'];
  const laplacian = '(-cos(x - t) - 2*sin(y)*cos(z))';
  const velocity = ['1/(4 + sin(y) + cos(z))', 'cos(t)*exp(sin(x)*sin(z)/2)/2', 'log(3 + sin(x)*cos(y))/2'];
  const carried = velocity.map((speed, k) => `${speed}*(${gradient[k]})`).join(' + ');
  const steepness = gradient.map((slope) => `(${slope})^2`).join(' + ');
  const source = `-(sin(x - t) + ${carried} - d*${laplacian})/${w}^2 - 2*d*(${steepness})/${w}^3`;
  const file = {
    parameters: { d: 0.2 },
    domain: { n: 18 },
    equation: { initial: `1/${w}`, exact: `1/${w}`, diffusion: 'd', velocity, source },
    truncation: { tolerance: 1e-9 },
  };
  test.each([
    ['imex111', 1],
    ['imex222', 2],
    ['imex443', 3],
    ['ark436', 4],
  ])('converges under %s', (scheme, order) => {
    const slope = orderOf([4, 8], (steps) => errorOf(file, { scheme, steps }));
    expect(Math.abs(slope - order)).toBeLessThan(0.2);
  });
});

describe('walls', () => {
  // u = exp(−t)·cos(x + 1)·exp(y)·sin(2z + 1), carried along z.
  const u = 'exp(-t)*cos(x + 1)*exp(y)*sin(2*z + 1)';
  const [ux, uz] = ['-exp(-t)*sin(x + 1)*exp(y)*sin(2*z + 1)', '2*exp(-t)*cos(x + 1)*exp(y)*cos(2*z + 1)'];
  const file = (grid) => ({
    parameters: { d: 0.5, w: 0.3 },
    domain: { x: [0, 1], y: [-1, 0.5], z: [0.5, 1.5] },
    equation: {
      initial: u,
      exact: u,
      diffusion: 'd',
      velocity: [0, 0, 'w'],
      source: `(4*d - 1)*${u} + w*${uz}`,
    },
    boundary: {
      x: { lower: { value: u }, upper: { derivative: ux }, grid },
      y: { lower: { robin: [2, -0.5], value: `1.5*${u}` }, upper: { robin: [4, 0], value: `4*${u}` }, grid },
      z: { lower: { flux: `w*${u} - d*${uz}` }, upper: { flux: `w*${u} - d*${uz}` }, grid },
    },
    // Moving wall data lowers the order in time, so the steps are short.
    time: { end: 0.1, steps: 120, scheme: 'ark436' },
    truncation: { tolerance: 1e-11 },
  });

  test('of every kind, with moving data, are of spectral accuracy by default', () => {
    expect(errorOf(file(undefined), { n: 4 })).toBeGreaterThan(1e-5);
    expect(errorOf(file(undefined), { n: 12 })).toBeLessThan(1e-8);
  });

  test.each([
    ['fd2', 2],
    ['fd4', 4],
  ])('converge on the grid %s', (grid, order) => {
    const slope = orderOf([8, 16, 32], (cells) => errorOf(file(grid), { n: cells + 1 }));
    expect(Math.abs(slope - order)).toBeLessThan(0.2);
  });

  test.each([
    ['dirichlet', 'sin'],
    ['neumann', 'cos'],
    ['no-flux', 'cos'],
  ])('"%s" has zero data at both ends', (x, wave) => {
    const exact = `exp(-t)*${wave}(x)`;
    const changes = {
      domain: { ...line, x: [0, 'pi'], n: 16 },
      equation: { initial: exact, exact, diffusion: 1 },
    };
    expect(errorOf({ ...changes, boundary: { x } }, { rtol: 1e-8 })).toBeLessThan(1e-8);
  });
});

test('diffusion may vary along its axis and in time, and be zero', () => {
  // A Legendre polynomial is a mode of ∂((1 − x²)∂u).
  const exact = '(3*x^2 - 1)*sin(y)*cos(z)*exp(-6*t - t^2)';
  const equation = { initial: exact, exact, diffusion: ['1 - x^2', '2*t', 0] };
  expect(
    errorOf({ domain: { x: [-1, 1] }, equation, boundary: { x: 'no-flux' } }, { end: 0.3, rtol: 1e-8 }),
  ).toBeLessThan(1e-8);
});

describe('nonlinear terms follow exact travelling fronts', () => {
  const s = '(0.6*x + 0.8*y)';
  test.each([
    ['Allen-Cahn', { source: 'u - u^3' }, `(1 - tanh(${s}/sqrt(8) - 3*t/4))/2`],
    ['Fisher-KPP', { source: 'u*(1 - u)' }, `1/(1 + exp(${s}/sqrt(6) - 5*t/6))^2`],
    ['a cubic flux', { flux: ['0.6*u^3', '0.8*u^3'] }, `1/sqrt(1 + exp(2*(${s} - t)))`],
    ['a quadratic flux', { flux: ['0.3*u^2', '0.4*u^2'] }, `1 - tanh((${s} - t)/2)`],
  ])('%s', (_, term, exact) => {
    const walls = { lower: { value: exact }, upper: { value: exact } };
    const file = {
      domain: { x: [-2, 2], y: [-1, 2], z: undefined, n: 24 },
      equation: { initial: exact, exact, diffusion: 1, ...term },
      boundary: { x: walls, y: walls },
    };
    expect(errorOf(file, { end: 0.5, rtol: 1e-6 })).toBeLessThan(1e-6);
  });

  test('and a source in x, t and u, from a zero state at a later start', () => {
    const exact = 'sin(x)*(t - 2)';
    const equation = { initial: 0, exact, source: `sin(x) + cos(x)*t*(u^2 - (${exact})^2)` };
    expect(
      errorOf({ domain: { ...line, n: 16 }, equation, time: { start: 2, end: 2.5, rtol: 1e-7 } }),
    ).toBeLessThan(1e-7);
  });
});

describe('schemes and steps', () => {
  const exact = 'exp(-t/2)*sin(x - t)';
  const wave = (time) => ({
    parameters: { g: '1 - 1/sqrt(2)' },
    domain: line,
    equation: { initial: exact, exact, diffusion: 0.5, velocity: 1 },
    time,
    truncation: { tolerance: 1e-12 },
  });
  const notStifflyAccurate = {
    implicit: { a: [['g'], ['1 - 2*g', 'g']], b: [0.5, 0.5] },
    explicit: { a: [[0], [1]], b: [0.5, 0.5] },
  };
  const explicitFirstStage = {
    implicit: { a: [[0], [0.5, 0.5]], b: [0.5, 0.5] },
    explicit: { a: [[0], [1]], b: [0.5, 0.5] },
  };

  test.each([
    ['sbdf2', 2],
    ['sbdf3', 3],
    [notStifflyAccurate, 2],
    [explicitFirstStage, 2],
  ])('%j has order %d', (scheme, order) => {
    const slope = orderOf([20, 40, 80], (steps) => errorOf(wave({ scheme, steps })));
    expect(Math.abs(slope - order)).toBeLessThan(0.15);
  });

  test.each(['imex222', 'ark436', notStifflyAccurate])('%j meets rtol and lands on save times', (scheme) => {
    const { saved, problem } = run(wave({ scheme, rtol: 1e-5, save: ['1/3', 1] }));
    expect(saved.map(({ time }) => time)).toEqual([1 / 3, 1]);
    for (const { solution, time } of saved)
      expect(errorNorms(solution, problem.exact, time).l2).toBeLessThan(1e-5 * solution.l2Norm());
  });

  test('conserve keeps the mass under a coarse tolerance', () => {
    const file = {
      domain: { n: 24 },
      equation: { initial: 'exp(-x^2 - 3*y^2 - z^2)', velocity: ['-y', 'x', 0] },
    };
    const massOf = ({ solution }) => moments(solution, solution.axes).mass;
    const drift = (conserve) => {
      const overrides = { conserve, tolerance: 1e-2, cfl: 0.3, end: 0.5 };
      return Math.abs(massOf(run(file, overrides)) - massOf(startOf(prepare(file, overrides))));
    };
    expect(drift('none')).toBeGreaterThan(1e-6);
    expect(drift('mass')).toBeLessThan(1e-12);
  });
});

// With u = exp(t)·cosh(x) + 1, each wall's data is a formula that takes its own value at each end.
test.each([
  { value: 'exp(t)*cosh(x) + 1' },
  { derivative: 'exp(t)*sinh(x)' },
  { flux: '-exp(t)*sinh(x)' },
  { robin: [1, 4], value: 'exp(t)*(cosh(x) + 4*sinh(x)) + 1' },
  { value: 'exp(t)*cosh(x) + 1', grid: 'fd4' },
])('lets the wall %j stand for both ends', (x) => {
  const domain = { x: [-1, 0.5], y: undefined, z: undefined, n: 41 };
  const equation = { initial: 'cosh(x) + 1', diffusion: 1, exact: 'exp(t)*cosh(x) + 1' };
  expect(errorOf({ domain, equation, boundary: { x } }, { end: 0.2, rtol: 1e-8 })).toBeLessThan(1e-6);
});
