import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atStart, valueAtStart } from './support.js';

const { PI, sin, cos, exp, sqrt, E } = Math;
const ring = [0, '2*pi'];

/** The largest distance of a profile from a function of its coordinates. */
function errorOf({ axes, values }, exact) {
  const [first, second] = axes.map(({ points }) => points);
  return values.reduce(
    (most, value, k) =>
      Math.max(
        most,
        Math.abs(value - exact(first[k % first.length], second?.[Math.floor(k / first.length)])),
      ),
    0,
  );
}

describe.each([16, 4096])('u = 2 + sin(x)·cos(y − 0.3) + cos(2z − 1)/2 on %i³ periodic points', (n) => {
  const problem = {
    domain: { x: ring, y: ring, z: ring, n },
    parameters: { k: 3 },
    initial: '2 + sin(x)*cos(y - 0.3) + cos(2*z - 1)/2',
  };
  const u = (x, y, z) => 2 + sin(x) * cos(y - 0.3) + cos(2 * z - 1) / 2;
  const volume = (2 * PI) ** 3;

  test.each([
    ['u(x = 0.1, y = 2*pi, z = k)', u(0.1, 0, 3)],
    ['at(-k*dx(u), z = 0, x = 1, y = 2)', -3 * cos(1) * cos(1.7)],
    ['at(dx(dy(u)) + dz(dz(u)), x = 1, y = 2, z = 0)', -cos(1) * sin(1.7) - 2 * cos(1)],
    ['at(dx(x*u^2), x = 1, y = 2, z = 0)', u(1, 2, 0) ** 2 + 2 * u(1, 2, 0) * cos(1) * cos(1.7)],
    ['integral(u)', 2 * volume],
    ['integral(1)', volume],
    ['mean(u^2)', 4.375],
    ['mean((u - mean(u))^2)', 0.375],
    ['mean(dx(u)^2 + dy(u)^2 + dz(u)^2)', 1],
    ['mean(u^3)', 8 + 6 * 0.375],
    ['integral(u(x = 1))', 8 * PI ** 2],
    ['integral(at(y, x = 1))', 4 * PI ** 3],
    ['mean(x*cos(y)*u)', -cos(0.3) / 2],
    ['integral(u(y = 0.3, z = 0.5)*(x > 0.5))', 2.5 * (2 * PI - 0.5) - 1 + cos(0.5)],
    ['mean((x - mean(x*u)/mean(u))^2*u)', (2 * PI ** 2) / 3],
    ['mean(x*u^2)', 4.375 * PI],
    ['hypot(k, 4) + max(k, 1) + hypot(mean(u), 1.5)', 10.5],
    ['maximum(u)', 3.5],
    ['minimum(u)', 0.5],
    ['maximum(exp(u))', exp(3.5)],
    ['maximum(u*(x < 1))', 2.5 + sin(1)],
    ['maximum(mean(u, x, y))', 2.5],
  ])('%s', (formula, exact) => {
    expect(Math.abs(valueAtStart(problem, formula) / exact - 1)).toBeLessThan(2e-9);
  });

  test('profiles', () => {
    const outputs = {
      line: 'u(y = 1, z = 2)',
      total: 'integral(u)',
      marginal: 'integral(u, x, y)',
      squares: 'mean(u^2, x, y)',
      plane: 'u(y = 1)',
      crest: 'maximum(u(z = 0), x)',
    };
    const tracker = atStart(problem, outputs);
    const [line, marginal, squares, plane, crest] = tracker.profiles();
    expect(tracker.names).toEqual(['total']);
    expect(plane.axes.map(({ name }) => name)).toEqual(['x', 'z']);
    expect(line.values).toHaveLength(n);
    expect(errorOf(line, (x) => u(x, 1, 2))).toBeLessThan(1e-11);
    expect(errorOf(marginal, (z) => 4 * PI ** 2 * u(0, 0, z))).toBeLessThan(1e-10);
    expect(errorOf(squares, (z) => u(0, 0, z) ** 2 + 0.25)).toBeLessThan(1e-7);
    expect(errorOf(plane, (x, z) => u(x, 1, z))).toBeLessThan(1e-11);
    expect(errorOf(crest, (y) => u(0, 0, 0) + Math.abs(cos(y - 0.3)))).toBeLessThan(1e-8);
  });
});

describe.each([64, 4096])('a Gaussian on %i³ points', (n) => {
  const box = [-6, 6];
  const problem = { domain: { x: box, y: box, z: box, n }, initial: 'exp(-((x - 0.3)^2 + y^2 + z^2))' };
  const level = exp(-1);
  // The integral of u over the unit ball round its peak; 0.84… is erf(1).
  const inBall = PI ** 1.5 * 0.8427007929497149 - 2 * PI * level;

  test.each([
    [
      'integral(u*x*(1 - 3.2*exp(-2*(x^2 + y^2 + z^2))))',
      0.3 * PI ** 1.5 - 0.32 * (PI / 3) ** 1.5 * exp(-0.06),
      1e-10,
    ],
    ['integral(u*exp(-(x^2 + y^2 + z^2)/1e-8))/(pi*1e-8)^1.5', exp(-0.09), 1e-7],
    ['integral(u*log(abs(u) + 1e-300))', -1.5 * PI ** 1.5, 1e-5],
    ['integral(u^4)', (PI / 4) ** 1.5, 1e-7],
    ['integral(u*(x > 0.3 && y < 0))', PI ** 1.5 / 4, 1e-10],
    ['integral(u > exp(-1))', (4 * PI) / 3, 2e-3],
    ['integral(max(u - exp(-1), 0))', inBall - (level * 4 * PI) / 3, 1e-4],
    ['integral(u*((x - 0.3)^2 + y^2 + z^2 < 1))', inBall, 2e-3],
    ['integral(u(z = 0) > exp(-1))', PI, 1e-4],
    ['integral(u(y = 0, z = 0) > exp(-1))', 2, 1e-6],
    ['integral(maximum(u, y))', PI, 1e-4],
    ['maximum(hypot(dx(u), dy(u), dz(u)))', sqrt(2 / E), 1e-8],
  ])('%s', (formula, exact, margin) => {
    expect(Math.abs(valueAtStart(problem, formula) / exact - 1)).toBeLessThan(margin);
  });
});

