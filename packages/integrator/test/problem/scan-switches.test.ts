import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanSwitches } from '../../src/problem/scan-switches.js';

const between = (least, most) =>
  fc.integer({ min: 0, max: 1e6 }).map((k) => least + (k / 1e6) * (most - least));
const SMOOTH = [
  () => 0,
  () => 300.1,
  (t) => 300 + 1e-3 * t,
  (t) => t ** 5 / 1e5 - t,
  (t) => Math.exp(-t),
  (t) => Math.sin(2 * Math.PI * t),
  (t) => Math.sin(t) + 0.3 * Math.cos(3 * t),
  (t) => Math.exp(-((t - 4) ** 2)),
];
const backgrounds = fc.constantFrom(...SMOOTH);
const SEEDED = { seed: 1, numRuns: 200 };

test('smooth data gives nothing, for about 4000 samples', () => {
  for (const signal of SMOOTH) {
    let samples = 0;
    expect(scanSwitches((t) => (samples++, signal(t)), 0, 10)).toEqual([]);
    expect(samples).toBeLessThan(4500);
  }
});

test('a wave of any frequency gives nothing', () => {
  fc.assert(
    fc.property(between(0, 3), (decades) => {
      expect(scanSwitches((t) => Math.sin(10 ** decades * t), 0, 10)).toEqual([]);
    }),
    { ...SEEDED, numRuns: 50 },
  );
});

test('the ends of a pulse that a sample meets are found to the last bit', () => {
  fc.assert(
    fc.property(
      backgrounds,
      between(0.1, 8),
      between(-2.5, 0),
      between(-2, 2),
      (base, on, decades, height) => {
        const off = on + 10 ** decades;
        const times = scanSwitches((t) => base(t) + (on < t && t < off ? 10 ** height : 0), 0, 10);
        expect(times).toHaveLength(2);
        expect(Math.abs(times[0] - on)).toBeLessThanOrEqual(Number.EPSILON * on);
        expect(Math.abs(times[1] - off)).toBeLessThanOrEqual(Number.EPSILON * off);
      },
    ),
    SEEDED,
  );
});

test('jumps keep their short decimals, also at the ends', () => {
  expect(scanSwitches((t) => Number(5 < t && t < 6), 0, 10)).toEqual([5, 6]);
  expect(scanSwitches((t) => Number(t > 0), 0, 10)).toEqual([0]);
  expect(scanSwitches((t) => Number(t % 1 < 0.5), 0, 2)).toEqual([0.5, 1, 1.5, 2]);
  expect(scanSwitches((t) => Number(t % 1 < 0.1), 0, 100)).toHaveLength(200);
});

test('a smooth pulse is bracketed and subdivided', () => {
  fc.assert(
    fc.property(backgrounds, between(2, 8), between(-3, -1.3), (base, centre, decades) => {
      const width = 10 ** decades;
      const times = scanSwitches((t) => base(t) + Math.exp(-(((t - centre) / width) ** 2)), 0, 10);
      const offsets = times.map((t) => (t - centre) / width);
      expect(offsets.some((s) => s < -3.5 && s > -30)).toBe(true);
      expect(offsets.some((s) => s > 3.5 && s < 30)).toBe(true);
      expect(offsets.some((s) => Math.abs(s) < 2)).toBe(true);
      expect(times.length).toBeLessThan(40);
    }),
    SEEDED,
  );
});

test('a brief decay at the start is seen', () => {
  const times = scanSwitches((t) => Math.exp(-t / 1e-7), 0, 10);
  expect(times[0]).toBeLessThan(1e-6);
  expect(times.at(-1)).toBeGreaterThan(2e-6);
});

test('noise and missing values end the scan', () => {
  let samples = 0;
  scanSwitches((t) => (samples++, Math.sin(1e15 * t)), 0, 10);
  expect(samples).toBeLessThan(410_000);
  expect(scanSwitches(() => NaN, 0, 10)).toEqual([]);
});
