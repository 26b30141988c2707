import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { build, single } from './build.js';
import { meaningOf, slope } from './lowered-value.js';
import {
  diffusionTerm,
  factor,
  fileOf,
  geometry,
  otherTerm,
  point,
  powerOf,
  SOLUTIONS,
  transportTerm,
} from './random-equations.js';

const { T } = SOLUTIONS;
const sumAt = (terms, value) => terms.reduce((sum, term) => sum + value(term), 0);
const near = (found, wanted) => expect(Math.abs(found - wanted)).toBeLessThan(1e-7 * (1 + Math.abs(wanted)));
const termLists = (others) => fc.tuple(geometry, diffusionTerm, fc.array(others, { maxLength: 3 }));

function meaningFor(text) {
  const { problem, axes } = build(text, 6);
  return meaningOf(problem, SOLUTIONS, axes);
}

function instantiate([shape, first, others]) {
  const terms = [first, ...others].map((term) => term(powerOf(shape)));
  return { shape, terms, right: terms.map(({ text }) => text).join(' + ') };
}

describe('the lowered problem says what the text says', () => {
  test('inside the box, with any factor on dt and either sign', () => {
    fc.assert(
      fc.property(termLists(otherTerm), factor, fc.boolean(), point, (drawn, capacity, isFlipped, p) => {
        const { shape, terms, right } = instantiate(drawn);
        const equation = isFlipped
          ? `${right} - ${capacity.text}*dt(T) = 0`
          : `${capacity.text}*dt(T) = ${right}`;
        near(meaningFor(fileOf(shape, equation)).rate(p), sumAt(terms, ({ at }) => at(p)) / capacity.at(p));
      }),
      { numRuns: 60 },
    );
  });

  test('without dt, where the sign makes diffusion positive', () => {
    fc.assert(
      fc.property(termLists(otherTerm), fc.boolean(), point, (drawn, isFlipped, p) => {
        const { shape, terms, right } = instantiate(drawn);
        const meaning = meaningFor(fileOf(shape, isFlipped ? `${right} = 0` : `0 = ${right}`));
        near(
          meaning.rate(p),
          sumAt(terms, ({ at }) => at(p)),
        );
      }),
      { numRuns: 20 },
    );
  });

  const site = fc
    .tuple(fc.constantFrom(0, 1), fc.constantFrom('lower', 'upper'), point)
    .map(([mode, side, p]) => {
      const position = [
        { lower: 0.5, upper: 1.5 },
        { lower: 0.2, upper: 1 },
      ][mode][side];
      const walls = (wall) =>
        `boundary.${'rx'[mode]} = { ${side} = ${wall}, ${side === 'lower' ? 'upper' : 'lower'} = "dirichlet" }\nboundary.${'xr'[mode]} = "dirichlet"`;
      return { mode, side, p: p.with(mode, position), outward: side === 'upper' ? 1 : -1, walls };
    });

  test('a solution that meets a wall equation gets its own flux through the wall', () => {
    fc.assert(
      fc.property(termLists(otherTerm), factor, factor, factor, site, (drawn, capacity, a, b, where) => {
        const { shape, right } = instantiate(drawn);
        const { mode, side, p, outward, walls } = where;
        const value = a.at(p) * slope(T, mode)(p) + b.at(p) * T(p);
        const wall = `"${a.text}*d${'rx'[mode]}(T) + ${b.text}*T = ${value}"`;
        const meaning = meaningFor(fileOf(shape, `${capacity.text}*dt(T) = ${right}`, walls(wall)));
        near(meaning.inflow(mode, side, p), outward * meaning.flux(mode)(p));
        // The condition must be imposed, and not merely be consistent: the inflow no longer reads the slope.
        const { problem, axes } = build(fileOf(shape, `${capacity.text}*dt(T) = ${right}`, walls(wall)), 6);
        const tilted = { ...SOLUTIONS, T: (q) => T(q) + q[mode] - p[mode] };
        near(meaningOf(problem, tilted, axes).inflow(mode, side, p), meaning.inflow(mode, side, p));
      }),
      { numRuns: 40 },
    );
  });

  test('a given flux is that of the equation as written', () => {
    fc.assert(
      fc.property(
        termLists(transportTerm),
        factor,
        site,
        (drawn, capacity, { mode, side, p, outward, walls }) => {
          const { shape, terms, right } = instantiate(drawn);
          fc.pre(terms.every(({ flux }) => flux));
          const given = -sumAt(terms, ({ flux }) => flux(mode)(p));
          const meaning = meaningFor(
            fileOf(shape, `${capacity.text}*dt(T) = ${right}`, walls(`{ flux = ${given} }`)),
          );
          near(meaning.inflow(mode, side, p), outward * meaning.flux(mode)(p));
        },
      ),
      { numRuns: 40 },
    );
  });
});

