import type { FlatMatrix } from '@rail/linalg';
import type { Axis, Profile } from './axis.js';

/** A linear map of columns of weighted values at all n points of an axis. */
export interface AxisMap {
  apply(columns: FlatMatrix): FlatMatrix;
}

/** What a kind of axis can do with the functions that its points stand for. The breaks are ascending, and all input is checked. */
export interface Basis {
  project(f: Profile, breaks: readonly number[]): Float64Array;
  /** Point values with the integral of c, and within its range. */
  projectCoefficient(c: Profile, breaks: readonly number[]): Float64Array;
  delta(at: number): Float64Array;
  /** The projection of a delta, with no filter. */
  pointMass(at: number): Float64Array;
  /** The diagonal of u ↦ c·u. */
  product(c: Profile, breaks: readonly number[]): Float64Array;
  gradient(c: Profile, breaks: readonly number[]): AxisMap;
  divergence(c: Profile, breaks: readonly number[]): AxisMap;
  diffusion(c: Profile, breaks: readonly number[]): AxisMap;
}

/** Keyed by `derivative`, so that a copy of an axis with other members keeps its basis. */
const known = new WeakMap<Axis['derivative'], { readonly axis: Axis; readonly basis: Basis }>();

/** Notes the basis of one of this package's axes, and returns the axis. */
export function withBasis(axis: Axis, basis: Basis): Axis {
  known.set(axis.derivative, { axis, basis });
  return axis;
}

/** The basis of an axis, unless a user has made or changed its grid. */
export function knownBasis({ derivative, interpolate, points, weights }: Axis): Basis | undefined {
  const entry = known.get(derivative);
  if (!entry) return undefined;
  const { axis, basis } = entry;
  return axis.interpolate === interpolate && axis.points === points && axis.weights === weights
    ? basis
    : undefined;
}

/** The damping of a delta's mode, at a fraction of the highest. Without it the delta rings all along the axis. */
export function deltaFilter(fraction: number): number {
  return Math.exp(-36 * fraction ** 8);
}
