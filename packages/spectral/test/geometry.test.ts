import { InputError } from '@rail/linalg';
import { expect, test } from 'vitest';
import { legendreAxis } from '../src/index.js';
import { coefficientOnAxis } from '../src/internal.js';
import { box, errorOf, evolve, moment, unweighted, WALLED, weighted } from './helpers.js';

const GEOMETRIES = [
  ['cylindrical', 2, 2 * Math.PI],
  ['spherical', 3, 4 * Math.PI],
];

test.each(GEOMETRIES)('%s: a Poisson problem converges at the centre', (geometry, dimensions) => {
  const exact = (r) => Math.exp(-r * r);
  const error = (grid, n, breaks) => {
    const axis = WALLED[grid]({ from: 0, to: 1, n, geometry, breaks, walls: { robin: [1, 1] } });
    const source = axis.points.map((r) => (2 * dimensions - 4 * r * r) * exact(r));
    return Math.abs(evolve(axis, 1, 100, { source, data: [0, -exact(1)] })(0) - 1);
  };
  expect(error('legendre', 18)).toBeLessThan(1e-11);
  expect(error('legendre', 30, [0.3])).toBeLessThan(1e-11);
  // At the centre, differences lose a factor of log n.
  expect(Math.log2(error('fd2', 33) / error('fd2', 65))).toBeGreaterThan(1.7);
  expect(Math.log2(error('fd4', 33) / error('fd4', 65))).toBeGreaterThan(3);
});

test.each(GEOMETRIES)('%s: the divergence is right, and obeys Gauss', (geometry, dimensions, area) => {
  for (const from of [0, 1e-3, 0.5]) {
    for (const [grid, make] of Object.entries(WALLED)) {
      const axis = make({ from, to: 2, n: 24, geometry, walls: 'open' });
      expect(Math.min(...axis.weights)).toBeGreaterThan(0);
      const divergence = unweighted(axis, axis.divergence(weighted(axis, Math.sin)));
      const outflow = (r) => area * r ** (dimensions - 1) * Math.sin(r);
      expect(moment(axis, divergence)).toBeCloseTo(outflow(2) - outflow(from), 11);
      const closed = axis.withWalls('no-flux').divergence(weighted(axis, Math.sin));
      expect(moment(axis, unweighted(axis, closed))).toBeCloseTo(0, 11);
      const exact = (r) => Math.cos(r) + ((dimensions - 1) * Math.sin(r)) / r;
      if (grid === 'legendre') expect(errorOf(axis, divergence, exact)).toBeLessThan(1e-7);
    }
  }
});

test('a sphere that is fed at a fixed rate agrees with its series', () => {
  const axis = legendreAxis({ from: 0, to: 8.5e-6, n: 32, geometry: 'spherical', walls: 'no-flux' });
  const initial = new Float64Array(32).fill(0.4952 * 51410);
  const u = evolve(axis, 1e-14, 3600, { initial, data: [0, -1.656 / (1.1167 * 96485.33212)] });
  expect(u(8.5e-6)).toBeCloseTo(47599.44, 1);
});

test.each(Object.keys(WALLED))('%s: a thin spherical shell keeps its resistance', (grid) => {
  const breaks = [1.41, 1.411];
  const axis = WALLED[grid]({ from: 1, to: 2, n: 60, geometry: 'spherical', walls: 'dirichlet', breaks });
  const resistance = 1 / 2 + 999 * (1 / 1.41 - 1 / 1.411);
  const x = axis.points[57];
  const u = evolve(axis, box(...breaks, 1e-3, 1), 100, { data: [1, 0] });
  expect((u(x) * resistance) / (1 / x - 1 / 2)).toBeCloseTo(1, 3);
  expect(
    moment(
      axis,
      coefficientOnAxis(axis, () => 3),
    ),
  ).toBeCloseTo(28 * Math.PI, 11);
});

test.each([{ from: -1 }, { geometry: 'polar' }, { walls: ['dirichlet', 'neumann'] }])(
  '%j is refused',
  (bad) => {
    for (const make of Object.values(WALLED))
      expect(() => make({ from: 0, to: 1, n: 9, geometry: 'spherical', walls: 'neumann', ...bad })).toThrow(
        InputError,
      );
  },
);
