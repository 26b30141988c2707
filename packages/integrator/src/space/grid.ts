import type { FlatMatrix } from '@rail/linalg';
import { asColumn, scaleRows, zeros } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { unknownPoints } from '@rail/spectral/internal';
import type { Mode, Quadrature, Triple } from '@rail/tensor';
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import { mapFactors } from './term.js';

/**
 * The solver holds weighted values: point values times the roots of their quadrature weights, so that the
 * Frobenius norm is the L² norm and diffusion is symmetric. Its unknowns leave out the Dirichlet walls.
 */
export class Grid {
  readonly points: Triple<Float64Array>;
  readonly roots: Triple<Float64Array>;
  /** The points and weights of the unknowns. */
  readonly unknowns: Triple<Quadrature>;
  /** The constant 1 on the unknowns of each axis. */
  readonly ones: Triple<FlatMatrix>;
  readonly hasDirichletWalls: boolean;
  private readonly inverseRoots: Triple<Float64Array>;
  private readonly ranges: Triple<{ first: number; count: number }>;

  constructor(readonly axes: Triple<Axis>) {
    this.points = perMode((mode) => axes[mode].points);
    this.roots = perMode((mode) => axes[mode].weights.map(Math.sqrt));
    this.inverseRoots = perMode((mode) => this.roots[mode].map((root) => 1 / root));
    this.ranges = perMode((mode) => unknownPoints(axes[mode]));
    this.hasDirichletWalls = axes.some(({ walls }) => walls?.includes('dirichlet'));
    const inside = (values: Float64Array, mode: Mode): Float64Array =>
      this.restrict(asColumn(values), mode).data;
    this.unknowns = perMode((mode) => ({
      points: inside(axes[mode].points, mode),
      weights: inside(axes[mode].weights, mode),
    }));
    this.ones = perMode((mode) => asColumn(inside(this.roots[mode], mode)));
  }

  weigh(factor: FlatMatrix, mode: Mode): FlatMatrix {
    return scaleRows(factor, this.roots[mode]);
  }

  pointValues(weighted: TuckerParts): TuckerParts {
    return mapFactors(weighted, (factor, mode) => scaleRows(factor, this.inverseRoots[mode]));
  }

  /** Whether some of the axis's points are no unknowns. */
  hasFixedPoints(mode: Mode): boolean {
    return this.ranges[mode].count < this.axes[mode].n;
  }

  /** Drops the rows on Dirichlet walls. */
  restrict(factor: FlatMatrix, mode: Mode): FlatMatrix {
    const { first, count } = this.ranges[mode];
    if (count === factor.rows) return factor;
    const result = zeros(count, factor.columns);
    for (let j = 0, at = first; j < factor.columns; j++, at += factor.rows)
      result.data.set(factor.data.subarray(at, at + count), j * count);
    return result;
  }

  /** Adds rows of zeros on Dirichlet walls. */
  embed(factor: FlatMatrix, mode: Mode): FlatMatrix {
    const { first, count } = this.ranges[mode];
    const { n } = this.axes[mode];
    if (count === n) return factor;
    const result = zeros(n, factor.columns);
    for (let j = 0; j < factor.columns; j++)
      result.data.set(factor.data.subarray(j * count, (j + 1) * count), first + j * n);
    return result;
  }

  /** From point values to weighted unknowns. */
  toUnknowns(factor: FlatMatrix, mode: Mode): FlatMatrix {
    return this.restrict(this.weigh(factor, mode), mode);
  }
}
