import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytes, printable, scientific, short, within } from '../src/format.js';

const read = (text) => Number(text.replaceAll('−', '-'));

test('a coordinate is shown to a thousandth of its range, in any units and however far from zero', () => {
  const cases = fc.tuple(
    fc.integer({ min: -30, max: 30 }),
    fc.integer({ min: -1e9, max: 1e9 }),
    fc.nat(9999),
  );
  fc.assert(
    fc.property(cases, fc.boolean(), ([exponent, offset, part], isFar) => {
      const unit = 10 ** exponent;
      const from = (isFar ? offset : -0.5) * unit;
      const value = from + (part / 9999) * unit;
      expect(Math.abs(read(within(value, [from, from + unit])) - value)).toBeLessThanOrEqual(1.001e-3 * unit);
    }),
  );
});

test('numbers and sizes are short', () => {
  expect([0, 1234.5678, -1e-6, 2.5e7].map((value) => short(value))).toEqual(['0', '1235', '−1e−6', '2.5e7']);
  expect([0, 1.354, 1e-10].map((value) => scientific(value))).toEqual(['0', '1.35', '1.00e−10']);
  expect([999, 999_999, 8 * 2048 ** 3, 2 ** 63].map(bytes).join()).toBe(
    '999 B,1 MB,68.7 GB,9.22 EB'.replaceAll(' ', '\u00a0'),
  );
});

test('a name cannot reorder itself', () => {
  expect(printable('a\u202elmot.exe\n')).toBe('a\\u202elmot.exe\\u000a');
});
