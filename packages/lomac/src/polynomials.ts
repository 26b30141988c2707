import { FlatMatrix, InputError } from '@rail/linalg';
import type { Quadrature } from '@rail/tensor';
import { extentOf } from './grid.js';

/** Polynomials p₀ = 1, p₁, … on one axis, orthonormal under the weight. Columns are scaled by root quadrature weights. */
export interface AxisPolynomials {
  /** The pₖ, which measure moments. */
  readonly tests: FlatMatrix;
  /** The pₖ times the weight, each of which carries one unit of its own moment and none of the others. */
  readonly carriers: FlatMatrix;
  readonly atOrigin: readonly number[];
  /** The α in x² = α·p₂ + lower terms; zero without a p₂. */
  readonly squareCoefficient: number;
}

/** A weight whose width is below this fraction of the grid's spacing sits on too few points. */
const NARROWEST = 1e-4;

function unusableWeight(fault: string, name: string): InputError {
  return new InputError(
    `The weight exp(−s|x|²) ${fault} on the ${name} axis. Leave weight out, so that it is fitted to the box, or give a smaller s.`,
  );
}

/** The Stieltjes procedure, up to `degree` or the highest degree that the points can hold. */
export function axisPolynomials(
  axis: Quadrature,
  weight: Float64Array,
  degree: number,
  name: string,
): AxisPolynomials {
  const n = axis.points.length;
  const { middle, halfWidth, smallestGap } = extentOf(axis);
  if (n > 1 && smallestGap === 0)
    throw new InputError(`The ${name} axis repeats a point; give distinct points.`);
  const peak = weight.reduce((most, value) => Math.max(most, value));
  if (peak < 1e-290) throw unusableWeight('underflows', name);
  const unscaled = weight.map((value, i) => (value / peak) * axis.weights[i]);
  const total = unscaled.reduce((sum, value) => sum + value);
  const measure = unscaled.map((value) => value / total);
  const inner = (p: Float64Array, q: Float64Array): number =>
    measure.reduce((sum, value, i) => sum + value * p[i] * q[i], 0);

  // The origin rides along as a last point, which has no measure.
  const x = Float64Array.from([...axis.points, 0], (point) => (point - middle) / halfWidth);
  const polynomials = [x.map(() => 1)];
  let leading = 1;
  for (let k = 1; k <= Math.min(degree, n - 1); k++) {
    let next = polynomials[k - 1].map((value, i) => value * x[i]);
    // Twice, for orthogonality to rounding.
    for (const lower of [...polynomials, ...polynomials]) {
      const along = inner(next, lower);
      next = next.map((value, i) => value - along * lower[i]);
    }
    const norm = Math.sqrt(inner(next, next));
    if (norm * halfWidth < NARROWEST * smallestGap)
      throw unusableWeight('is negligible at all but a point or two', name);
    polynomials.push(next.map((value) => value / norm));
    leading *= norm * halfWidth;
  }
  const roots = axis.weights.map(Math.sqrt);
  return {
    tests: FlatMatrix.tabulate(n, polynomials.length, (i, k) => polynomials[k][i] * roots[i]),
    carriers: FlatMatrix.tabulate(
      n,
      polynomials.length,
      (i, k) => (polynomials[k][i] * measure[i]) / roots[i],
    ),
    atOrigin: polynomials.map((polynomial) => polynomial[n]),
    squareCoefficient: polynomials.length > 2 ? leading : 0,
  };
}
