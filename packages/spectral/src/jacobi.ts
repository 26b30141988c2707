import { differentiationMatrix, type ElementRule, type Rule } from './lobatto.js';

const MOST_NEWTON_STEPS = 50;

/** The polynomials that are orthonormal for the weight (1 − x)^α·(1 + x)^β, scaled to a mass of 1. */
export class JacobiPolynomials {
  private readonly diagonal: Float64Array;
  private readonly offDiagonal: Float64Array;
  private readonly values: Float64Array;

  constructor(
    private readonly degree: number,
    private readonly alpha: number,
    private readonly beta: number,
  ) {
    const sum = alpha + beta;
    this.values = new Float64Array(degree + 1);
    this.diagonal = this.values.map((_, k) =>
      k === 0 ? (beta - alpha) / (sum + 2) : (beta ** 2 - alpha ** 2) / ((2 * k + sum) * (2 * k + sum + 2)),
    );
    this.offDiagonal = this.values.map((_, k) => {
      const product = k * (k + alpha) * (k + beta) * (k + sum);
      return k === 0 ? 0 : (2 / (2 * k + sum)) * Math.sqrt(product / ((2 * k + sum) ** 2 - 1));
    });
  }

  /** The values of degree 0 and up, in an array that the next call overwrites. */
  at(x: number): Float64Array {
    const { values, diagonal, offDiagonal, degree } = this;
    let previous = 0;
    values[0] = 1;
    for (let k = 0; k < degree; k++) {
      values[k + 1] = ((x - diagonal[k]) * values[k] - offDiagonal[k] * previous) / offDiagonal[k + 1];
      previous = values[k];
    }
    return values;
  }

  /** The roots of the highest polynomial, ascending. */
  roots(): Float64Array {
    const { degree, alpha, beta, offDiagonal } = this;
    return Float64Array.from({ length: degree }, (_, j) => {
      let x = -Math.cos((Math.PI * (j + 0.75 + beta / 2)) / (degree + (alpha + beta + 1) / 2));
      for (let step = 0, change = 1; step < MOST_NEWTON_STEPS && Math.abs(change) > 1e-15; step++) {
        const values = this.at(x);
        const order = 2 * degree + alpha + beta;
        const slope =
          (degree * ((alpha - beta) / order - x) * values[degree] +
            (order + 1) * offDiagonal[degree] * values[degree - 1]) /
          (1 - x * x);
        change = values[degree] / slope;
        x -= change;
      }
      return x;
    });
  }
}

/** The weights of a Gauss or Radau rule, from the Christoffel function. */
function christoffelWeights(points: Float64Array, power: number): Float64Array {
  const polynomials = new JacobiPolynomials(points.length - 1, 0, power);
  return points.map((x) => 2 / polynomials.at(x).reduce((sum, value) => sum + value * value, 0));
}

/** The Gauss rule for the weight (1 + x)^power. */
export function gaussRule(count: number, power: number): Rule {
  const points = new JacobiPolynomials(count, 0, power).roots();
  return { points, weights: christoffelWeights(points, power), power };
}

/** The Radau rule for the weight (1 + x)^power. It has a point at 1 and none at −1, where its weight would be zero. */
export function radauRule(degree: number, power: number): ElementRule {
  const points = Float64Array.of(...new JacobiPolynomials(degree, 1, power).roots(), 1);
  const weights = christoffelWeights(points, power);
  const polynomials = new JacobiPolynomials(degree, 0, power);
  const barycentric = points.map((x, j) => weights[j] * polynomials.at(x)[degree]);
  return { points, weights, power, barycentric, derivative: differentiationMatrix(points, barycentric) };
}
