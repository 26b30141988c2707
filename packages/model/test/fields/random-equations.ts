// Random equations, each both as text and as a function that works it out directly on given fields.
import fc from 'fast-check';
import { divergence, slope } from './lowered-value.js';

export const SOLUTIONS = {
  T: ([a, b, , t]) => 2 + Math.sin(a + 0.5 * b + 0.3 * t) * Math.cos(0.7 * a),
  u: ([a, b, , t]) => 1.5 + 0.4 * Math.cos(0.6 * a - b) * Math.exp(-0.2 * t),
};
const { T, u } = SOLUTIONS;

/** The axes are r and x, so neither they nor the fields have the solver's names. */
export const domainOf = (geometry) => `r = { range = [0.5, 1.5], geometry = "${geometry}" }\nx = [0.2, 1]`;
const NAMES = ['r', 'x'];

const formula = (text, at) => ({ text, at });

/** Positive formulas. The last few depend on the fields. */
const PLAIN = [
  formula('2', () => 2),
  formula('(1 + r^2)', ([r]) => 1 + r * r),
  formula('exp(-x)', ([, x]) => Math.exp(-x)),
  formula('(2 + sin(t))', (p) => 2 + Math.sin(p[3])),
  formula('r*x', ([r, x]) => r * x),
  formula('(3 + cos(r*x + t))', ([r, x, , t]) => 3 + Math.cos(r * x + t)),
  formula('1/sqrt(r + x)', ([r, x]) => 1 / Math.sqrt(r + x)),
];
const IN_FIELDS = [
  formula('T', T),
  formula('(1 + T^2)', (p) => 1 + T(p) ** 2),
  formula('x*exp(u/3)', (p) => p[1] * Math.exp(u(p) / 3)),
  formula('(r + T*u)', (p) => p[0] + T(p) * u(p)),
];
export const factor = fc.constantFrom(...PLAIN, ...IN_FIELDS);
const mode = fc.constantFrom(0, 1);

/** Each term is a function of the power of r in the measure. `flux` is its flux along an axis, as it is written. */
const divergenceTerm = (text, outer, components) => (power) => ({
  text,
  at: (p) => outer(p) * (divergence(components[0], 0, power)(p) + slope(components[1], 1)(p)),
  flux: (k) => (p) => outer(p) * components[k](p),
});

export const diffusionTerm = fc.oneof(
  fc.tuple(factor, factor).map(([c, k]) =>
    divergenceTerm(
      `${c.text}*div(${k.text}*grad(T))`,
      c.at,
      [0, 1].map((m) => (p) => k.at(p) * slope(T, m)(p)),
    ),
  ),
  factor.map((c) => divergenceTerm(`${c.text}*lap(T)`, c.at, [slope(T, 0), slope(T, 1)])),
  factor.map((k) =>
    divergenceTerm(`div(${k.text}*[[2, x], [x/2, 1 + r]]*grad(T))`, () => 1, [
      (p) => k.at(p) * (2 * slope(T, 0)(p) + p[1] * slope(T, 1)(p)),
      (p) => k.at(p) * ((p[1] / 2) * slope(T, 0)(p) + (1 + p[0]) * slope(T, 1)(p)),
    ]),
  ),
  factor.map((c) => (power) => ({
    text: `${c.text}*(dr(dr(T)) - dr(dx(T)) + dx(dx(T)))`,
    at: (p) => c.at(p) * (slope(slope(T, 0), 0)(p) - slope(slope(T, 1), 0)(p) + slope(slope(T, 1), 1)(p)),
    // On a radius this is a divergence only together with first-order terms, so it has no one flux.
    flux: power
      ? undefined
      : (k) => (p) => c.at(p) * (k === 0 ? slope(T, 0)(p) - slope(T, 1)(p) : slope(T, 1)(p)),
  })),
);

const plain = fc.constantFrom(...PLAIN);
const local = (text, at) => () => ({ text, at, flux: () => () => 0 });

/** Terms whose flux has one clear meaning. */
export const transportTerm = fc.oneof(
  fc
    .tuple(plain, factor, factor)
    .map(([c, a, b]) =>
      divergenceTerm(`${c.text}*div([${a.text}, -${b.text}]*T)`, c.at, [
        (p) => a.at(p) * T(p),
        (p) => -b.at(p) * T(p),
      ]),
    ),
  fc.tuple(plain, plain).map(([a, b]) => () => ({
    text: `dot([-${a.text}, ${b.text}], grad(T))`,
    at: (p) => b.at(p) * slope(T, 1)(p) - a.at(p) * slope(T, 0)(p),
    flux: (k) => (p) => (k === 0 ? -a.at(p) : b.at(p)) * T(p),
  })),
  fc.constant(
    divergenceTerm(
      'div(T*grad(u))',
      () => 1,
      [0, 1].map((m) => (p) => T(p) * slope(u, m)(p)),
    ),
  ),
  fc
    .tuple(factor, factor)
    .map(([a, b]) => local(`${a.text}*(1 - ${b.text})`, (p) => a.at(p) * (1 - b.at(p)))),
);

export const otherTerm = fc.oneof(
  transportTerm,
  fc
    .tuple(factor, factor, mode)
    .map(([c, f, m]) => local(`${c.text}*d${NAMES[m]}(${f.text})`, (p) => c.at(p) * slope(f.at, m)(p))),
  factor.map((c) =>
    local(
      `${c.text}*dot(grad(T), grad(T + u))`,
      (p) => c.at(p) * [0, 1].reduce((sum, m) => sum + slope(T, m)(p) * (slope(T, m)(p) + slope(u, m)(p)), 0),
    ),
  ),
  factor.map((f) => local(`tanh(dx(${f.text}*T))`, (p) => Math.tanh(slope((q) => f.at(q) * T(q), 1)(p)))),
  factor.map((f) =>
    local(`at(${f.text}*dx(T), r = 1)`, (p) => f.at(p.with(0, 1)) * slope(T, 1)(p.with(0, 1))),
  ),
  plain.map((k) => (power) => {
    const f = (p) => k.at(p) * T(p);
    return {
      text: `lap(${k.text}*T)`,
      at: (p) => divergence(slope(f, 0), 0, power)(p) + slope(slope(f, 1), 1)(p),
    };
  }),
);

export const geometry = fc.constantFrom('cartesian', 'cylindrical', 'spherical');
export const powerOf = (name) => ['cartesian', 'cylindrical', 'spherical'].indexOf(name);

const within = (from, to) => fc.integer({ min: 0, max: 100 }).map((k) => from + ((to - from) * k) / 100);
export const point = fc.tuple(within(0.5, 1.5), within(0.2, 1), fc.constant(0), within(0, 1));

/** A file with the equation for T, and a field u that has no derivative and so needs no walls. */
export const fileOf = (shape, equation, boundary = 'boundary = "dirichlet"') => `
[domain]
${domainOf(shape)}
[fields.T]
equation = "${equation}"
initial = 2
${boundary}
[fields.u]
equation = "dt(u) = -u"
initial = 1`;
