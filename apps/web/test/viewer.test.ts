import { readSnapshot } from '@rail/io';
import { beforeAll, describe, expect, test } from 'vitest';
import { Reporter } from '../src/solver/reporter.js';
import { openSnapshots } from '../src/viewer/snapshots.js';
import { Store } from '../src/viewer/store.js';

const RESOLUTION = 41;

function storeOf(domain, initial, rest = '') {
  const text = `[domain]\n${domain}\n[equation]\ninitial = "${initial}"\n[time]\nend = 1\n${rest}`;
  const reporter = new Reporter({ name: 'p.toml', text }, new Map());
  const store = new Store();
  const { grids, progress } = reporter.start();
  store.addRun(0, grids);
  store.keep([0, 0], progress.solutions);
  return store;
}

const draw = (store, request) =>
  store.draw({ frames: [[0, 0]], resolution: RESOLUTION, zoom: 1, scales: 'shared', ...request }).pictures[0];

/** The largest difference between a function and any value that a picture holds. */
function largestError({ box, focus, value, cuts, volume }, exact) {
  const at = ([from, to], i, count) => (count > 1 ? from + ((to - from) * i) / (count - 1) : from);
  const errors = [value - exact(...focus)];
  for (const { modes, values } of cuts) {
    values.forEach((each, index) => {
      const place = [...focus];
      modes.forEach(
        (mode, k) =>
          (place[mode] = at(box.ranges[mode], Math.floor(index / RESOLUTION ** k) % RESOLUTION, RESOLUTION)),
      );
      errors.push(each - exact(...place));
    });
  }
  const [a, b] = volume.shape;
  for (let index = 0; index < volume.values.length; index += 97) {
    const indices = [index % a, Math.floor(index / a) % b, Math.floor(index / (a * b))];
    errors.push(
      volume.values[index] -
        exact(...indices.map((i, mode) => at(volume.ranges[mode], i, volume.shape[mode]))),
    );
  }
  return Math.max(...errors.map(Math.abs));
}

const BOX = 'x = [0, "2*pi"]\ny = [0, "pi"]\nz = ["-pi", "pi"]';
const FORMULA = 'sin(x)*cos(2*y) + cos(3*x)*sin(2*y)*sin(z + 1)';
const exact = (x, y, z) =>
  Math.sin(x) * Math.cos(2 * y) + Math.cos(3 * x) * Math.sin(2 * y) * Math.sin(z + 1);
const walls = (grid) => `[boundary]\nx = { lower = "neumann", upper = "neumann", grid = "${grid}" }`;

describe('the views hold the solution between the grid points, up to the edges of the box', () => {
  test.each([
    ['a coarse periodic grid', '[8, 5, 4]', '', 1e-12],
    ['a fine periodic grid', '[2048, 300, 4]', '', 1e-11],
    ['Legendre points', '[40, 5, 4]', walls('legendre'), 1e-11],
    ['many Legendre points', '[300, 5, 4]', walls('legendre'), 1e-8],
    ['even points between walls', '[200, 5, 4]', walls('fd4'), 1e-7],
  ])('on %s', (_, n, boundary, bound) => {
    const store = storeOf(`${BOX}\nn = ${n}`, FORMULA, boundary);
    for (const zoom of [1, 8]) {
      const picture = draw(store, { focus: [1, 2, 3], zoom });
      expect(picture.cuts.map(({ modes }) => modes.join(''))).toEqual(['01', '02', '12']);
      expect(picture.focus).toEqual([1, 2, 3]);
      expect(picture.box.ranges[1][1] - picture.box.ranges[1][0]).toBeCloseTo(Math.PI / zoom, 12);
      expect(largestError(picture, exact)).toBeLessThan(bound);
    }
  });

  test('in two dimensions and in one', () => {
    const plane = draw(storeOf('x = [0, "2*pi"]\nz = [0, "pi"]\nn = 8', 'sin(x)*cos(2*z)'), {
      focus: [1, 0, 2],
    });
    expect(plane.cuts.map(({ modes }) => modes.join(''))).toEqual(['02', '0', '2']);
    expect(largestError(plane, (x, y, z) => Math.sin(x) * Math.cos(2 * z))).toBeLessThan(1e-12);
    const line = draw(storeOf('y = [0, "2*pi"]\nn = 8', 'sin(y)'));
    expect(line.cuts.map(({ modes }) => modes.join(''))).toEqual(['1']);
    expect(largestError(line, (x, y) => Math.sin(y))).toBeLessThan(1e-12);
  });

  test.each([1e-20, 1e20])('in units of %s', (unit) => {
    const domain = `x = [0, "2*pi*${unit}"]\ny = [0, "2*pi"]\nz = [0, "2*pi/${unit}"]\nn = [300, 8, 8]`;
    const picture = draw(storeOf(domain, `${unit}*sin(x/${unit})*cos(y)*cos(z*${unit})`));
    const wave = (x, y, z) => unit * Math.sin(x / unit) * Math.cos(y) * Math.cos(z * unit);
    expect(largestError(picture, wave)).toBeLessThan(1e-11 * unit);
  });

  test('on an axis that is split at a kink, also from its snapshot', () => {
    const live = storeOf('x = [0, 1]\nn = 20', 'abs(x - 0.3)', walls('legendre'));
    const opened = new Store();
    openSnapshots(opened, [{ name: 'a.npz', bytes: live.snapshot([0, 0], 0) }]);
    for (const store of [live, opened]) {
      for (const x of [0.1, 0.299, 0.302, 0.9])
        expect(draw(store, { focus: [x, 0, 0] }).value).toBeCloseTo(Math.abs(x - 0.3), 12);
    }
  });

  test('from a saved snapshot', () => {
    const bytes = storeOf(`${BOX}\nn = [96, 64, 64]`, FORMULA, walls('legendre')).snapshot([0, 0], 0.5);
    expect(readSnapshot(bytes).time).toBe(0.5);
    const store = new Store();
    openSnapshots(store, [{ name: 'a.npz', bytes }]);
    expect(largestError(draw(store), exact)).toBeLessThan(1e-4);
    const other = { name: 'b.npz', bytes: storeOf(`${BOX}\nn = 8`, '1').snapshot([0, 0], 1) };
    expect(() => openSnapshots(store, [{ name: 'a.npz', bytes }, other])).toThrow(/b.npz is on another grid/);
  });
});

