import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lineChart } from '../src/index.js';
import { thin } from '../src/thin.js';
import { marksOf, MARKUP, parseSvg, pixelOf, textsOf, ticksOf } from './svg.js';

const pathOf = ({ d }) => [...d.matchAll(/([-\d.]+),([-\d.]+)/g)].map(([, x, y]) => [+x, +y]);
const LOG = { x: { log: true }, y: { log: true } };

test('points lie where the tick labels say, at any magnitude', () => {
  const values = fc
    .tuple(
      fc.array(fc.integer({ min: 1, max: 999 }), { minLength: 3, maxLength: 3 }),
      fc.integer({ min: -25, max: 25 }),
    )
    .map(([digits, exponent]) => digits.map((value) => value * 10 ** exponent));
  fc.assert(
    fc.property(values, values, fc.boolean(), fc.constantFrom(1, -1), (x, sizes, log, sign) => {
      const y = sizes.map((size) => (log ? size : sign * size));
      const svg = lineChart([{ x, y, line: 'none' }], { x: { log }, y: { log } });
      const dots = marksOf(svg, 'dot');
      expect(dots).toHaveLength(3);
      for (const [axis, data] of Object.entries({ x, y })) {
        const ticks = ticksOf(svg, axis);
        const map = log ? Math.log : undefined;
        dots.forEach((dot, i) => expect(+dot[`c${axis}`]).toBeCloseTo(pixelOf(ticks, data[i], map), 1));
        for (const { value, pixel } of ticks) expect(pixel).toBeCloseTo(pixelOf(ticks, value, map), 1);
      }
    }),
  );
});

test('any numbers give well-formed SVG with distinct, short ticks', () => {
  const points = fc.array(fc.tuple(fc.double(), fc.double()), { maxLength: 4 });
  fc.assert(
    fc.property(points, fc.boolean(), fc.boolean(), (pairs, log, integer) => {
      const series = { x: pairs.map(([x]) => x), y: pairs.map(([, y]) => y) };
      const svg = lineChart([series], { x: { log }, y: { log, integer } });
      expect(svg).not.toMatch(/NaN|Infinity|undefined/);
      for (const axis of ['x', 'y']) {
        const labels = ticksOf(svg, axis).map(({ text }) => text);
        expect(labels.length).toBeGreaterThan(1);
        expect(new Set(labels).size).toBe(labels.length);
        for (const label of labels) expect(label.length).toBeLessThanOrEqual(17);
      }
    }),
    {
      numRuns: 200,
      examples: [
        [
          [
            [0, 0],
            [0, -0.001],
          ],
          false,
          true,
        ],
      ],
    },
  );
});

test('a change in the last digits shows as a difference from a stated number', () => {
  const series = { x: [0, 1], y: [1.5, 1.5 + 2 ** -50], markers: true };
  const svg = lineChart([series], { y: { label: 'mass' } });
  expect(textsOf(svg)).toContain('mass − 1.5');
  expect(+marksOf(svg, 'dot')[1].cy).toBeCloseTo(pixelOf(ticksOf(svg, 'y'), 2 ** -50), 1);
  expect(textsOf(lineChart([series], { y: { label: 'long '.repeat(50) } })).at(-1)).toMatch(/… − 1\.5$/);
});

test('a logarithmic axis breaks the line at what it cannot show, and says so', () => {
  const svg = lineChart([{ x: [0, 1, 2, 3, 4, 5, 6], y: [0, 1, 2, -1, 3, NaN, null] }], { y: { log: true } });
  expect(textsOf(svg).slice(-2)).toEqual(['Not shown: 2 values ≤ 0', 'Not shown: 2 values not finite']);
  expect(marksOf(svg, 'line').map((line) => pathOf(line).length)).toEqual([2]);
  expect(marksOf(svg, 'dot')).toHaveLength(1);
});

