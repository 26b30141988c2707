import { multiply, type FlatMatrix } from '@rail/linalg';
import { asColumn, identity, project, scaleColumns, scaleRows, transposed } from '@rail/linalg/internal';
import type { Axis, Profile } from './axis.js';
import type { AxisMap, Basis } from './basis.js';
import { CellMeans } from './cell-means.js';
import { derivativeMatrix, requireDenseSize } from './dense-matrices.js';
import { areaAt, cellFaces, powerOf } from './geometry.js';
import { Quadrature } from './quadrature.js';

/** The basis of an axis that a user wrote, from its public members alone. It uses dense matrices. */
export function genericBasis(axis: Axis): Basis {
  const { from, to, n, points, weights, geometry } = axis;
  const faces = cellFaces(powerOf(geometry), from, to, weights);
  const area: Profile = (x) => areaAt(geometry, x);
  const sample = (c: Profile): Float64Array => points.map((x) => c(x));

  /** The point values that stand for masses at some places. */
  function spread(places: number[], masses: number[]): Float64Array {
    requireDenseSize(axis);
    const loads = project(axis.interpolate(identity(n), places), asColumn(Float64Array.from(masses)));
    return weights.map((weight, j) => loads.data[j] / weight);
  }

  function projectCoefficient(c: Profile, breaks: readonly number[]): Float64Array {
    return new CellMeans(c, breaks, axis).conserving(sample(c), weights, faces, area);
  }

  function product(c: Profile, breaks: readonly number[]): Float64Array {
    return breaks.length ? projectCoefficient(c, breaks) : sample(c);
  }

  function weightedDerivative(): FlatMatrix {
    const roots = weights.map(Math.sqrt);
    const inverseRoots = roots.map((root) => 1 / root);
    return scaleColumns(scaleRows(derivativeMatrix(axis), roots), inverseRoots);
  }

  const mapOf = (matrix: FlatMatrix): AxisMap => ({ apply: (columns) => multiply(matrix, columns) });

  return {
    project(f, breaks) {
      const quadrature = new Quadrature(f, breaks, axis);
      const edges = [...new Set([from, ...points, to])];
      const places: number[] = [];
      const masses: number[] = [];
      for (let j = 1; j < edges.length; j++) {
        quadrature.over(edges[j - 1], edges[j], (x, weight, value) => {
          places.push(Math.min(Math.max(x, from), to));
          masses.push(weight * value * area(x));
        });
      }
      return spread(places, masses);
    },
    projectCoefficient,
    delta: (at) => spread([at], [1]),
    pointMass: (at) => spread([at], [1]),
    product,
    gradient: (c, breaks) => mapOf(scaleRows(weightedDerivative(), product(c, breaks))),
    divergence: (c, breaks) => mapOf(transposed(scaleRows(weightedDerivative(), product(c, breaks))).mul(-1)),
    diffusion(c, breaks) {
      if (!axis.walls) {
        // The square of a periodic first derivative would leave the shortest wave undamped.
        const [positive, negative] = [1, -1].map((sign) => axis.diffusion((x) => Math.max(0, sign * c(x))));
        return { apply: (columns) => positive.apply(columns).sub(negative.apply(columns)) };
      }
      const derivative = weightedDerivative();
      const values = breaks.length ? new CellMeans(c, breaks, axis).harmonic(faces) : sample(c);
      return mapOf(project(derivative, scaleRows(derivative, values)).mul(-1));
    },
  };
}
