// The places along one axis at which a term is evaluated, and the maps between them and the axis's points.
import { multiply, type FlatMatrix } from '@rail/linalg';
import { asColumn, scaleRows } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { wallFactors, weakDivergence, weakGradient, weakProduct } from '@rail/spectral/internal';
import type { AxisFactor } from '../kronecker.js';

/** A function of one coordinate, with the places where it may jump. */
export interface Profile {
  readonly valueAt: (x: number) => number;
  readonly breaks: readonly number[];
}

/** A quadrature rule on an axis. Its maps act on weighted values, and a missing one is the identity. */
export interface Nodes {
  /** Differs for each set of nodes on one axis. */
  readonly name: string;
  readonly axis: Axis;
  readonly points: Float64Array;
  /** The roots of the weights. */
  readonly roots: Float64Array;
  /** From the axis's points to the values at the nodes. */
  readonly values?: AxisFactor;
  /** From the axis's points to the derivative at the nodes. */
  readonly slopes: AxisFactor;
  /** From a rate at the nodes to the rate at the axis's points. */
  readonly collect?: AxisFactor;
  /** From a flux at the nodes to its divergence at the axis's points. */
  readonly divergence?: AxisFactor;
  /** A coefficient's values at the nodes. */
  sample(profile: Profile): Float64Array;
  /** A coefficient at the nodes, as one at the axis's points. */
  averaged(values: Float64Array): Float64Array;
}

export const reciprocals = (values: Float64Array): Float64Array => values.map((value) => 1 / value);

/** About the most by which a derivative along the axis magnifies an error. */
export const largestWavenumber = (axis: Axis): number => Math.PI / axis.spacing;

/** Columns of point values on the axis, as point values at the nodes. */
export function valuesAtNodes({ axis, values, roots }: Nodes, columns: FlatMatrix): FlatMatrix {
  if (!values) return columns;
  return scaleRows(values.apply(scaleRows(columns, axis.weights.map(Math.sqrt))), reciprocals(roots));
}

/** The axis's own points. */
export function gridNodes(axis: Axis): Nodes {
  return {
    name: axis.n === 1 ? 'the single point' : 'the points',
    axis,
    points: axis.points,
    roots: axis.weights.map(Math.sqrt),
    slopes: { name: 'slopes at the points', ...weakGradient(axis, 1) },
    divergence: { name: 'divergence from the points', ...weakDivergence(axis, 1) },
    sample: ({ valueAt, breaks }) => weakProduct(axis, valueAt, breaks).diagonal,
    averaged: (values) => values,
  };
}

/** One place, with the weight 1. On a wall, a value there is collected as a flux into the box. */
export function pointNode(axis: Axis, x: number, wall?: 'lower' | 'upper'): Nodes {
  const name = wall ? `the ${wall} wall` : `the place ${x}`;
  const inverseRoots = reciprocals(axis.weights.map(Math.sqrt));
  const load = new Float64Array(axis.n);
  if (wall === 'lower') load[0] = wallFactors(axis)[0];
  if (wall === 'upper') load[axis.n - 1] = wallFactors(axis)[1];
  return {
    name,
    axis,
    points: Float64Array.of(x),
    roots: Float64Array.of(1),
    values: {
      name: `value at ${name}`,
      apply: (columns) => axis.interpolate(scaleRows(columns, inverseRoots), [x]),
    },
    slopes: {
      name: `slope at ${name}`,
      apply: (columns) => axis.interpolate(axis.derivative(scaleRows(columns, inverseRoots)), [x]),
    },
    collect: { name: `flux through ${name}`, apply: (flux) => multiply(asColumn(load), flux) },
    sample: ({ valueAt }) => Float64Array.of(valueAt(x)),
    averaged: ([value]) => load.map((factor, i) => value * factor * inverseRoots[i]),
  };
}
