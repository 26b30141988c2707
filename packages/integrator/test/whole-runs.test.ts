// Invariants that must hold through every step of a run, on random problems.
import { ark436, imex111, imex222, imex443, sbdf2 } from '@rail/imex';
import { lomac } from '@rail/lomac';
import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { quadraticFlux, separable } from '../src/index.js';
import { integrate } from './compressed.js';
import { massOf } from './support.js';

const power = (min, max) => fc.double({ min, max, noNaN: true }).map((log) => 10 ** log);
const number = fc.double({ min: -1, max: 1, noNaN: true });
const three = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);

const axisWith = (walls) =>
  fc.tuple(fc.nat(3), fc.integer({ min: 6, max: 14 }), walls).map(([kind, n, walls]) => {
    const extent = { from: -Math.PI, to: Math.PI, n };
    if (kind === 0) return fourierAxis(extent);
    return kind === 1
      ? legendreAxis({ ...extent, walls })
      : finiteDifferenceAxis({ ...extent, walls, order: 2 * kind - 2 });
  });
const closed = axisWith(fc.constant('no-flux'));
const anyWalls = axisWith(fc.constantFrom('dirichlet', 'neumann', 'no-flux'));

const initial = three(number).map(
  ([a, b, c]) =>
    (x, y, z) =>
      1 + Math.exp(a * Math.sin(x + y) + b * Math.cos(y - z) + c * Math.sin(z)),
);
const component = fc
  .tuple(number, fc.constantFrom('x', 'y', 'z'))
  .map(([size, along]) => separable(size, { [along]: Math.cos }));
const transport = (axis) =>
  fc.record({
    axes: three(axis),
    initial,
    diffusion: power(-1, 0),
    velocity: three(component),
    flux: fc.constantFrom(undefined, [quadraticFlux(0.1), 0, 0]),
  });
const stepping = fc.oneof(
  fc.record({
    scheme: fc.constantFrom(imex111, imex222, imex443, ark436, sbdf2),
    step: fc.constant({ steps: 20 }),
    tolerance: power(-5, -2),
  }),
  fc.record({ implicit: fc.constantFrom('auto', 'all'), step: fc.constant({ rtol: 1e-2 }) }),
);
const RUNS = { numRuns: 12, endOnFailure: true };

test('with LoMaC, the mass in a closed box stays as it was, to rounding', () => {
  fc.assert(
    fc.property(transport(closed), stepping, (problem, options) => {
      const masses = Array.from(
        integrate(problem, { ...options, end: 0.3, truncation: lomac({ conserve: 'mass' }) }),
        (step) => massOf(step.solution),
      );
      for (const mass of masses) expect(Math.abs(mass / masses[0] - 1)).toBeLessThan(1e-13);
    }),
    RUNS,
  );
});

test('the factors stay orthonormal in the quadrature weights', () => {
  fc.assert(
    fc.property(
      transport(anyWalls),
      stepping,
      fc.constantFrom(undefined, lomac({ conserve: 'mass' })),
      (problem, options, truncation) => {
        for (const { solution } of integrate(problem, { ...options, end: 0.3, truncation })) {
          solution.factors.forEach((factor, mode) => {
            const gram = factor
              .transpose()
              .mmul(Matrix.diag([...solution.axes[mode].weights]))
              .mmul(factor);
            expect(gram.sub(Matrix.eye(factor.columns)).abs().max()).toBeLessThan(1e-12);
          });
        }
      },
    ),
    RUNS,
  );
});

test('diffusion never raises the norm over many steps of any size, with any scheme that ends on a solve', () => {
  const problem = fc.record({ axes: three(anyWalls), initial, diffusion: three(power(-3, 1)) });
  const scheme = fc.constantFrom(
    { scheme: imex111 },
    { scheme: imex222 },
    { scheme: imex443 },
    { implicit: 'all' },
  );
  fc.assert(
    fc.property(problem, scheme, power(-4, 6), power(-8, -2), (problem, scheme, dt, tolerance) => {
      const norms = Array.from(
        integrate(problem, { ...scheme, end: 20 * dt, step: { steps: 20 }, tolerance }),
        (step) => step.norm,
      );
      norms.slice(1).forEach((norm, i) => expect(norm).toBeLessThanOrEqual(norms[i] * (1 + 1e-13)));
    }),
    { ...RUNS, numRuns: 25 },
  );
});
