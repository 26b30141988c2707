import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  adaptStepSize,
  ark436,
  cflStepSize,
  imex222,
  rungeKutta,
  sbdfWeights,
  SchemeError,
  schemeNamed,
  schemes,
} from '../src/index.js';

/** One step of u′ = (λ + μ)·u from 1, with λ implicit. */
function amplification({ implicit, explicit }, lambda, mu) {
  const stages = [];
  const advanced = (a, b) => stages.reduce((sum, stage, j) => sum + (lambda * a[j] + mu * b[j]) * stage, 1);
  implicit.a.forEach((row, k) => stages.push(advanced(row, explicit.a[k]) / (1 - lambda * row[k])));
  return advanced(implicit.b, explicit.b);
}

test.each(schemes.filter((scheme) => scheme.kind === 'runge-kutta'))(
  '$name has its order, and damps stiff modes',
  (scheme) => {
    const defect = (h) => Math.abs(amplification(scheme, -h, 2 * h) - Math.exp(h));
    expect(Math.log2(defect(0.02) / defect(0.01))).toBeCloseTo(scheme.order + 1, 0.7);
    expect(Math.abs(amplification(scheme, -1e7, 0))).toBeLessThan(1e-5);
  },
);

test('a change to any one coefficient of a pair fails its order conditions', () => {
  const { implicit, explicit } = ark436;
  for (const part of ['implicit', 'explicit']) {
    for (let k = 1; k < 6; k++) {
      for (let j = 0; j < k; j++) {
        const { a, b } = ark436[part];
        const changed = { a: a.with(k, a[k].with(j, a[k][j] + 1e-5)), b };
        const tables = {
          implicit: { a: implicit.a, b: implicit.b },
          explicit: { a: explicit.a, b: explicit.b },
        };
        expect(() => rungeKutta({ order: 4, ...tables, [part]: changed })).toThrow(
          /misses a condition of order/,
        );
      }
    }
  }
});

test('two second-order tables that do not couple make a first-order pair', () => {
  const implicit = { a: [[], [0.5, 0.5]], b: [0.5, 0.5] };
  expect(rungeKutta({ implicit, explicit: { a: [[], [0.5]], b: [0, 1] } }).order).toBe(1);
  expect(rungeKutta({ implicit, explicit: { a: [[], [1]], b: [0.5, 0.5] } }).order).toBe(2);
});

test.each([
  [
    {
      implicit: {
        a: [
          [0, 1],
          [0, 1],
        ],
        b: [0, 1],
      },
    },
    /zero right of the diagonal/,
  ],
  [{ explicit: { a: [[1], [1]], b: [1, 0] } }, /zero from the diagonal/],
  [{ implicit: { a: [[], [0, -1]], b: [0, 1] } }, /negative diagonal/],
  [{ implicit: { a: [[], [0, NaN]], b: [0, 1] } }, /finite numbers/],
  [{ implicit: { a: [[1]], b: [1] } }, /1 stages and the explicit one 2/],
  [{ implicit: { a: [[], [0, 1]], b: [0, 1], embedded: [1, 0] } }, /both tables/],
  [{ stages: 2 }, /Unknown key "stages"/],
])('a malformed table is refused (%#)', (change, message) => {
  const euler = { implicit: { a: [[], [0, 1]], b: [0, 1] }, explicit: { a: [[], [1]], b: [1, 0] } };
  expect(() => rungeKutta({ ...euler, ...change })).toThrow(SchemeError);
  expect(() => rungeKutta({ ...euler, ...change })).toThrow(message);
});

test('SBDF weights integrate polynomials of their order exactly, for any steps', () => {
  fc.assert(
    fc.property(
      fc.array(fc.double({ min: 0.2, max: 2, noNaN: true }), { minLength: 1, maxLength: 3 }),
      (sizes) => {
        let age = 0;
        const ages = sizes.map((size) => (age += size));
        const { solutions, explicit, implicit } = sbdfWeights(ages);
        const degree = ages.length;
        const past = ages.reduce((sum, each, j) => sum + solutions[j] * (1 - each) ** degree, 0);
        const slopes = ages.reduce(
          (sum, each, j) => sum + explicit[j] * degree * (1 - each) ** (degree - 1),
          0,
        );
        expect(past + slopes).toBeCloseTo(1, 10);
        expect(past + implicit * degree).toBeCloseTo(1, 10);
      },
    ),
  );
});

test('schemes are found by name, in capitals too', () => {
  expect(schemeNamed('IMEX222')).toBe(imex222);
  expect(() => schemeNamed('rk4')).toThrow(/Unknown scheme "rk4"; use imex111/);
});

test('step-size rules', () => {
  expect(cflStepSize(0.5, [2, -1], [0.1, 0.2])).toBeCloseTo(0.02, 15);
  expect(cflStepSize(0.5, [0], [0.1])).toBe(Infinity);
  expect(() => cflStepSize(-1, [1], [1])).toThrow(/cfl is -1/);
  expect(adaptStepSize(1, 16, 3)).toBeCloseTo(0.45, 15);
  expect([0, Infinity, NaN].map((ratio) => adaptStepSize(1, ratio, 3))).toEqual([4, 0.2, 0.2]);
});
