import { FlatMatrix } from '@rail/linalg';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '../src/index.js';
import { unknownPoints } from '../src/internal.js';

export const WALLED = {
  legendre: legendreAxis,
  fd2: finiteDifferenceAxis,
  fd4: (options) => finiteDifferenceAxis({ ...options, order: 4 }),
};

export const GRIDS = {
  ...WALLED,
  fourier: ({ from, to, n, breaks }) => fourierAxis({ from, to, n, breaks }),
};

export const column = (values) => new FlatMatrix(values.length, 1, Float64Array.from(values));
export const largest = (values) => Math.max(...Array.from(values, Math.abs));
export const weighted = (axis, f) => column(axis.points.map((x, j) => f(x) * Math.sqrt(axis.weights[j])));
export const unweighted = (axis, { data }) => data.map((value, j) => value / Math.sqrt(axis.weights[j]));
export const errorOf = (axis, values, f) => largest(values.map((value, j) => value - f(axis.points[j])));
export const moment = (axis, values, f = () => 1) =>
  values.reduce((sum, value, j) => sum + value * axis.weights[j] * f(axis.points[j]), 0);
export const box =
  (from, to, inside = 1, outside = 0) =>
  (x) =>
    from < x && x < to ? inside : outside;

/** The same axis as a user would write it, so that the package knows nothing of its inside. */
export const foreign = (axis) => ({ ...axis, derivative: (values) => axis.derivative(values) });

/** Solves ∂u/∂t = div(d·∂u) + source exactly in time, by ml-matrix's eigenvectors, and returns u as a function. */
export function evolve(axis, d, time, { initial, source, data = [0, 0] }) {
  const { first, count } = unknownPoints(axis);
  const operator = axis.diffusion(d);
  const matrix = new Matrix(operator.apply(FlatMatrix.tabulate(count, count, (i, j) => Number(i === j))));
  const eigen = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const roots = Array.from(axis.weights.slice(first, first + count), Math.sqrt);
  const modesOf = (entry) => Matrix.rowVector(roots.map(entry)).mmul(eigen.eigenvectorMatrix).getRow(0);
  const start = modesOf((root, i) => root * (initial?.[first + i] ?? 0));
  const forcing = modesOf(
    (root, i) =>
      root * (source?.[first + i] ?? 0) +
      (operator.loads ?? []).reduce((sum, load, side) => sum + load[i] * data[side], 0),
  );
  const end = eigen.realEigenvalues.map(
    (rate, k) =>
      start[k] * Math.exp(rate * time) + forcing[k] * (rate ? Math.expm1(rate * time) / rate : time),
  );
  const values = new Float64Array(axis.n).fill(data[0], 0, 1).fill(data[1], -1);
  values.set(
    eigen.eigenvectorMatrix
      .mmul(Matrix.columnVector(end))
      .getColumn(0)
      .map((value, i) => value / roots[i]),
    first,
  );
  return (x) => axis.interpolate(column(values), [x]).get(0, 0);
}