test('a small signal on a large background keeps its digits', () => {
  const problem = {
    domain: { x: ring, y: ring, z: ring, n: 32 },
    initial: '293.15 + 1e-6*sin(x)^2*sin(y)^2',
  };
  const { first, second } = atStart(problem, {
    first: 'mean(u - 293.15)',
    second: 'mean((u - 293.15)^2)',
  }).values();
  expect(first / 0.25e-6).toBeCloseTo(1, 5);
  expect(second / (9e-12 / 64)).toBeCloseTo(1, 5);
});

test('of two peaks, it finds the higher one also where the grid shows the lower', () => {
  const problem = {
    domain: { x: [0, 64], n: 64 },
    initial: 'exp(-(x - 20.5)^2/12) + 1.01*exp(-(x - 45)^2/12)',
  };
  expect(valueAtStart(problem, 'maximum(u)')).toBeCloseTo(1.01, 8);
});

test.each([
  ['fd2', 2],
  ['fd4', 4],
])('on the grid %s, values, wall derivatives and integrals have order %i', (grid, order) => {
  const errorsOn = (n) => {
    const problem = {
      domain: { x: [0, 1], n },
      boundary: { x: { derivative: 0, grid } },
      initial: 'exp(2*x)',
    };
    const outputs = {
      a: 'u(x = 1/3)',
      b: 'at(dx(u), x = 0)',
      c: 'at(dx(dx(u)), x = 1)',
      d: 'integral(u*(x > 1/3))',
    };
    const exact = [exp(2 / 3), 2, 4 * exp(2), (exp(2) - exp(2 / 3)) / 2];
    return Object.values(atStart(problem, outputs).values()).map((value, k) => Math.abs(value - exact[k]));
  };
  const [coarse, fine] = [errorsOn(17), errorsOn(65)];
  coarse.forEach((error, k) => expect(Math.log(error / fine[k]) / Math.log(4)).toBeGreaterThan(order - 0.2));
});

test('a window anywhere between Legendre points is integrated against the interpolant', () => {
  const problem = {
    domain: { x: [0, 1], y: [0, 2], n: 20 },
    boundary: { x: 'neumann', y: 'neumann' },
    initial: 'exp(x)*y',
  };
  const place = fc.double({ min: 0, max: 0.5, noNaN: true });
  fc.assert(
    fc.property(place, fc.double({ min: 1e-5, max: 0.5, noNaN: true }), (a, width) => {
      const window = `(${a} < x < ${a + width})`;
      const outputs = { first: `integral(u*${window})`, second: `integral(u^2*${window})` };
      const { first, second } = atStart(problem, outputs).values();
      expect(first / (2 * exp(a) * Math.expm1(width))).toBeCloseTo(1, 8);
      expect(second / ((4 / 3) * exp(2 * a) * Math.expm1(2 * width))).toBeCloseTo(1, 8);
    }),
    { numRuns: 20 },
  );
});

test('the derivative of every function agrees with a difference', () => {
  const problem = { domain: { x: ring, n: 8 }, initial: '0.5 + sin(x)/5' };
  const unary =
    'sin cos tan asin acos atan sinh cosh tanh sech asinh atanh exp expm1 log log1p log2 log10 sqrt cbrt abs sinc erf erfc floor';
  const formulas = [
    ...unary.split(' ').map((name) => `${name}(u)`),
    ...['atan2', 'hypot', 'min', 'max', 'mod', 'pow'].flatMap((name) => [`${name}(u, x)`, `${name}(x, u)`]),
    ...['acosh(1 + u)', 'u/x', 'x - u', 'if(x > 0.5, u^2, x)', 'dx(u^3)'],
  ];
  for (const formula of formulas) {
    const difference = `(at(${formula}, x = 1 + 1e-5) - at(${formula}, x = 1 - 1e-5))/2e-5`;
    expect(valueAtStart(problem, `at(dx(${formula}), x = 1) - ${difference}`), formula).toBeCloseTo(0, 8);
  }
});

test('outputs use each other in any order, and parameters may have the names of operators', () => {
  const problem = {
    domain: { x: ring, n: 8 },
    parameters: { mean: 2, at: 1, dx: 3, when: 0, integral: 5 },
    initial: 'mean + sin(x)',
  };
  const outputs = {
    b: 'a*mean + line(x = at)',
    a: 'mean(u) + dx*at(dx(u), x = when)',
    line: 'integral*u',
    c: 'log(-a)',
  };
  const { a, b, c } = atStart(problem, outputs).values();
  expect(a).toBeCloseTo(5, 12);
  expect(b).toBeCloseTo(10 + 5 * (2 + sin(1)), 12);
  expect(c).toBeNull();
});