test('a series of zeros is drawn at zero, even if the axis was to be logarithmic', () => {
  const svg = lineChart([{ x: [0, 1], y: [0, 0] }], { y: { log: true, include: [1e-16] } });
  expect(pathOf(marksOf(svg, 'line')[0])[0][1]).toBeCloseTo(pixelOf(ticksOf(svg, 'y'), 0), 1);
});

test('ranks get whole ticks, and hold until the next step', () => {
  const svg = lineChart([{ x: [0, 1], y: [1, 2], line: 'step' }], { y: { integer: true, include: [0] } });
  expect(ticksOf(svg, 'y').map(({ value }) => value)).toEqual([0, 1, 2]);
  const [start, corner, end] = pathOf(marksOf(svg, 'line')[0]);
  expect(corner).toEqual([end[0], start[1]]);
});

test.each([2, -1])('a reference of slope %i is parallel to that power, and below it', (slope) => {
  const x = [0.1, 0.8];
  const svg = lineChart([{ x, y: x.map((h) => 3 * h ** slope) }], { ...LOG, slopes: [{ slope }] });
  const [data, reference] = marksOf(svg, 'line').map(pathOf);
  expect(reference[0][1] - data[0][1]).toBeGreaterThan(5);
  expect(reference[0][1] - data[0][1]).toBeCloseTo(reference[1][1] - data[1][1], 1);
});

test('100,000 points make a small file that keeps a lone spike', () => {
  const x = Float64Array.from({ length: 1e5 }, (_, i) => i);
  const svg = lineChart([{ x, y: x.map((i) => (i === 54321 ? 7 : Math.sin(i))) }]);
  expect(svg.length).toBeLessThan(40_000);
  const top = Math.min(...pathOf(marksOf(svg, 'line')[0]).map(([, y]) => y));
  expect(top).toBeCloseTo(pixelOf(ticksOf(svg, 'y'), 7), 1);
});

test('thinning is bounded and keeps the extremes, in any order of x', () => {
  const points = fc.array(fc.tuple(fc.nat(100), fc.option(fc.integer(), { nil: NaN })), {
    maxLength: 300,
    size: 'max',
  });
  fc.assert(
    fc.property(points, fc.boolean(), (pairs, isSorted) => {
      if (isSorted) pairs.sort(([a], [b]) => a - b);
      const [x, y] = [0, 1].map((part) => Float64Array.from(pairs, (pair) => pair[part]));
      const kept = thin(x, y, [0, 100], 4).flat();
      const extremes = (list) =>
        [0, 1].flatMap((part) => [Math.min, Math.max].map((pick) => pick(...list.map((pair) => pair[part]))));
      expect(extremes(kept)).toEqual(extremes(pairs.filter(([, value]) => !Number.isNaN(value))));
      expect(kept.length).toBeLessThanOrEqual(6 * 5);
    }),
  );
});

test('labels stay text, and the same chart gives the same file', () => {
  const draw = (label) =>
    lineChart([{ x: [1], y: [1], label }], {
      title: label,
      x: { label },
      y: { label },
      width: 900,
      height: 900,
    });
  expect(textsOf(draw(MARKUP)).filter((text) => text === MARKUP)).toHaveLength(4);
  expect(parseSvg(draw(MARKUP))[0]['aria-label']).toBe(MARKUP);
  expect(textsOf(draw('a\0\ud800'))).toContain('a\ufffd\ufffd');
  expect(draw('u')).toBe(draw('u'));
});

test.each([
  [[{ x: [1], y: [] }], {}, /one length/],
  [[{ x: [1], y: [1], line: 'dash' }], {}, /Unknown line/],
  [[], { y: { logarithmic: true } }, /Unknown option/],
  [[], { slopes: [{ slope: 1 }] }, /logarithmic/],
  [[{ x: [1], y: [1] }], { ...LOG, slopes: [{ slope: 1, series: 3 }] }, /from 0 to 0/],
  [[], { width: NaN }, /width is NaN/],
])('refuses bad input, case %#', (series, options, message) => {
  expect(() => lineChart(series, options)).toThrow(expect.objectContaining({ kind: 'input' }));
  expect(() => lineChart(series, options)).toThrow(message);
});
