// Quadrature finer than an axis's own, for data whose breaks are curved and so cannot be named.
import { FlatMatrix } from '@rail/linalg';
import type { Axis } from './axis.js';
import { countUpTo } from './breaks.js';
import { areaAt, cellFaces, powerOf } from './geometry.js';
import { basisOf } from './projection.js';

/** Places along an axis, and the matrix that turns a function's values there into point values. */
export interface FineRule {
  readonly places: Float64Array;
  readonly toPoints: FlatMatrix;
}

/** The two Gauss points of a panel, as fractions of it. */
const GAUSS_POINTS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/** The n + 1 faces of cells whose measures are the axis's weights. */
export function facesOfCells({ from, to, weights, geometry }: Axis): Float64Array {
  return cellFaces(powerOf(geometry), from, to, weights);
}

/** Panels that end at each face and break. Each stretch between two breaks gets an equal share of the spare ones. */
function panelEdges(faces: readonly number[], breaks: readonly number[], panels: number): number[] {
  const [first, last] = [breaks[0], breaks[breaks.length - 1]];
  const fixed = [...new Set([...breaks, ...faces.filter((x) => first < x && x < last)])].sort(
    (a, b) => a - b,
  );
  const share = Math.max(0, panels - fixed.length / 2) / (breaks.length - 1);
  const edges = [first];
  for (let i = 1; i < fixed.length; i++) {
    const width = fixed[i] - fixed[i - 1];
    const stretch = countUpTo(breaks, fixed[i - 1]);
    const parts = Math.max(1, Math.ceil((share * width) / (breaks[stretch] - breaks[stretch - 1])));
    for (let k = 1; k <= parts; k++) edges.push(fixed[i - 1] + (k * width) / parts);
  }
  return edges;
}

/**
 * A rule of about `panels` Gauss panels, for a function that is zero outside its first and last break.
 * It gives the function's projection, or else its means over cells, which keep its range.
 *
 * @param breaks - Two or more distinct coordinates on the axis, ascending.
 */
export function fineRule(
  axis: Axis,
  breaks: readonly number[],
  panels: number,
  result: 'projection' | 'means',
): FineRule {
  const faces = [...facesOfCells(axis)];
  const edges = panelEdges(faces, breaks, panels);
  const places = new Float64Array(GAUSS_POINTS.length * (edges.length - 1));
  const toPoints = new FlatMatrix(axis.n, places.length);
  const basis = basisOf(axis);
  for (let q = 0; q < places.length; q++) {
    const panel = Math.floor(q / GAUSS_POINTS.length);
    const width = edges[panel + 1] - edges[panel];
    const place = edges[panel] + width * GAUSS_POINTS[q % GAUSS_POINTS.length];
    const weight = (width / GAUSS_POINTS.length) * areaAt(axis.geometry, place);
    places[q] = place;
    if (result === 'means') {
      const cell = Math.min(countUpTo(faces, place), axis.n) - 1;
      toPoints.set(cell, q, weight / axis.weights[cell]);
    } else {
      const column = basis.pointMass(place).map((value) => weight * value);
      toPoints.data.set(column, q * axis.n);
    }
  }
  return { places, toPoints };
}
