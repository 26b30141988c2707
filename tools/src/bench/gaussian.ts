// The density of dX = drift·X·dt + dW from a standard normal one. It stays a Gaussian, in any number of dimensions.
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';

export type Drift = readonly (readonly number[])[];

/** Each axis runs from minus this to this. */
export const HALF_WIDTH = 6;
const COVARIANCE_STEPS = 500;

export const chainDrift = (length: number): Drift =>
  Array.from({ length }, (_, i) => Array.from({ length }, (_, j) => (j === i ? -1 : j === i - 1 ? 0.3 : 0)));

export const FIVE_DRIFT: Drift = [
  [-1.5, 0, 0, 0, 0],
  [0, -1, 0, 0, 0],
  [0, 0, -1, 0, 0],
  [0, 0, 0, -1, 0],
  [-0.5, -0.3, -0.2, 0, -1],
];

export function gaussianFile(drift: Drift, end: number): string {
  const names = drift.map((_, i) => `x${i + 1}`);
  const formulas = drift.map((row) =>
    row.flatMap((rate, j) => (rate ? [`(${rate})*${names[j]}`] : [])).join(' + '),
  );
  return [
    '[domain]',
    ...names.map((name) => `${name} = [${-HALF_WIDTH}, ${HALF_WIDTH}]`),
    '[sde]',
    `drift = ${JSON.stringify(formulas)}`,
    'noise = 1',
    `initial = "exp(-(${names.map((name) => `${name}^2`).join(' + ')})/2)/(2*pi)^${names.length / 2}"`,
    '[time]',
    `end = ${end}`,
  ].join('\n');
}

/** Solves C′ = A·C + C·Aᵀ + I by its Taylor series, in steps. */
function covarianceAt(drift: Drift, end: number): Matrix {
  const a = new Matrix(drift.map((row) => [...row]));
  const step = end / COVARIANCE_STEPS;
  const covariance = Matrix.eye(a.rows);
  for (let count = 0; count < COVARIANCE_STEPS; count++) {
    let term = covariance.clone();
    for (let order = 1; order <= 5; order++) {
      const product = a.mmul(term);
      term = product.add(product.transpose());
      if (order === 1) term.add(Matrix.eye(a.rows));
      covariance.add(term.mul(step / order));
    }
  }
  return covariance;
}

/** The exact density at the end, and a map from independent standard normal numbers to a point drawn from it. */
export function gaussianAt(
  drift: Drift,
  end: number,
): { density(point: number[]): number; pointOf(normals: number[]): number[] } {
  const lower = new CholeskyDecomposition(covarianceAt(drift, end)).lowerTriangularMatrix;
  const whitening = inverse(lower);
  const peak = lower.diag().reduce((product, entry) => product / (entry * Math.sqrt(2 * Math.PI)), 1);
  return {
    density: (point) => peak * Math.exp(-(whitening.mmul(Matrix.columnVector(point)).norm() ** 2) / 2),
    pointOf: (normals) => lower.mmul(Matrix.columnVector(normals)).to1DArray(),
  };
}
