import type { Geometry } from './axis.js';

/** The power of r in the measure. */
export function powerOf(geometry: Geometry | undefined): number {
  if (!geometry) return 0;
  return geometry === 'cylindrical' ? 1 : 2;
}

/** The area of the surface at r: 1, 2πr or 4πr². */
export function areaAt(geometry: Geometry | undefined, r: number): number {
  if (!geometry) return 1;
  return geometry === 'cylindrical' ? 2 * Math.PI * r : 4 * Math.PI * r * r;
}

/** The mean area between two radii, by Simpson's rule, which is exact here and free of cancellation. */
export function meanArea(geometry: Geometry | undefined, from: number, to: number): number {
  return (areaAt(geometry, from) + 4 * areaAt(geometry, (from + to) / 2) + areaAt(geometry, to)) / 6;
}

/**
 * The integrals over (−1, 1) of the area times each Lagrange polynomial of a linear or a quadratic element.
 * Lobatto rules of so low a degree do not integrate the area well enough near r = 0.
 */
export function lowOrderWeights(geometry: Geometry, from: number, to: number, degree: 1 | 2): Float64Array {
  const [lower, middle, upper] = [from, (from + to) / 2, to].map((r) => areaAt(geometry, r));
  if (degree === 1) return Float64Array.of((lower + 2 * middle) / 3, (2 * middle + upper) / 3);
  return Float64Array.of(
    (4 * lower + 2 * middle - upper) / 15,
    (2 * lower + 16 * middle + 2 * upper) / 15,
    (4 * upper + 2 * middle - lower) / 15,
  );
}

/** The faces of cells that fill an interval, with integrals of r^power in proportion to the weights. */
export function cellFaces(power: number, from: number, to: number, weights: Float64Array): Float64Array {
  const primitive = (r: number): number => (power === -1 ? Math.log(r) : r ** (power + 1));
  const inverse = (value: number): number => (power === -1 ? Math.exp(value) : value ** (1 / (power + 1)));
  const total = weights.reduce((sum, weight) => sum + weight);
  const [lower, upper] = [primitive(from), primitive(to)];
  const faces = new Float64Array(weights.length + 1);
  let filled = 0;
  for (let j = 1; j < weights.length; j++) {
    filled += weights[j - 1];
    faces[j] = inverse(lower + (filled / total) * (upper - lower));
  }
  faces[0] = from;
  faces[weights.length] = to;
  return faces;
}
