import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { evaluateNumber, ModelError } from '../src/index.js';
import { failureOf, prepare } from './files.js';
import { formulas } from './random-formulas.js';

describe('evaluateNumber', () => {
  test.each([
    ['-2^2', -4],
    ['-2**2', -4],
    ['2^3^2', 512],
    ['2^-1*4', 2],
    ['2*-3^2', -18],
    ['1 - 2 - 3', -4],
    ['8/4/2', 1],
    ['.5e1 + 1.', 6],
    ['1 < 2 < 3', 1],
    ['3 > 2 > 1', 1],
    ['1 < 3 < 2', 0],
    ['1 + 1 == 2 && !(1 > 2) || 0', 1],
    ['1 > 2 ? 3 : 4', 4],
    ['if(1 > 2, log(-1), 7)', 7],
    ['step(-1) + 10*step(0) + 100*heaviside(2)', 105],
    ['mod(-1, 3)', 2],
    ['max(1, 5, 2) + min(3, 4) + hypot(2, 3, 6)', 15],
    ['atan2(1, 0)', Math.PI / 2],
    ['ln(e) + pow(2, 3) + sinc(0) + sech(0)', 11],
    ['−3 × 2²', -12],
    ['2π', 2 * Math.PI],
    ['π²·10⁻³ ÷ 2', Math.PI ** 2 / 2000],
    ['√(4)\u00a0≥\n2', 1],
  ])('%s', (formula, value) => expect(evaluateNumber(formula)).toBeCloseTo(value, 13));

  test.each([
    [-2.5, -0.999593047982555, 1.999593047982555],
    [1e-5, 1.1283791670579e-5, 0.9999887162083294],
    [0.7, 0.6778011938374184, 0.32219880616258156],
    [1.4999, 0.9660932516622953, 0.03390674833770473],
    [1.5, 0.9661051464753108, 0.033894853524689274],
    [3, 0.9999779095030014, 2.2090496998585438e-5],
    [9, 1.0, 4.13703174651381e-37],
  ])("erf and erfc of %d are Python's", (x, erf, erfc) => {
    expect(evaluateNumber(`erf(${x})`) / erf).toBeCloseTo(1, 14);
    expect(evaluateNumber(`erfc(${x})`) / erfc).toBeCloseTo(1, 13);
  });

  test('takes parameters, which may hide e', () => {
    expect(evaluateNumber('e*µ', { e: 2, μ: 3 })).toBe(6);
  });

  test.each([
    ['2x', /operator is missing/],
    ['1/2π', /operator is missing/],
    ['(1)(2)', /operator is missing/],
    ['0,5', /decimal comma; write "0.5"/],
    ['sin(0,5)', /decimal comma/],
    ['max(0,5, 1)', /decimal comma/],
    ['sine(1)', /did you mean "sin"/],
    ['sin', /is a function/],
    ['sin(1, 2)', /one argument/],
    ['np.sin(1)', /np\.sin/],
    ['pi.', /Unexpected "\."/],
    ['(1 + 2', /never closed/],
    ['1 +', /missing at the end/],
    ['1 ? 2', /A : is missing/],
    ['5 % 2', /mod\(a, b\)/],
    ['', /empty/],
    ['x', /cannot depend on x/],
    ['1/0', /is Infinity/],
    ['sqrt(-1) > 0', /is NaN/],
    ['1 \x1b[31m', /\\u\{1b\}/],
    ['constructor', /Unknown symbol/],
    ['constructor("return 1")', /no quotes/],
    ['('.repeat(200) + '1' + ')'.repeat(200), /limit of 100 levels/],
    ['-'.repeat(20_000) + '1', /limit of 100 levels/],
    ['1' + '+1'.repeat(20_000), /limit of 1000 operations/],
    ['1'.repeat(50_001), /limit of 50000 characters/],
  ])('refuses case %#', (formula, message) => {
    const error = failureOf(() => evaluateNumber(formula));
    expect(error.kind).toBe('input');
    expect(error.message).toMatch(message);
  });

  test('agrees with JavaScript on random formulas', () => {
    fc.assert(
      fc.property(formulas, ({ text, at }) => {
        const expected = at([0.2, -0.7, 1.1, 0.4]);
        fc.pre(Math.abs(expected) < 1e100);
        const inParameters = text.replace(/\b[xyzt]\b/g, '$&0');
        expect(evaluateNumber(inParameters, { x0: 0.2, y0: -0.7, z0: 1.1, t0: 0.4 }) === expected).toBe(true);
      }),
      { numRuns: 500 },
    );
  });
});

test('any text as a formula gives a result or a located error', () => {
  const tokens = [
    ...'xyztu+-*/^()(),.?:<>!=[]"\' 0129eπ²−×√;&|$_\\',
    'sin(',
    'exp(',
    'if(',
    'max(',
    '**',
    '&&',
    'this',
    'null',
  ];
  const soup = fc.array(fc.constantFrom(...tokens), { maxLength: 14 }).map((parts) => parts.join(''));
  const damaged = fc
    .tuple(formulas, fc.nat(), fc.nat(2), fc.constantFrom('', ...tokens))
    .map(
      ([{ text }, at, cut, token]) =>
        text.slice(0, at % text.length) + token + text.slice((at % text.length) + cut),
    );
  const outcomes = { results: 0, errors: 0 };
  fc.assert(
    fc.property(fc.oneof(soup, damaged, fc.string({ unit: 'grapheme' })), (source) => {
      try {
        prepare({ domain: { n: 4 }, equation: { source } });
        outcomes.results++;
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        expect(error).toMatchObject({ key: 'equation.source', line: 8 });
        outcomes.errors++;
      }
    }),
    { numRuns: 1200 },
  );
  expect(Math.min(outcomes.results, outcomes.errors)).toBeGreaterThan(50);
});
