import type { FlatMatrix } from '@rail/linalg';
import { asColumn, scaleRows, zeros } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { unknownPoints } from '@rail/spectral/internal';
import type { Quadrature, Triple } from '@rail/tensor';
import type { TuckerParts } from '@rail/tensor/internal';
import { mapFactors } from './term.js';

/**
 * The solver holds weighted values: point values times the roots of their quadrature weights, so that the
 * Frobenius norm is the L² norm and diffusion is symmetric. Its unknowns leave out the Dirichlet walls.
 */
export class AxisGrid {
  readonly points: readonly Float64Array[];
  readonly roots: readonly Float64Array[];
  /** The points and weights of the unknowns. */
  readonly unknowns: readonly Quadrature[];
  /** The constant 1 on the unknowns of each axis. */
  readonly ones: readonly FlatMatrix[];
  readonly hasDirichletWalls: boolean;
  private readonly inverseRoots: readonly Float64Array[];
  private readonly ranges: readonly { first: number; count: number }[];

  constructor(readonly axes: readonly Axis[]) {
    this.points = axes.map(({ points }) => points);
    this.roots = axes.map(({ weights }) => weights.map(Math.sqrt));
    this.inverseRoots = this.roots.map((roots) => roots.map((root) => 1 / root));
    this.ranges = axes.map((axis) => unknownPoints(axis));
    this.hasDirichletWalls = axes.some(({ walls }) => walls?.includes('dirichlet'));
    const inside = (values: Float64Array, mode: number): Float64Array =>
      this.restrict(asColumn(values), mode).data;
    this.unknowns = axes.map(({ points, weights }, mode) => ({
      points: inside(points, mode),
      weights: inside(weights, mode),
    }));
    this.ones = this.roots.map((roots, mode) => asColumn(inside(roots, mode)));
  }

  weigh(factor: FlatMatrix, mode: number): FlatMatrix {
    return scaleRows(factor, this.roots[mode]);
  }

  unweigh(factor: FlatMatrix, mode: number): FlatMatrix {
    return scaleRows(factor, this.inverseRoots[mode]);
  }

  /** Whether some of the axis's points are no unknowns. */
  hasFixedPoints(mode: number): boolean {
    return this.ranges[mode].count < this.axes[mode].n;
  }

  /** Drops the rows on Dirichlet walls. */
  restrict(factor: FlatMatrix, mode: number): FlatMatrix {
    const { first, count } = this.ranges[mode];
    if (count === factor.rows) return factor;
    const result = zeros(count, factor.columns);
    for (let j = 0, at = first; j < factor.columns; j++, at += factor.rows)
      result.data.set(factor.data.subarray(at, at + count), j * count);
    return result;
  }

  /** Adds rows of zeros on Dirichlet walls. */
  embed(factor: FlatMatrix, mode: number): FlatMatrix {
    const { first, count } = this.ranges[mode];
    const { n } = this.axes[mode];
    if (count === n) return factor;
    const result = zeros(n, factor.columns);
    for (let j = 0; j < factor.columns; j++)
      result.data.set(factor.data.subarray(j * count, (j + 1) * count), first + j * n);
    return result;
  }

  /** From point values to weighted unknowns. */
  toUnknowns(factor: FlatMatrix, mode: number): FlatMatrix {
    return this.restrict(this.weigh(factor, mode), mode);
  }
}

/** The grid of a Tucker tensor. */
export class Grid extends AxisGrid {
  declare readonly axes: Triple<Axis>;
  declare readonly points: Triple<Float64Array>;
  declare readonly roots: Triple<Float64Array>;
  declare readonly unknowns: Triple<Quadrature>;
  declare readonly ones: Triple<FlatMatrix>;

  pointValues(weighted: TuckerParts): TuckerParts {
    return mapFactors(weighted, (factor, mode) => this.unweigh(factor, mode));
  }
}
