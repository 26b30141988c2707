import { rungeKutta } from '@rail/imex';
import { fourierAxis } from '@rail/spectral';
import { errorNorms } from '../src/index.js';

export const periodicBox = (sizes, half = Math.PI) =>
  sizes.map((n) => fourierAxis({ from: -half, to: half, n }));

/** The least-squares slope of −log(error) against log(count). */
export function fittedOrder(counts, errorAt) {
  const points = counts.map((count) => [Math.log(count), Math.log(errorAt(count))]);
  const mean = (f) => points.reduce((sum, point) => sum + f(point), 0) / points.length;
  const [x, y] = [mean(([a]) => a), mean(([, b]) => b)];
  return -mean(([a, b]) => (a - x) * (b - y)) / mean(([a]) => (a - x) ** 2);
}

export const relativeError = ({ solution, time }, exact) =>
  errorNorms(solution, exact, time).l2 / solution.l2Norm();

export function massOf(solution) {
  const [x, y, z] = solution.axes.map((axis) => axis.weights);
  const [nx, ny] = solution.shape;
  return solution
    .toDense()
    .data.reduce(
      (sum, value, at) =>
        sum + value * x[at % nx] * y[Math.floor(at / nx) % ny] * z[Math.floor(at / (nx * ny))],
      0,
    );
}

const g = 1 - Math.SQRT1_2;

/** Not stiffly accurate, and implicit from its first stage. */
export const ssp222 = rungeKutta({
  name: 'ssp222',
  order: 2,
  implicit: { a: [[g], [1 - 2 * g, g]], b: [0.5, 0.5] },
  explicit: { a: [[], [1]], b: [0.5, 0.5] },
});

/** Uses the diffusion of its explicit first stage. */
export const trapezoidal = rungeKutta({
  name: 'trapezoidal',
  order: 2,
  implicit: { a: [[], [0.5, 0.5]], b: [0.5, 0.5] },
  explicit: { a: [[], [1]], b: [0.5, 0.5] },
});
