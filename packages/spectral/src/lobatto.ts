import { FlatMatrix } from '@rail/linalg';

/** A quadrature rule on (−1, 1), whose weights sum to 2. */
export interface Rule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
  /** The weights hold the factor (1 + x)^power. */
  readonly power: number;
}

/** A rule whose points carry an element's polynomials. */
export interface ElementRule extends Rule {
  /** Proportional to the barycentric weights. */
  readonly barycentric: Float64Array;
  readonly derivative: FlatMatrix;
}

const MOST_NEWTON_STEPS = 50;

/** The Legendre polynomials of degree 0 to `degree`, at x. */
export function legendreValues(degree: number, x: number): Float64Array {
  const values = new Float64Array(degree + 1).fill(1).fill(x, 1);
  for (let k = 2; k <= degree; k++)
    values[k] = ((2 * k - 1) * x * values[k - 1] - (k - 1) * values[k - 2]) / k;
  return values;
}

function lobattoPoint(degree: number, j: number): number {
  if (2 * j >= degree) return 2 * j === degree ? 0 : -lobattoPoint(degree, degree - j);
  let x = -Math.cos((Math.PI * j) / degree);
  for (let step = 0, change = 1; step < MOST_NEWTON_STEPS && Math.abs(change) > 1e-15; step++) {
    const values = legendreValues(degree, x);
    x -= change = (x * values[degree] - values[degree - 1]) / ((degree + 1) * values[degree]);
  }
  return x;
}

/** The derivative of the polynomial through the points, at the points. */
export function differentiationMatrix(points: Float64Array, barycentric: Float64Array): FlatMatrix {
  const derivative = FlatMatrix.tabulate(points.length, points.length, (i, j) =>
    i === j ? 0 : barycentric[j] / barycentric[i] / (points[i] - points[j]),
  );
  // Rows that sum to zero differentiate constants exactly.
  derivative.sum('row').forEach((sum, i) => derivative.set(i, i, -sum));
  return derivative;
}

/** The Legendre-Gauss-Lobatto rule of one degree. */
export function lobattoRule(degree: number): ElementRule {
  const points = Float64Array.from({ length: degree + 1 }, (_, j) => lobattoPoint(degree, j));
  const barycentric = points.map((x) => 1 / legendreValues(degree, x)[degree]);
  const weights = barycentric.map((value) => (2 * value * value) / (degree * (degree + 1)));
  return { points, weights, power: 0, barycentric, derivative: differentiationMatrix(points, barycentric) };
}

/** The Lagrange polynomials of the rule's points, at x. */
export function lagrangeValues({ points, barycentric }: ElementRule, x: number): Float64Array {
  const hit = points.findIndex((point) => Math.abs(point - x) < 1e-100);
  const values = barycentric.map((weight, j) => (hit < 0 ? weight / (x - points[j]) : Number(j === hit)));
  const total = values.reduce((sum, value) => sum + value);
  return values.map((value) => value / total);
}
