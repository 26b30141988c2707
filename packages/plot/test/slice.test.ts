import { rgb } from 'd3-color';
import { interpolateViridis } from 'd3-scale-chromatic';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { colorScale, sliceFigure, slicePixels, slicePng } from '../src/index.js';
import { marksOf, MARKUP, parseSvg, textsOf, ticksOf } from './svg.js';

const sampled = (x, y, u) => ({ x, y, values: y.flatMap((up) => x.map((across) => u(across, up))) });
const colorAt = ({ data, width }, column, row) => [
  ...data.subarray(4 * (column + row * width)).subarray(0, 3),
];
const [DARKEST, LIGHTEST] = [
  [0x44, 0x01, 0x54],
  [0xfd, 0xe7, 0x25],
];

test.each([
  [[-1, 3], { map: 'diverging', min: -3, max: 3 }],
  [[-1e-7, 1, NaN], { map: 'sequential', min: -1e-7, max: 1 }],
  [[-3, -1], { map: 'sequential', min: -3, max: -1 }],
  [[2, 2], { map: 'sequential', min: 0, max: 2 }],
  [[-2], { map: 'sequential', min: -2, max: 0 }],
  [[0], { map: 'sequential', min: 0, max: 1 }],
])('the scale for %j', (values, scale) => expect(colorScale(values)).toEqual(scale));

test('on an uneven grid, each pixel has the colour of the value at its place', () => {
  const u = (x, y) => (x + 2 * y + x * y) / 4;
  const pixels = slicePixels(sampled([0, 0.01, 0.1, 1], [0, 0.8, 1], u), { width: 13, height: 7 });
  for (let row = 0; row < 7; row++) {
    for (let column = 0; column < 13; column++) {
      const { r, g, b } = rgb(interpolateViridis(u((column + 0.5) / 13, 1 - (row + 0.5) / 7)));
      // Neighbouring entries of viridis differ by up to three.
      colorAt(pixels, column, row).forEach((value, i) =>
        expect(Math.abs(value - [r, g, b][i])).toBeLessThanOrEqual(3),
      );
    }
  }
});

test('without smoothing, a pixel shows its nearest point, and NaN is grey', () => {
  const pixels = slicePixels(
    { x: [0, 1, 4], y: [0], values: [0, 1, NaN] },
    { width: 8, height: 1, smooth: false },
  );
  const expected = [DARKEST, ...Array(4).fill(LIGHTEST), ...Array(3).fill([128, 128, 128])];
  expect(expected.map((_, column) => colorAt(pixels, column, 0))).toEqual(expected);
});

test('signed data is blue below zero, neutral at zero and red above', () => {
  const pixels = slicePixels(
    { x: [0, 1, 2], y: [0], values: [-1, 0, 2] },
    { width: 3, height: 1, smooth: false },
  );
  const [negative, zero, positive] = [0, 1, 2]
    .map((column) => colorAt(pixels, column, 0))
    .map(([r, , b]) => r - b);
  expect([negative < -50, Math.abs(zero) < 6, positive > 50]).toEqual([true, true, true]);
});

test('for any values, another decoder finds the same pixels in the PNG, and the figure is sound', () => {
  const axis = fc
    .uniqueArray(fc.integer({ min: -99, max: 99 }), { minLength: 1, maxLength: 3 })
    .map((points) => points.sort((a, b) => a - b));
  fc.assert(
    fc.property(axis, axis, fc.array(fc.double(), { minLength: 9 }), (x, y, values) => {
      const slice = { x, y, values: values.slice(0, x.length * y.length) };
      const size = { width: 9, height: 5 };
      expect([...PNG.sync.read(Buffer.from(slicePng(slice, size))).data]).toEqual([
        ...slicePixels(slice, size).data,
      ]);
      const drawn = sliceFigure(slice, { height: 160 }).replace(/base64,[^"]*/g, '');
      expect(drawn).not.toMatch(/NaN|Infinity|undefined/);
      expect(parseSvg(drawn)[0].tag).toBe('svg');
    }),
    { numRuns: 60 },
  );
});

test("a figure's image fills its axes at one scale, and its bar runs upward", () => {
  const slice = { ...sampled([0, 1, 4], [-1, 1], (x) => x), xLabel: 'y', yLabel: 'z' };
  const svg = sliceFigure(slice, { title: MARKUP, width: 600 });
  const [picture, bar] = parseSvg(svg).filter(({ tag }) => tag === 'image');
  const x = ticksOf(svg, 'x');
  expect([x[0], x.at(-1)]).toMatchObject([
    { value: 0, pixel: +picture.x },
    { value: 4, pixel: +picture.x + +picture.width },
  ]);
  expect(picture.width / picture.height).toBeCloseTo(2, 1);
  const ramp = PNG.sync.read(Buffer.from(bar.href.split(',')[1], 'base64'));
  expect([colorAt(ramp, 0, 0), colorAt(ramp, 0, ramp.height - 1)]).toEqual([LIGHTEST, DARKEST]);
  expect(ticksOf(svg, 'y').at(-1)).toMatchObject({ value: 4, pixel: +bar.y });
  expect(textsOf(svg)).toEqual(expect.arrayContaining([MARKUP, 'y', 'z', 'u']));
});

test('a slice one point wide becomes a line chart along the other axis', () => {
  const svg = sliceFigure({ x: [5], y: [0, 1, 2], values: [1, 4, 2], yLabel: 'z' });
  expect(marksOf(svg, 'line')).toHaveLength(1);
  expect(textsOf(svg).slice(-2)).toEqual(['z', 'u']);
});

test('the default picture has the shape of the slice', () => {
  const slice = sampled([0, 2], [0, 1], (x) => x);
  expect(slicePixels(slice)).toMatchObject({ width: 512, height: 256 });
  expect(slicePixels(slice, { height: 10 })).toMatchObject({ width: 20, height: 10 });
});

test.each([
  [{ x: [1, 0] }, {}, /x must be.*increase/],
  [{ values: [1] }, {}, /needs 2 values/],
  [{}, { scale: { map: 'sequential', min: 1, max: 1 } }, /min below/],
  [{}, { scale: { map: 'jet', min: 0, max: 1 } }, /Unknown colour map/],
  [{}, { width: 1e5 }, /to 8192/],
])('refuses bad input, case %#', (change, options, message) => {
  expect(() => slicePng({ x: [0, 1], y: [0], values: [1, 2], ...change }, options)).toThrow(message);
});