describe('a field on five axes', () => {
  const names = [...'abcde'];
  const text = `[domain]\n${names.map((name) => `${name} = [0, "2*pi"]`).join('\n')}\nn = 8
[fields.u]\nequation = "dt(u) = lap(u)"\ninitial = "3 + sin(a)*cos(d) + cos(2*b)*sin(c + e) + sin(d)"\n[time]\nend = 1`;
  const u = (a, b, c, d, e) =>
    3 + Math.sin(a) * Math.cos(d) + Math.cos(2 * b) * Math.sin(c + e) + Math.sin(d);
  const store = new Store();
  beforeAll(() => {
    const { grids, progress } = new Reporter({ name: 'p.toml', text }, new Map()).start();
    store.addRun(0, grids);
    store.keep([0, 0], progress.solutions);
  });

  test('is sliced between its points, with the axes in the order asked for', () => {
    const at = { a: 0, b: 0.3, c: 0, d: 0, e: 1.1 };
    const picture = draw(store, {
      projection: { kept: ['d', 'a', 'c'], isSlice: true, at },
      focus: [1, 2, 3],
    });
    expect(picture.box.hidden.fixed).toEqual({ b: 0.3, e: 1.1 });
    expect(largestError(picture, (d, a, c) => u(a, 0.3, c, d, 1.1))).toBeLessThan(1e-10);
  });

  test('is integrated over the axes that are not drawn, also from its snapshot', () => {
    const projection = { kept: ['a', 'd'], isSlice: false };
    const marginal = (a, d) => (2 * Math.PI) ** 3 * (3 + Math.sin(a) * Math.cos(d) + Math.sin(d));
    expect(largestError(draw(store, { projection }), marginal)).toBeLessThan(1e-8);
    const opened = new Store();
    const { frames } = openSnapshots(opened, [{ name: 'a.npz', bytes: store.snapshot([0, 0], 0) }]);
    expect(frames[0].fields[0].mass / (2 * Math.PI) ** 5).toBeCloseTo(3, 10);
    const point = (2.5 * Math.PI) / 4;
    expect(draw(opened, { projection, focus: [point, point, 0] }).value).toBeCloseTo(
      marginal(point, point),
      8,
    );
  });

  test("falls back to a marginal on its own axes, if another problem's are asked for", () => {
    const { box } = draw(store, { projection: { kept: ['x', 'a'], isSlice: false } });
    expect(box.hidden.integrated).toHaveLength(3);
  });
});

test('the basis functions are the singular functions, also on uneven points', () => {
  const initial = '4*sin(x)*sin(2*y) + sin(2*x)*cos(2*y)';
  const [first, second, ...rest] = draw(storeOf(`${BOX}\nn = [40, 8, 4]`, initial, walls('legendre')))
    .basis[0];
  expect([first.strength, second.strength, rest]).toEqual([1, expect.closeTo(0.25, 10), []]);
  [first, second].forEach(({ values }, k) =>
    values.forEach((value, i) =>
      expect(value).toBeCloseTo(Math.SQRT2 * Math.sin(((k + 1) * 2 * Math.PI * i) / 40), 9),
    ),
  );
});

test('the slices start through the centre, unless they would miss what there is to see', () => {
  const cube = 'x = [-4, 4]\ny = [-4, 4]\nz = [-4, 4]\nn = 128';
  expect(draw(storeOf(cube, 'exp(-(x - 0.3)^2 - y^2 - z^2)')).focus).toEqual([0, 0, 0]);
  const { focus, volume } = draw(storeOf(cube, '-exp(-20*((x - 2)^2 + (y + 1)^2 + (z - 3)^2))'));
  expect(focus).toEqual([2, -1, 3].map((place) => expect.closeTo(place, 1)));
  expect(volume.ranges[0][1] - volume.ranges[0][0]).toBeLessThan(2);
});

test('the colours diverge for signed data, and a constant has one colour', () => {
  const scaleOf = (initial) => draw(storeOf(`${BOX}\nn = 12`, initial)).scale;
  expect(['sin(x)', '2 + sin(x)'].map((initial) => scaleOf(initial).map)).toEqual([
    'diverging',
    'sequential',
  ]);
  for (const constant of ['0', '3.7']) {
    const { data } = draw(storeOf(`${BOX}\nn = 12`, constant)).cuts[0].pixels;
    expect(new Set(new Uint32Array(data.buffer)).size).toBe(1);
  }
});
