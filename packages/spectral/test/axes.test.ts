import { FlatMatrix, InputError } from '@rail/linalg';
import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import {
  derivativeMatrix,
  diffusionMatrix,
  finiteDifferenceAxis,
  fourierAxis,
  legendreAxis,
} from '../src/index.js';

const column = (axis, f) => Matrix.columnVector(Array.from(axis.points, f));
const distance = (a, b) => Matrix.sub(new Matrix(a), b).abs().max();
const differences = (order) => (options) => finiteDifferenceAxis({ ...options, order });

test('the Fourier matrices are the classical collocation ones, for even and odd n', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 70 }), (n) => {
      const axis = fourierAxis({ from: 1, to: 1 + 2 * Math.PI, n });
      const table = (entry) =>
        FlatMatrix.tabulate(n, n, (i, j) => entry((Math.PI * (i - j)) / n, (-1) ** (i - j)));
      const first = table((x, sign) => (x ? sign / 2 / (n % 2 ? Math.sin(x) : Math.tan(x)) : 0));
      const second = table((x, sign) =>
        x ? (-sign / 2 / Math.sin(x) ** 2) * (n % 2 ? Math.cos(x) : 1) : -(n * n + (n % 2 ? -1 : 2)) / 12,
      );
      expect(distance(derivativeMatrix(axis), first)).toBeLessThan(1e-11);
      expect(distance(diffusionMatrix(axis), second)).toBeLessThan(1e-9);
    }),
    { numRuns: 40 },
  );
});

test.each([
  ['Fourier, even n', fourierAxis({ from: 0, to: 2 * Math.PI, n: 32 }), 1e-11],
  ['Fourier, prime n', fourierAxis({ from: 0, to: 2 * Math.PI, n: 131 }), 1e-11],
  ['Legendre', legendreAxis({ from: 0, to: 2 * Math.PI, n: 60, walls: 'neumann' }), 1e-11],
  ['fourth-order differences', differences(4)({ from: 0, to: 2 * Math.PI, n: 2000, walls: 'neumann' }), 2e-5],
])('%s: derivative, quadrature and interpolation of a smooth function', (_, axis, bound) => {
  const f = (x) => Math.exp(Math.sin(x));
  const values = column(axis, f);
  expect(
    distance(
      axis.derivative(values),
      column(axis, (x) => Math.cos(x) * f(x)),
    ),
  ).toBeLessThan(bound);
  const besselI0 = 1.2660658777520084;
  expect(Math.abs(values.dot(Array.from(axis.weights)) - 2 * Math.PI * besselI0)).toBeLessThan(bound);
  const places = [0, 0.37, axis.points[3], 6.2];
  expect(distance(axis.interpolate(values, places), Matrix.columnVector(places.map(f)))).toBeLessThan(bound);
});

test.each([
  [['dirichlet', 'dirichlet'], 1],
  [['dirichlet', 'neumann'], 1 / 2],
  // tan(kπ) = −k/a for a·u + ∂u = 0, so this a has k = 3/4.
  [['dirichlet', { robin: [3 / 4, 1] }], 3 / 4],
])('the slowest mode between the walls %j has its wavenumber', (walls, k) => {
  const slowest = (axis) =>
    Math.max(...new EigenvalueDecomposition(new Matrix(diffusionMatrix(axis))).realEigenvalues);
  const errorOf = (makeAxis, n) => Math.abs(slowest(makeAxis({ from: 0, to: Math.PI, n, walls })) + k * k);
  expect(errorOf(legendreAxis, 16)).toBeLessThan(1e-11);
  for (const order of [2, 4])
    expect(Math.log2(errorOf(differences(order), 17) / errorOf(differences(order), 33))).toBeCloseTo(
      order,
      0.7,
    );
});

const wall = fc.constantFrom('dirichlet', 'neumann', 'no-flux');
const anyAxis = fc
  .tuple(
    fc.constantFrom(null, legendreAxis, differences(2), differences(4)),
    fc.integer({ min: 4, max: 40 }),
    wall,
    wall,
  )
  .map(([make, n, ...walls]) =>
    make ? make({ from: -1, to: 2, n, walls }) : fourierAxis({ from: -1, to: 2, n }),
  );

