// The barely resolved modes of a Legendre axis, as columns whose products with weighted values are the modes' sizes.
import { FlatMatrix } from '@rail/linalg';
import { asColumn, euclideanNorm, joinColumns } from '@rail/linalg/internal';
import { JacobiPolynomials } from './jacobi.js';
import { legendreValues } from './lobatto.js';
import type { Element, Mesh } from './mesh.js';

/** A parabola is all that a quadratic element can show, and is seldom an error, so it counts only in part. */
const PARABOLA_PART = 0.1;

/** The top tenth of the modes, and at least an odd and an even one. */
const roughCount = (points: number): number => Math.max(2, Math.floor(points / 10));

function highestModes({ points, weights }: Mesh): FlatMatrix {
  const n = points.length;
  const values = Array.from(points, (x) =>
    legendreValues(n - 1, (2 * (x - points[0])) / (points[n - 1] - points[0]) - 1),
  );
  const modes = FlatMatrix.tabulate(n, roughCount(n), (i, j) => Math.sqrt(weights[i]) * values[i][n - 1 - j]);
  for (let j = 0; j < modes.columns; j++)
    modes.mulColumn(j, 1 / euclideanNorm(modes.data.subarray(j * n, (j + 1) * n)));
  return modes;
}

/** Lines are never rough, and nor are parabolas in an element that has higher modes. */
function highestModesIn(mesh: Mesh, element: Element): FlatMatrix[] {
  const { first, degree, rule, halfWidth } = element;
  if (degree === 1) return [];
  const polynomials = new JacobiPolynomials(degree, 0, rule.power);
  const values = Array.from(rule.points, (x) => polynomials.at(x).slice());
  const volume = halfWidth * mesh.localWeights(element).reduce((sum, weight) => sum + weight);
  const count = Math.max(1, Math.min(roughCount(degree + 1), degree - 2));
  return Array.from({ length: count }, (_, below) => {
    const k = degree - below;
    const square = rule.weights.reduce((sum, weight, j) => sum + weight * values[j][k] ** 2, 0);
    const scale = (k === 2 ? PARABOLA_PART : 1) * Math.sqrt(volume / (2 * square));
    const column = new Float64Array(mesh.points.length);
    rule.weights.forEach((weight, j) => {
      column[first + j] = (scale * weight * values[j][k]) / Math.sqrt(mesh.weights[first + j]);
    });
    return asColumn(column);
  });
}

/** Each element is judged by itself, so a bend between two is not rough. */
export function roughModes(mesh: Mesh): FlatMatrix {
  if (mesh.elements.length === 1 && !mesh.geometry) return highestModes(mesh);
  return joinColumns(mesh.elements.flatMap((element) => highestModesIn(mesh, element)));
}
