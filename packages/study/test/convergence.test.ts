import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { observedOrder, orderOfValues } from '../src/convergence/orders.js';
import { converge, formatConvergence } from '../src/index.js';
import { exactWave, VARIANCE, wave } from './models.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });

describe('observedOrder', () => {
  it('recovers the power, also against a reference with an error of its own', () => {
    fc.assert(
      fc.property(
        between(0.3, 8),
        between(1.2, 5),
        between(1.5, 5),
        fc.boolean(),
        (p, ratio, finer, isExact) => {
          const reference = isExact ? 0 : 0.01 / finer;
          const sample = (size) => ({ size, error: 7 * (size ** p - reference ** p) });
          expect(observedOrder(sample(0.01 * ratio), sample(0.01), reference)).toBeCloseTo(p, 6);
        },
      ),
    );
  });

  it('gives none for a zero error or equal steps', () => {
    expect(observedOrder({ size: 2, error: 1 }, { size: 1, error: 0 })).toBeNull();
    expect(observedOrder({ size: 1, error: 2 }, { size: 1, error: 1 })).toBeNull();
  });
});

describe('orderOfValues', () => {
  it('recovers the power from three uneven levels', () => {
    fc.assert(
      fc.property(
        between(0.5, 5),
        between(1.3, 4),
        between(1.3, 4),
        fc.constantFrom(-3, 3),
        (p, first, second, c) => {
          const at = (size) => ({ size, value: 5 + c * size ** p });
          expect(orderOfValues(at(0.1 * first * second), at(0.1 * second), at(0.1))).toBeCloseTo(p, 6);
        },
      ),
    );
  });

  it.each([[[1, 2, 1.5]], [[1, 1, 1]], [[1, 1 + 4e-16, 1 + 6e-16]]])(
    'gives none for the values %j',
    (values) => {
      expect(orderOfValues(...values.map((value, i) => ({ size: 2 ** -i, value })))).toBeNull();
    },
  );
});

describe('converge', () => {
  it("finds the scheme's order in the errors and in each output", async () => {
    const model = wave({ outputs: 'probe = "u(x = 2.5, y = 0)"\nnever = "when(t > 9)"' });
    const table = await converge(
      model,
      { scheme: 'imex222' },
      { levels: [40, 60, 120].map((steps) => ({ steps })) },
    );
    const [, middle, fine] = table.levels;
    expect(table).toMatchObject({ reference: 'exact', refine: 'time', floor: null });
    expect(fine.order.l2).toBeCloseTo(2, 1);
    expect(fine.outputs).toEqual({
      probe: {
        value: expect.closeTo(exactWave(2.5, 0, 2), 4),
        difference: fine.outputs.probe.value - middle.outputs.probe.value,
        order: expect.closeTo(2, 1),
      },
      never: { value: null, difference: null, order: null },
    });
    expect(formatConvergence(table)).toMatch(
      /probe +difference +order\n(.*\n){2}12x8x1 +120 +2\.176\d+ +\S+ +(1\.9|2\.0)\d\n/,
    );
  });

  it('measures each level at its own stop time', async () => {
    const table = await converge(
      wave({ time: `steps = 40\nstop = "${VARIANCE} <= pi^2/2"` }),
      {},
      { levels: 2 },
    );
    for (const { time } of table.levels) expect(time).toBeCloseTo(Math.LN2, 3);
    expect(formatConvergence(table)).toContain("at each run's stop time");
  });

  it.each([
    [{ levels: 1 }, /from 2 to/],
    [{ levels: [] }, /from 2 to/],
    [{ refine: 'space' }, /"time" or "n"/],
    [{ levels: [{ steps: 8 }, { steps: 4 }] }, /coarse to fine/],
    [{ levels: [{ steps: 8 }, { dt: 0.01 }] }, /one step rule/],
  ])('refuses %j', (options, message) => expect(converge(wave(), {}, options)).rejects.toThrow(message));
});
