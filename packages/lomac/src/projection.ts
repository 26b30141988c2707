// Tensors here are point values times root quadrature weights, so that the Frobenius norm is the L² norm.
import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm, extendBasisFully } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import {
  addToCorner,
  contract,
  MODE_NAMES,
  MODES,
  multilinear,
  perMode,
  zeroBlock,
  type Block,
  type TuckerParts,
} from '@rail/tensor/internal';
import type { Grid } from './grid.js';
import { CONSERVED, type ConservationOptions } from './options.js';
import { axisPolynomials } from './polynomials.js';
import { weightFactors } from './weight.js';

/**
 * LoMaC's projection P on the weight times 1, x, y, z and |x|². Moments are held as the core of
 * f₁ = P·f, whose factors are the carriers.
 */
export class MomentProjection {
  readonly carriers: Triple<FlatMatrix>;
  /** The core that adds a unit of mass, and no momentum or energy. */
  readonly unitMass: Block;
  private readonly tests: Triple<FlatMatrix>;
  /** The entries of a core that stand for the three squares, and the unit vector among them that is |x|². */
  private readonly squares: readonly { at: number; share: number }[];
  /** The entries that stand for 1, x, y and z. */
  private readonly linear: readonly number[];

  /** The default weight is fitted to `data`, whose factors are orthonormal. */
  constructor(grid: Grid, data: TuckerParts, { conserve, weight }: ConservationOptions) {
    const weights = weightFactors(grid, data, weight);
    const degree = CONSERVED.indexOf(conserve);
    const axes = perMode((mode) => axisPolynomials(grid[mode], weights[mode], degree, MODE_NAMES[mode]));
    this.carriers = perMode((mode) => axes[mode].carriers);
    this.tests = perMode((mode) => axes[mode].tests);
    const shape = perMode((mode) => axes[mode].tests.columns);
    const strides = [1, shape[0], shape[0] * shape[1]];
    const length = Math.hypot(...axes.map((axis) => axis.squareCoefficient));
    this.linear = [0, ...MODES.filter((mode) => shape[mode] > 1).map((mode) => strides[mode])];
    this.squares = MODES.filter((mode) => shape[mode] > 2).map((mode) => ({
      at: 2 * strides[mode],
      share: axes[mode].squareCoefficient / length,
    }));
    const pointMass = zeroBlock(shape);
    for (const mode of MODES)
      axes[mode].atOrigin.forEach((value, k) => (pointMass.data[k * strides[mode]] = value));
    this.unitMass = this.conservedPart(pointMass);
  }

  /** The core of P·u. */
  measure(u: TuckerParts): Block {
    return this.conservedPart(contract(u, this.tests));
  }

  /** ‖f₂‖ = ‖u − P·u‖ for orthonormal factors, accurate also where the two nearly cancel. */
  remainderNorm(u: TuckerParts): number {
    const coordinates = perMode((mode) => extendBasisFully(u.factors[mode], this.carriers[mode]).coordinates);
    const difference = multilinear(this.measure(u), coordinates);
    addToCorner(difference, -1, u.core);
    return euclideanNorm(difference.data);
  }

  private conservedPart({ shape, data }: Block): Block {
    const core = zeroBlock(shape);
    for (const at of this.linear) core.data[at] = data[at];
    const energy = this.squares.reduce((sum, { at, share }) => sum + share * data[at], 0);
    for (const { at, share } of this.squares) core.data[at] = share * energy;
    return core;
  }
}
