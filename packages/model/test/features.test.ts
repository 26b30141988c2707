import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findFeatures } from '../src/features/find-features.js';
import { compile } from '../src/formula/compile.js';
import { parseFormula } from '../src/formula/parse-formula.js';

const BOX = { x: [-1, 1], y: [-1, 1], z: [0, 1], t: [0, 10] };
const NOTHING = { jumps: [], kinks: [], peaks: [], unpinned: [] };
const SEEDED = { seed: 1, numRuns: 300 };

const parsed = (text) => parseFormula(text, () => ({}));
const featuresOf = (text, variable = 't', ranges = {}, narrow = undefined) =>
  findFeatures(parsed(text), variable, { ...BOX, ...ranges }, narrow);
const pointsOf = ({ peaks }) => peaks.flatMap(({ points }) => points);
const between = (least, most) => fc.nat(1e6).map((k) => least + (k / 1e6) * (most - least));

const centres = between(1, 9);
const widths = between(-8, -1.5).map((decades) => 10 ** decades);
/** Formulas around a feature, which stands for the #. */
const surroundings = fc
  .uniqueArray(
    fc.constantFrom(
      ...['300 + 1e-6*#', '(2 + cos(x))*#', '#*exp(-t/7) + sin(6*t)', 't^2 - #/(2 + y)', 'u*#'],
      ...['sin(#)', '#*(abs(x) < 1e-4)', 'if(y > 0, #, t)', '#*(t > 0.25)', '# + (mod(t, 3) < 1)'],
    ),
    { maxLength: 3 },
  )
  .map((layers) => (text) => layers.reduce((inner, layer) => layer.replace('#', `(${inner})`), text));

describe('switches', () => {
  test.each([
    ['3 < t < 3.1', [3, 3.1], []],
    ['t > 0.9', [0.9], []],
    ['t > 0', [0], []],
    ['t < 1e-30', [1e-30], []],
    ['step(t - 1) + sign(t - 2)', [1, 2], []],
    ['mod(t, 5) < 0.5', [0.5, 5, 5.5, 10], []],
    ['floor(t/4) + ceil(t/7) + round(t/6)', [0, 3, 4, 7, 8, 9], []],
    ['abs(mod(t, 8) - 4)', [], [4, 8]],
    ['min(t, 2) + max(t, 3)', [], [2, 3]],
    ['abs(abs(t - 5) - 1)', [], [4, 5, 6]],
    ['if(t < 1, t, 1)', [], [1]],
    ['if(t < 5, t > 2, t > 1)', [2], []],
    ['if(max(t - 4, 0), 1, 2)', [4], []],
    ['(t > 5)*abs(t - 2)', [5], []],
    ['sqrt((t - 1)^2)', [], [1]],
    ['2 < t < 4 && y < 0.5', [2, 4], []],
    ['(t - 2)*(2 + x) > 0', [2], []],
    ['t == 1', [], []],
    ['(t - 1)^2 > 0', [], []],
  ])('of %s', (text, jumps, kinks) => {
    expect(featuresOf(text)).toEqual({ ...NOTHING, jumps, kinks });
  });

  test('of a square wave are at the zeros of its sine', () => {
    const { jumps } = featuresOf('sin(70*t) > 0');
    expect(jumps).toHaveLength(Math.ceil(700 / Math.PI));
    jumps.forEach((time, k) => expect(time).toBeCloseTo((k * Math.PI) / 70, 13));
  });

  test.each(['t*t - 2*t + 1 > 0', 'sin(t) >= 1', 'cos(t) < 1', 'sin(t) < t'])('stay few for %s', (text) => {
    const { jumps, incomplete } = featuresOf(text);
    expect(incomplete).toBeUndefined();
    expect(jumps.length).toBeLessThan(20);
  });

  test('of any pulse in any formula are found to the last bit', () => {
    const pulses = fc.constantFrom(
      (c, w) => `${c - w} < t < ${c + w}`,
      (c, w) => `abs(t - ${c}) <= ${w}`,
      (c, w) => `if((t - ${c})^2 < ${w * w}, 1, 0)`,
      (c, w) => `(t >= ${c - w}) - (t >= ${c + w})`,
      (c, w) => `exp(-((t - ${c})/${w})^2) > exp(-1)`,
    );
    fc.assert(
      fc.property(pulses, centres, widths, surroundings, (pulse, centre, width, surround) => {
        const f = compile(parsed(pulse(centre, width)));
        const { jumps, kinks, incomplete } = featuresOf(surround(pulse(centre, width)));
        expect(incomplete).toBeUndefined();
        for (const edge of [centre - width, centre + width]) {
          const time = [...jumps, ...kinks].find((each) => Math.abs(each - edge) < 1e-14);
          const [before, after] = [-1, 1].map((side) => f(0, 0, 0, time * (1 + side * Number.EPSILON)));
          expect(Math.abs(after - before)).toBe(1);
        }
      }),
      SEEDED,
    );
  });
});

