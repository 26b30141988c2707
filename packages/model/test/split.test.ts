import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failureOf, prepare, startOf } from './files.js';
import { fieldAt, formulas } from './random-formulas.js';

const sourceOf = (source, domain = {}) => prepare({ domain, equation: { source } }).problem;

/** The largest difference on the grid at some times, over the largest value. */
function mismatch({ axes, source }, expected) {
  let [difference, largest] = [0, 0];
  for (const t of [0, 0.23, 0.9])
    for (const x of axes[0].points)
      for (const y of axes[1].points)
        for (const z of axes[2].points) {
          const value = expected([x, y, z, t]);
          largest = Math.max(largest, Math.abs(value));
          difference = Math.max(difference, Math.abs(fieldAt(source, [x, y, z, t]) - value));
        }
  return { difference, largest };
}

test('the split of a random formula has its values', () => {
  const domain = { x: [-1, 1.5], y: [0.2, 1], z: [-2, 0], n: [4, 3, 5] };
  fc.assert(
    fc.property(formulas, ({ text, at }) => {
      const { largest } = mismatch({ ...sourceOf(0, domain), source: 0 }, at);
      fc.pre(largest < 1e12);
      expect(mismatch(sourceOf(text, domain), at).difference).toBeLessThanOrEqual(1e-11 * (1 + largest));
    }),
    { numRuns: 200 },
  );
});

describe('what is left to cross approximation', () => {
  const kindOf = (term) => {
    if (typeof term === 'function') return term.length === 4 ? 'moving' : 'steady';
    return term.kind === 'modulated' ? `modulated ${kindOf(term.field)}` : 'exact';
  };
  test.each([
    ['exp(-(x^2 + 9*y^2 + z^2))', ['exact']],
    ['exp(-((x - t)^2 + y^2)/(1 + 4*t))/sqrt(1 + t)', ['exact']],
    ['2^(-x^2 - y^2)*step(z)', ['exact']],
    ['abs(x) < 1 && abs(y) < 1', ['exact']],
    ['sin(x + y + z - t)', Array(4).fill('exact')],
    ['(x + y)*(y - z)', Array(4).fill('exact')],
    ['(x + y)^2', Array(3).fill('exact')],
    ['exp(-(x + y)^2)', ['steady']],
    ['sin(t)*exp(-(x + y)^2 - t)', ['modulated steady']],
    ['cos(x*y - t)', ['modulated steady', 'modulated steady']],
    ['sin(x + y + z)*exp(-(x*y)^2)', ['steady']],
    ['(x*cos(t) + y*sin(t) + 1/(1 + t))*exp(-(x - y*t)^2)', ['moving']],
    ['exp(-(x + y)^2) + exp(-(x - z)^2) + x', ['exact', 'steady', 'steady']],
    ['(x < y)*sin(x) + (x >= y)*sin(x)*exp(z)', ['steady']],
  ])('%s', (formula, kinds) => {
    expect([sourceOf(formula).source].flat().map(kindOf).sort()).toEqual(kinds);
  });

  test('a steady factor declares no time', () => {
    const { amplitude, factors } = sourceOf('cos(t)*sin(x)*exp(y*t)').source;
    expect([typeof amplitude, factors.x.length, factors.y.length, factors.z]).toEqual([
      'function',
      1,
      2,
      undefined,
    ]);
  });
});

test.each([
  ['exp(x - y)', ([x, y]) => Math.exp(x - y)],
  ['(x - y)^4', ([x, y]) => (x - y) ** 4],
  ['exp(-(x + y - 2e6)^2)', ([x, y]) => Math.exp(-((x + y - 2e6) ** 2))],
  ['exp(x - 1e6 - 900*t)*exp(900*t)*y', ([x, y]) => Math.exp(x - 1e6) * y],
])('%s neither overflows nor cancels in a box far from the origin', (formula, expected) => {
  const { difference, largest } = mismatch(
    sourceOf(formula, { x: [1e6, 1e6 + 2], y: [1e6, 1e6 + 2] }),
    expected,
  );
  expect(difference).toBeLessThan(1e-9 * largest);
});

test('a small, faint blob far from a large one is kept, though neither is separable', () => {
  const large = 'exp(-(x + y)^2 - 2*(x - y)^2 - (z - x)^2)';
  const small = '1e-4*exp(-4000*((x - 7 + y - 7)^2 + 2*(x - y)^2 + (z + 7 + x - 7)^2))';
  const box = [-8.3, 8.1];
  const prepared = prepare({
    domain: { x: box, y: box, z: box, n: 2048 },
    equation: { initial: `cos(z/9)*(${large} + ${small})` },
    truncation: { tolerance: 1e-9 },
  });
  const { solution } = startOf(prepared);
  const [x, y, z] = [7, 7, -7].map((centre, mode) =>
    solution.axes[mode].points.find((point) => point > centre),
  );
  const expected =
    1e-4 * Math.cos(z / 9) * Math.exp(-4000 * ((x + y - 14) ** 2 + 2 * (x - y) ** 2 + (z + x) ** 2));
  expect(expected).toBeGreaterThan(1e-5);
  expect(solution.at(x, y, z) / expected).toBeCloseTo(1, 2);
});

test('data that is not of low rank is refused with those words', () => {
  const prepared = prepare({ domain: { z: undefined, n: 600 }, equation: { initial: 'sin(3000*x*y)' } });
  expect(failureOf(() => startOf(prepared)).message).toMatch(/initial state is not of low rank/);
});

test('multiplying out is bounded', () => {
  const many = (term, sign) => Array.from({ length: 300 }, (_, k) => term(k + 1)).join(sign);
  const product = many((k) => `(1 + sin(x + y + ${k}*z)/300)`, '*');
  const scaled = `(${many((k) => `sin(${k}*x)*y`, '+')})*(${many((k) => `sin(${k}*t)`, '+')})`;
  for (const formula of [product, scaled]) expect([sourceOf(formula).source].flat().length).toBeLessThan(600);
});
