import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chartAxis } from '../src/index.js';

const read = (text) => Number(text.replaceAll('−', '-'));

test('each tick stands where its text says, in any units', () => {
  const ranges = fc.record({
    low: fc.integer({ min: -999, max: 999 }),
    span: fc.integer({ min: 1, max: 999 }),
    unit: fc.integer({ min: -200, max: 200 }).map((exponent) => 10 ** exponent),
    vertical: fc.boolean(),
  });
  fc.assert(
    fc.property(ranges, ({ low, span, unit, vertical }) => {
      const { ticks, at } = chartAxis([[low * unit, (low + span) * unit]], { pixels: 300, vertical });
      expect(ticks.length).toBeGreaterThan(1);
      expect([at(low * unit), at((low + span) * unit)]).toEqual([0, 1]);
      for (const tick of ticks) expect(tick.at).toBeCloseTo((read(tick.text) / unit - low) / span, 8);
    }),
  );
});

test('a logarithmic axis has plain powers, and no place for zero', () => {
  const { ticks, at } = chartAxis([[1e-12, 0], [1e-4]], { log: true, pixels: 200, vertical: true });
  expect(ticks).toContainEqual({ at: 0.5, text: '1e−8' });
  expect(Number.isFinite(at(0))).toBe(false);
});

test('a narrow range far from zero moves its offset into the label', () => {
  const { label, ticks } = chartAxis([[1e9, 1e9 + 1]], { label: 'x', pixels: 200 });
  expect(label).toBe('x − 1000000000');
  expect(ticks.at(-1)).toEqual({ at: 1, text: '1' });
});

test('bad options are refused', () => {
  expect(() => chartAxis([[0, 1]], { pixels: 0 })).toThrow(/length is 0/);
  expect(() => chartAxis([[0, 1]], { pixels: 100, padding: -1 })).toThrow(/padding/);
  expect(() => chartAxis([[0, 1]], { pixels: 100, logarithmic: true })).toThrow(/Unknown option/);
});