describe('peaks', () => {
  test.each([
    'sin(6.3*t)',
    'sin(1000*t)^2',
    'exp(-t/10)',
    'exp(sin(1e4*t))',
    't^5 - t',
    '1/(2 + sin(t))',
    'sqrt(t) + log(1 + t)',
    'exp(-(t - 5)^2)',
    'sin(x - t)*exp(-x*t/5)',
    'exp(-(x/1e-4)^2)*t',
    '(t < 2)*0*exp(-((t - 5)/1e-3)^2)',
  ])('%s has none', (text) => {
    expect(featuresOf(text)).toEqual(NOTHING);
  });

  // Each with the distance, in widths, beyond which less than 1e-7 of it is left.
  const shapes = fc.constantFrom(
    ['exp(-S^2)', 4],
    ['exp(-S*S/2)', 5.6],
    ['exp(-abs(S))', 16],
    ['exp(-S^8)', 1.4],
    ['2^(-S^2)', 4.8],
    ['sech(S)^2', 8.7],
    ['1/cosh(S)^2', 8.7],
    ['tanh(S)', 8],
    ['erf(S)', 3.7],
    ['tanh(S + 1) - tanh(S - 1)', 9],
    ['1/(1 + exp(-S))', 16],
    ['exp(-S^2 - x^2)', 4],
    ['exp(-S^2*(2 + x))', 4],
    ['exp(-(x - S)^2)', 5],
    ['tanh(x + S)', 9],
  );

  test('of any shape, place and width in any formula are bracketed and subdivided', () => {
    fc.assert(
      fc.property(shapes, centres, widths, surroundings, ([shape, foot], centre, width, surround) => {
        const features = featuresOf(surround(shape.replaceAll('S', `((t - ${centre})/${width})`)));
        const offsets = pointsOf(features).map((time) => (time - centre) / width);
        expect(features.incomplete).toBeUndefined();
        expect(offsets.some((s) => Math.abs(s) < 1.5)).toBe(true);
        expect(offsets.some((s) => s < -Math.min(foot, 0.5 / width) && s > -200)).toBe(true);
        expect(offsets.some((s) => s > Math.min(foot, 0.5 / width) && s < 200)).toBe(true);
        expect(offsets.length).toBeLessThan(40);
      }),
      SEEDED,
    );
  });

  test("Gauss's rule between the points gives a Lorentzian's mass", () => {
    fc.assert(
      fc.property(centres, widths, (centre, width) => {
        const text = `${width}/(${width * width} + (t - ${centre})^2)`;
        const f = compile(parsed(text));
        const times = [0, ...pointsOf(featuresOf(text)), 10];
        const mass = times.slice(1).reduce((sum, to, k) => {
          const [middle, half] = [(times[k] + to) / 2, (to - times[k]) / 2];
          const at = (s) => f(0, 0, 0, middle + s * half * Math.sqrt(0.6));
          return sum + (half * (5 * at(-1) + 8 * at(0) + 5 * at(1))) / 9;
        }, 0);
        expect(mass).toBeCloseTo(Math.atan(centre / width) + Math.atan((10 - centre) / width), 1);
      }),
      { ...SEEDED, numRuns: 50 },
    );
  });

  test('have the width from 10% to 90%', () => {
    const [{ width, points }] = featuresOf('exp(-t/1e-4)').peaks;
    expect(width / 1e-4).toBeCloseTo(Math.log(9), 1);
    expect(points[0]).toBe(0);
    expect(points.at(-1)).toBeGreaterThan(27e-4);
  });

  test('do not depend on the amplitude', () => {
    const pulse = 'exp(-((t - 5)/1e-3)^2)';
    expect(featuresOf(`1e-200*${pulse}`)).toEqual(featuresOf(pulse));
  });

  test('start at the switch that masks them', () => {
    const features = featuresOf('(t > 5)*exp(-(t - 5)/1e-4)');
    expect(features.jumps).toEqual([5]);
    expect(features.peaks.map(({ points }) => points[0])).toEqual([5]);
  });

  test.each([
    ['sin(3.141592653589793*t)^200', 0.5],
    ['exp(-((mod(t, 1) - 0.3)/1e-6)^2)', 0.3],
    ['exp(1e6*(cos(6.283185307179586*(t - 0.3)) - 1))', 0.3],
    ['exp(-(x - 1e4*(mod(t, 1) - 0.3))^2)', 0.3],
    ['abs(x - 1e4*(mod(t, 1) - 0.3)) < 0.1', 0.3],
  ])('of the train %s come one for each pulse', (text, phase) => {
    const { peaks } = featuresOf(text);
    expect(peaks).toHaveLength(10);
    peaks.forEach(({ points }, k) => expect((points[0] + points.at(-1)) / 2).toBeCloseTo(k + phase, 2));
  });

  test('are narrow against the given length, along an axis of any name', () => {
    const along = (narrow) => featuresOf('exp(-((r - 1)/0.01)^2)', 'r', { r: [0, 2] }, narrow).peaks;
    expect(along(0.02)).toHaveLength(1);
    expect(along(0.01)).toHaveLength(0);
  });
});