test('integrals follow the measure, take weights inside, and leave other fields outside', () => {
  const text = `
    [domain]
    r = { range = [0, 2], geometry = "cylindrical" }
    z = [0, 1]
    [fields.S]
    axes = []
    equation = "dt(S) = integral(S*z*I - 1) + at(integral(dz(I), r), z = 0.5) + integral(r < 1, r)"
    [fields.I]
    equation = "dt(I) = lap(I)"
    boundary = "neumann"`;
  const { problem, axes } = build(text);
  const solutions = { S: () => 3, I: ([r, z]) => r * r * z };
  // ∫ r²·2πr dr = 8π over the radius, and the volume is 4π.
  near(meaningOf(problem, solutions, axes).rate([0, 0, 0, 0]), Math.PI * (8 - 4 + 8 + 1));
  expect(problem.axes.map(({ n }) => n)).toEqual([1, 1, 1]);
  expect(problem.coupled[0].axes.map(({ n }) => n)).toEqual([12, 12, 1]);
});

test('the dt of another field is taken from its equation, and dt of a product follows the product rule', () => {
  const text = `${single('x = [0, 1]', 'dt((1 + t)*u) + 3*dt(s) = x')}\n[fields.s]\nequation = "2*dt(s) = u - s"`;
  const { problem, axes } = build(text);
  near(meaningOf(problem, { u: () => 5, s: () => 1 }, axes).rate([0.25, 0, 0, 1]), (0.25 - 5 - 3 * 2) / 2);
});

test('an SDE gives the Fokker-Planck equation in the sense of Itô', () => {
  const text = `
    [domain]
    s = [0.5, 1.5]
    v = [0.2, 1]
    [sde]
    drift = ["s*t", "1 - v"]
    noise = [["s*sqrt(v)", 0, 1], ["-0.5*sqrt(v)", "cos(t)", 0]]
    [boundary]
    s = "no-flux"
    v = "dirichlet"`;
  const { problem, axes } = build(text);
  const meaning = meaningOf(problem, { p: T }, axes);
  const drift = [([s, , , t]) => s * t, ([, v]) => 1 - v];
  const noise = ([s, v, , t]) => [
    [s * Math.sqrt(v), 0, 1],
    [-0.5 * Math.sqrt(v), Math.cos(t), 0],
  ];
  const spread = (i, j) => (p) =>
    (noise(p)[i].reduce((sum, entry, k) => sum + entry * noise(p)[j][k], 0) / 2) * T(p);
  const flux = (i) => (p) => slope(spread(i, 0), 0)(p) + slope(spread(i, 1), 1)(p) - drift[i](p) * T(p);
  fc.assert(
    fc.property(point, (p) => {
      near(meaning.rate(p), slope(flux(0), 0)(p) + slope(flux(1), 1)(p));
      near(meaning.flux(0)(p), flux(0)(p));
      expect(meaning.inflow(0, 'upper', p.with(0, 1.5))).toBe(0);
    }),
    { numRuns: 10 },
  );
  expect(problem.initial).toBeCloseTo(1 / 0.8, 12);
});
