import type { FlatMatrix, MatrixLike } from '@rail/linalg';

/**
 * What a wall prescribes: u ("dirichlet"), ∂u along the axis ("neumann"), a·u + b·∂u (`robin: [a, b]`),
 * or the total flux along the axis, convective and diffusive ("no-flux"). The data is zero unless given.
 * An "open" wall lets convection through and no diffusion; the integrator adds what the flow brings in.
 */
export type Wall =
  'dirichlet' | 'neumann' | 'no-flux' | 'open' | { readonly robin: readonly [number, number] };

/** An axis that is a radius, with the measure 2πr·dr or 4πr²·dr. */
export type Geometry = 'cylindrical' | 'spherical';

/** A function of one coordinate. */
export type Profile = (x: number) => number;

/**
 * A linear operator F along one axis. It acts on columns of weighted values (point values times the roots
 * of their quadrature weights), without the points on Dirichlet walls.
 */
export interface AxisOperator {
  readonly isSymmetric: boolean;
  /** Whether it is known never to raise the norm. */
  readonly isDissipative: boolean;
  /** On a walled axis, what data of 1 on the lower and on the upper wall adds to F·u. */
  readonly loads?: readonly [Float64Array, Float64Array];
  /** F·columns */
  apply(columns: FlatMatrix): FlatMatrix;
  /** Solves (shifts[j]·I − gamma·F) x = column j, for each j. */
  solve(gamma: number, shifts: ArrayLike<number>, columns: FlatMatrix): FlatMatrix;
}

/** One direction of a box: its grid, its boundaries and its operators. */
export interface Axis {
  readonly from: number;
  readonly to: number;
  readonly n: number;
  /** Ascending. A walled axis has a point on each wall, but none at r = 0. */
  readonly points: Float64Array;
  /** Σ weights[j]·f(points[j]) integrates f, with the whole measure of the geometry. */
  readonly weights: Float64Array;
  /** The least distance between points, for the CFL rule; infinite for a single point. */
  readonly spacing: number;
  /** The lower and the upper wall. A periodic axis has none, and r = 0 counts as "no-flux". */
  readonly walls?: readonly [Wall, Wall];
  /** Set if the axis is a radius. */
  readonly geometry?: Geometry;
  /** Where data or coefficients may jump or bend: the distinct breaks within the axis, ascending. */
  readonly breaks?: readonly number[];
  /** On a walled axis, the largest |i − j| of an entry in its derivative and diffusion matrices. */
  readonly bandwidth?: number;
  /** On a walled axis, the same grid with other walls. */
  withWalls?(walls: Wall | readonly [Wall, Wall]): Axis;
  /** Columns of point values, evaluated at other places: one row for each. */
  interpolate(values: MatrixLike, at: ArrayLike<number>): FlatMatrix;
  /** The derivative of columns of point values. */
  derivative(values: MatrixLike): FlatMatrix;
  /** The divergence of columns of weighted values of a flux, of which none passes a no-flux wall. */
  divergence(flux: FlatMatrix): FlatMatrix;
  /** u ↦ div(d·∂u) with the walls' conditions, for a coefficient d ≥ 0. */
  diffusion(coefficient: number | ((x: number) => number)): AxisOperator;
  /** The same for a coefficient with breaks of its own, which add to the axis's and move no point. */
  diffusion(coefficient: (x: number) => number, breaks: readonly number[] | undefined): AxisOperator;
  /** A matrix whose norm is that of the barely resolved part of columns of weighted values. */
  roughPart(columns: FlatMatrix): FlatMatrix;
}

/** The extent and size of an axis. */
export interface AxisOptions {
  readonly from: number;
  readonly to: number;
  /** The number of points. */
  readonly n: number;
  /** Coordinates where data or coefficients jump or bend, or which bracket a narrow peak. Those outside the axis are ignored. */
  readonly breaks?: readonly number[];
}

/** The extent, size and walls of an axis. */
export interface WalledAxisOptions extends AxisOptions {
  /** For both ends, or for the lower and the upper. At r = 0 there is no wall, so one alone is the upper. */
  readonly walls: Wall | readonly [Wall, Wall];
  /** Makes the axis a radius, with `from` ≥ 0. */
  readonly geometry?: Geometry;
}