describe('features that move or are curved', () => {
  test('a disc has its extent', () => {
    const { jumps, unpinned } = featuresOf('x^2 + y^2 < 0.09', 'x');
    expect(jumps).toEqual([]);
    expect(unpinned).toMatchObject([{ kind: 'jump', variables: ['y'] }]);
    unpinned[0].extent.forEach((end) => expect(Math.abs(end)).toBeCloseTo(0.3, 14));
  });

  test('a fixed time pins a moving layer', () => {
    const text = 'abs(x - t/8) < 0.25';
    expect(featuresOf(text, 'x').unpinned).toContainEqual(expect.objectContaining({ kind: 'jump' }));
    expect(featuresOf(text, 'x', { t: [4, 4] })).toEqual({ ...NOTHING, jumps: [0.25, 0.75] });
  });

  test('a spot that stays in the box forces no times', () => {
    const features = featuresOf('exp(-((x + 0.5 - t/10)^2 + y^2)/1e-4)');
    expect(features.peaks).toEqual([]);
    expect(features.unpinned).toMatchObject([{ kind: 'peak', extent: [0, 10] }]);
  });

  test('a narrow spot of any place and width is enclosed closely', () => {
    const spots = fc.constantFrom(
      'exp(-R)',
      '1 + 10*exp(-R/2)',
      'max(1, 100*exp(-R))',
      'R < 1',
      'tanh(sqrt(R) - 1)',
    );
    const places = between(-0.6, 0.6);
    fc.assert(
      fc.property(spots, places, places, widths, (spot, x, y, width) => {
        const text = spot.replace('R', `(((x - ${x})^2 + (y - ${y})^2 + (z - 0.5)^2)/${width * width})`);
        const { unpinned, incomplete } = featuresOf(text, 'x');
        const offsets = unpinned.flatMap(({ extent }) => extent.map((end) => (end - x) / width));
        expect(incomplete).toBeUndefined();
        expect(Math.min(...offsets)).toBeLessThan(-0.999);
        expect(Math.max(...offsets)).toBeGreaterThan(0.999);
        expect(Math.max(...offsets.map(Math.abs))).toBeLessThan(20);
      }),
      { ...SEEDED, numRuns: 100 },
    );
  });

  test('a tilted spot is found, although its bounds are wide', () => {
    const points = pointsOf(featuresOf('exp(-((x - 0.3)^2 + (x - 0.3)*y + y^2)/1e-8)', 'x'));
    expect(points.some((x) => Math.abs(x - 0.3) < 2e-4)).toBe(true);
  });

  test('a fast front has its visit bracketed', () => {
    const points = pointsOf(featuresOf('abs(x - 1000*(t - 5)) < 0.01'));
    expect(points[0]).toBeCloseTo(5 - 1.01e-3, 12);
    expect(points.at(-1)).toBeCloseTo(5 + 1.01e-3, 12);
  });
});

test('a list that is cut short says so', () => {
  expect(featuresOf('floor(1e7*t)').incomplete).toBe('too many');
  expect(featuresOf('sin(t)^2 + cos(t)^2 > 1').incomplete).toBe('undecided');
}, 30_000);
