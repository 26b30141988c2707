import { FlatMatrix } from '@rail/linalg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { legendreAxis } from '../src/index.js';
import { wallFactors, weakDiffusion, weakDivergence, weakGradient, weakProduct } from '../src/internal.js';
import { box, errorOf, foreign, GRIDS, largest, moment, unweighted, weighted } from './helpers.js';

const unit = { from: 0, to: 1, walls: 'no-flux' };
const matrixOf = (map, n) => map.apply(FlatMatrix.tabulate(n, n, (i, j) => Number(i === j)));
const own = (axis) => axis;

test('the forms conserve and are adjoint, for coefficients of any sign that jump', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.values(GRIDS)),
      fc.integer({ min: 5, max: 30 }),
      fc.constantFrom(undefined, 'cylindrical', 'spherical'),
      fc.constantFrom(own, foreign),
      fc.constantFrom(-2, 0, 3),
      (make, n, geometry, wrap, inside) => {
        const axis = wrap(make({ ...unit, n, geometry, breaks: [0.3, 0.62] }));
        const c = (x) => box(0.3, 0.62, inside, 1)(x) * (1 + x);
        const [gradient, divergence, diffusion] = [weakGradient, weakDivergence, weakDiffusion].map((form) =>
          matrixOf(form(axis, c), n),
        );
        const mass = weighted(axis, () => 1).transpose();
        for (const matrix of [divergence, diffusion])
          expect(mass.mmul(matrix).norm()).toBeLessThan(1e-13 * matrix.norm());
        expect(gradient.transpose().add(divergence).norm()).toBeLessThan(1e-13 * gradient.norm());
        expect(diffusion.transpose().sub(diffusion).norm()).toBeLessThan(1e-13 * diffusion.norm());
        if (inside >= 0 && wrap === own)
          expect(matrixOf(axis.diffusion(c), n).sub(diffusion).norm()).toBeLessThan(1e-13 * diffusion.norm());
      },
    ),
    { seed: 5, numRuns: 150 },
  );
});

test.each([
  ['fourier', undefined, 0],
  ['legendre', undefined, 0],
  ['legendre', 'cylindrical', 1],
  ['legendre', 'spherical', 2],
])('%s, %s: with the fluxes through the walls, the forms are the derivatives', (grid, geometry, power) => {
  const k = 2 * Math.PI;
  const c = (x) => Math.sin(k * x);
  const u = (x) => 2 + Math.cos(k * x);
  const slope = (x) => -k * Math.sin(k * x);
  for (const wrap of [own, foreign]) {
    const axis = wrap(GRIDS[grid]({ ...unit, to: grid === 'fourier' ? 1 : 0.8, n: 40, geometry }));
    const error = (form, exact, flux = () => 0) => {
      const result = form(axis, c).apply(weighted(axis, u));
      const [lower, upper] = wallFactors(axis);
      result.data[0] -= lower * flux(axis.from);
      result.data[39] += upper * flux(axis.to);
      return errorOf(axis, unweighted(axis, result), exact);
    };
    const convective = (x) => c(x) * u(x);
    const diffusive = (x) => c(x) * slope(x);
    expect(error(weakProduct, convective)).toBeLessThan(1e-13);
    expect(error(weakGradient, diffusive)).toBeLessThan(1e-10);
    expect(
      error(
        weakDivergence,
        (x) => k * Math.cos(k * x) * u(x) + diffusive(x) + (power * convective(x)) / (x || 1),
        convective,
      ),
    ).toBeLessThan(1e-9);
    expect(
      error(
        weakDiffusion,
        (x) => -k * k * Math.sin(2 * k * x) + (power * diffusive(x)) / (x || 1),
        diffusive,
      ),
    ).toBeLessThan(1e-7);
  }
});

test('each element takes a coefficient from its own side', () => {
  const axis = legendreAxis({ ...unit, n: 24, breaks: [0.4] });
  const c = (x) => (x <= 0.4 ? -1 : 5);
  const integral = (form, u) => moment(axis, unweighted(axis, form(axis, c).apply(weighted(axis, u))));
  expect(integral(weakProduct, Math.exp)).toBeCloseTo(1 - 6 * Math.exp(0.4) + 5 * Math.E, 12);
  expect(integral(weakGradient, (x) => Math.abs(x - 0.4))).toBeCloseTo(3.4, 12);
  expect(largest(weakProduct(axis, c).diagonal)).toBe(5);
});
