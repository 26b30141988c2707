import { ComputationError, InputError } from '@rail/linalg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deltaOnAxis, fourierAxis, legendreAxis, projectOnAxis } from '../src/index.js';
import { coefficientOnAxis } from '../src/internal.js';
import { box, errorOf, evolve, foreign, GRIDS, largest, moment, WALLED } from './helpers.js';

const unit = { from: 0, to: 1, walls: 'no-flux' };
const place = fc.integer({ min: 0, max: 800 }).map((k) => k / 1000);
const width = fc.constantFrom(1e-6, 1e-3, 0.017, 0.19);
const anyAxis = fc
  .tuple(
    fc.constantFrom(...Object.values(GRIDS)),
    fc.integer({ min: 9, max: 50 }),
    fc.constantFrom(undefined, undefined, 'cylindrical', 'spherical'),
    fc.constantFrom([], [0.4]),
    fc.constantFrom((axis) => axis, foreign),
  )
  .map(([make, n, geometry, breaks, wrap]) => wrap(make({ ...unit, n, geometry, breaks })));

function volume({ geometry }, from, to) {
  if (!geometry) return to - from;
  return (
    Math.PI *
    (to - from) *
    (geometry === 'cylindrical' ? to + from : (4 * (to * to + to * from + from * from)) / 3)
  );
}

test('a top hat keeps its mass, and a coefficient also keeps its range', () => {
  fc.assert(
    fc.property(anyAxis, place, width, (axis, from, size) => {
      const breaks = [from, from + size];
      const mass = volume(axis, ...breaks);
      expect(moment(axis, projectOnAxis(axis, box(...breaks), breaks)) / mass).toBeCloseTo(1, 9);
      const values = coefficientOnAxis(axis, box(...breaks, 50, 0.1), breaks);
      expect(moment(axis, values)).toBeCloseTo(49.9 * mass + 0.1 * volume(axis, 0, 1), 10);
      expect(Math.min(...values)).toBeGreaterThanOrEqual(0.1);
      expect(Math.max(...values)).toBeLessThanOrEqual(50);
    }),
    { seed: 3, numRuns: 300 },
  );
});

test.each(Object.keys(GRIDS))('%s: a jump that no break names is found', (grid) => {
  const axis = GRIDS[grid]({ ...unit, n: 20 });
  for (const project of [projectOnAxis, coefficientOnAxis])
    expect(moment(axis, project(axis, box(0.2001, 0.777)))).toBeCloseTo(0.5769, 12);
});

test.each(Object.keys(WALLED))('%s: a narrow peak keeps its centre', (grid) => {
  const axis = WALLED[grid]({ ...unit, n: 31 });
  for (const centre of [0.3, 0.4123, 0.45]) {
    const values = projectOnAxis(axis, (x) => Math.exp(-(((x - centre) / 1e-4) ** 2)), [
      centre - 7e-4,
      centre + 7e-4,
    ]);
    expect(moment(axis, values) / 1e-4).toBeCloseTo(Math.sqrt(Math.PI), 11);
    expect(moment(axis, values, (x) => x) / moment(axis, values)).toBeCloseTo(centre, 11);
  }
});

test.each([1, 2, 16, 37])('on %i periodic points, a top hat gets its Fourier series', (n) => {
  const axis = fourierAxis({ from: 0, to: 1, n });
  const series = (x) => {
    let sum = 0.23;
    for (let k = 1; 2 * k <= n; k++) {
      const wave = (edge) => Math.sin(2 * Math.PI * k * (edge - x)) / (Math.PI * k);
      sum += (wave(0.34) - wave(0.11)) * (2 * k === n ? 0.5 : 1);
    }
    return sum;
  };
  expect(errorOf(axis, projectOnAxis(axis, box(0.11, 0.34), [0.11, 0.34]), series)).toBeLessThan(1e-10);
});

test('a smooth function agrees with its samples to the order of the grid', () => {
  const f = (x) => Math.exp(Math.sin(2 * Math.PI * x));
  for (const project of [projectOnAxis, coefficientOnAxis]) {
    const error = (grid, n, geometry) => {
      const axis = GRIDS[grid]({ ...unit, n, geometry, breaks: [0.37] });
      return errorOf(axis, project(axis, f), f);
    };
    expect(error('fourier', 64)).toBeLessThan(1e-11);
    expect(error('legendre', 80)).toBeLessThan(1e-11);
    expect(error('legendre', 80, 'spherical')).toBeLessThan(1e-10);
    expect(error('fd2', 201) / error('fd2', 801)).toBeGreaterThan(12);
    expect(error('fd4', 201) / error('fd4', 801)).toBeGreaterThan(48);
  }
});

test('projected data diffuses as the series solutions do', () => {
  const ring = fourierAxis({ from: -1, to: 1, n: 64 });
  const hat = evolve(ring, 0.1, 0.5, { initial: projectOnAxis(ring, box(-0.3, 0.3), [-0.3, 0.3]) });
  expect(hat(0.015625) ** 3).toBeCloseTo(0.28311382344, 9);
  const spike = projectOnAxis(ring, (x) => 1 + 10 * Math.exp((-x * x) / 5e-5), [-0.03, 0.03]);
  expect(evolve(ring, 0.1, 0.5, { initial: spike })(0.015625)).toBeCloseTo(1.1579013031, 9);
  const rod = legendreAxis({ ...unit, n: 32, walls: 'dirichlet', breaks: [0.4, 0.6] });
  expect(evolve(rod, 1, 1, { source: projectOnAxis(rod, box(0.4, 0.6)) })(0.376574671)).toBeCloseTo(
    0.037655558159,
    8,
  );
});

test('a delta has unit mass anywhere', () => {
  fc.assert(
    fc.property(anyAxis, fc.oneof(place, fc.constantFrom(0, 0.4, 1)), (axis, at) => {
      expect(moment(axis, deltaOnAxis(axis, at))).toBeCloseTo(1, 11);
    }),
    { seed: 4 },
  );
});

test.each(['legendre', 'fourier'])('%s: a delta picks a value, and does not ring far away', (grid) => {
  const axis = GRIDS[grid]({ ...unit, n: 128 });
  const f = (x) => Math.cos(2 * Math.PI * x);
  for (const at of [0, 0.213]) {
    const values = deltaOnAxis(axis, at);
    expect(moment(axis, values, f)).toBeCloseTo(f(at), 7);
    expect(largest(values.filter((_, j) => Math.abs(axis.points[j] - 0.6) < 0.1))).toBeLessThan(
      1e-4 * largest(values),
    );
  }
});

test('what cannot be projected is refused', () => {
  const axis = legendreAxis({ ...unit, n: 9 });
  expect(() => projectOnAxis(axis, (x) => Math.sqrt(x - 0.5))).toThrow(InputError);
  expect(() => projectOnAxis(axis, (x) => Math.sin(1e13 * x))).toThrow(ComputationError);
  expect(() => deltaOnAxis(axis, 1.1)).toThrow(InputError);
});