test('diffusion is symmetric, and a shifted solve inverts it', () => {
  const coefficient = fc.constantFrom(0, 0.7, (x) => 1.2 + Math.sin(2 * x));
  fc.assert(
    fc.property(anyAxis, coefficient, fc.constantFrom(1e-4, 0.1, 30), (axis, d, gamma) => {
      const operator = axis.diffusion(d);
      const rows = axis.n - (axis.walls ?? []).filter((each) => each === 'dirichlet').length;
      const b = FlatMatrix.tabulate(rows, 3, (i, j) => Math.sin(i * i + j));
      const shifts = [1, 1, 5];
      const x = operator.solve(gamma, shifts, b);
      const restored = new Matrix(x).mulRowVector(shifts).sub(new Matrix(operator.apply(x)).mul(gamma));
      expect(distance(restored, b)).toBeLessThan(1e-8);
      const small = b.transpose().mmul(operator.apply(b));
      expect(distance(small, small.transpose())).toBeLessThanOrEqual(1e-12 * small.norm());
    }),
  );
});

test('nothing passes no-flux walls', () => {
  for (const make of [legendreAxis, differences(2), differences(4)]) {
    const axis = make({ from: 0, to: 3, n: 14, walls: 'no-flux' });
    const flux = FlatMatrix.tabulate(14, 1, (i) => 1 + Math.sin(i * i));
    expect(axis.divergence(flux).dot(Array.from(axis.weights, Math.sqrt))).toBeCloseTo(0, 12);
  }
});

test.each([
  () => fourierAxis({ from: 1, to: 0, n: 8 }),
  () => fourierAxis({ from: 0, to: NaN, n: 8 }),
  () => fourierAxis({ from: 0, to: 1, n: 2.5 }),
  () => fourierAxis({ from: 0, to: 1, n: 1e9 }),
  () => fourierAxis({ from: 0, to: 1, n: 8 }).diffusion(-1),
  () => fourierAxis({ from: 0, to: 1, n: 8 }).derivative([[1], [2]]),
  () => legendreAxis({ from: 0, to: 1, n: 8, walls: 'leaky' }),
  () => legendreAxis({ from: 0, to: 1, n: 8, walls: { robin: [0, 0] } }),
  () => legendreAxis({ from: 0, to: 1, n: 3, walls: 'neumann' }).interpolate([[1], [2], [3]], [2]),
  () => finiteDifferenceAxis({ from: 0, to: 1, n: 8, walls: 'neumann', order: 3 }),
])('bad input is refused (%#)', (make) => expect(make).toThrow(InputError));

test('a spike is rough on every axis, whatever its symmetry', () => {
  fc.assert(
    fc.property(anyAxis, fc.constantFrom(1, -1), (axis, parity) => {
      fc.pre(axis.n >= 14 || !axis.walls);
      const spike = new FlatMatrix(axis.n, 1).set((axis.n >> 1) - 1, 0, 1).set((axis.n + 1) >> 1, 0, parity);
      expect(axis.roughPart(spike).norm()).toBeGreaterThan(0.01);
    }),
  );
});

test.each([legendreAxis, differences(2), differences(4)])(
  'an open wall lets only convection through (%#)',
  (make) => {
    const options = { from: 0, to: 3, n: 14 };
    const open = make({ ...options, walls: 'dirichlet' }).withWalls('open');
    const neumann = make({ ...options, walls: 'neumann' });
    const flux = FlatMatrix.tabulate(14, 1, (i) => 1 + Math.sin(i * i));
    expect(open.divergence(flux)).toEqual(neumann.divergence(flux));
    expect(diffusionMatrix(open)).toEqual(diffusionMatrix(neumann));
    expect(open.diffusion(1).loads).toEqual([new Float64Array(14), new Float64Array(14)]);
    const distances = diffusionMatrix(open)
      .to2DArray()
      .flatMap((row, i) => row.map((entry, j) => (entry ? Math.abs(i - j) : 0)));
    expect(open.bandwidth).toBe(Math.max(...distances));
  },
);
