import { multiply, type FlatMatrix } from '@rail/linalg';
import {
  columnRange,
  extendBasis,
  extendBasisFully,
  grownBasis,
  joinColumns,
  padRows,
} from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, perMode, truncateBlock, type Block, type TuckerParts } from '@rail/tensor/internal';
import type { DiffusionFactor } from '../operator/diffusion.js';
import type { AxisFactor } from '../operator/kronecker.js';
import { padded } from './cores.js';
import { projectOperator, type ProjectedOperator } from './g-step.js';

/** A tensor that lies in the bases, with the coordinates of its factors in them. */
export interface TensorInBases {
  readonly tensor: TuckerParts;
  readonly coordinates: Triple<FlatMatrix>;
}

/**
 * Three orthonormal bases that start as the solution's and only grow during a step. Every stage and slope
 * of the step is a plain core in them, so that sums of stages cost no factorization.
 */
export class Bases {
  private readonly columns: FlatMatrix[];
  /** By a factor's name, its images of the leading columns of a basis. */
  private readonly images = perMode(() => new Map<string, FlatMatrix>());
  private readonly lastDiffusion: { name: string; projected: ProjectedOperator }[] = [];

  /** `guard` is told the shape before any core of that shape is made. */
  constructor(
    factors: Triple<FlatMatrix>,
    private readonly guard: (shape: Triple<number>) => void,
  ) {
    this.columns = [...factors];
  }

  get shape(): Triple<number> {
    return [this.columns[0].columns, this.columns[1].columns, this.columns[2].columns];
  }

  basis(mode: Mode): FlatMatrix {
    return this.columns[mode];
  }

  /** Whether the basis spans its whole axis. */
  isComplete(mode: Mode): boolean {
    return this.columns[mode].columns === this.columns[mode].rows;
  }

  tensorOf(core: Block): TuckerParts {
    return { core: padded(core, this.shape), factors: perMode((mode) => this.columns[mode]) };
  }

  /** Adds directions until the columns are within `allowed` of the basis. */
  enrich(mode: Mode, columns: FlatMatrix, allowed: number): void {
    this.columns[mode] = grownBasis(this.columns[mode], columns, allowed);
    this.guard(this.shape);
  }

  /** The same for columns that each have a weight. Returns their coordinates. */
  enrichWeighted(mode: Mode, columns: FlatMatrix, weights: Float64Array, allowed: number): FlatMatrix {
    const { basis, coordinates } = extendBasis(this.columns[mode], columns, weights, allowed);
    this.columns[mode] = basis;
    this.guard(this.shape);
    return coordinates;
  }

  /** Adds every direction of the columns. */
  include(columns: Triple<FlatMatrix>): void {
    for (const mode of MODES) this.columns[mode] = extendBasisFully(this.columns[mode], columns[mode]).basis;
  }

  /** factor·basis. The factor is applied only to the columns that are new since it was last asked for. */
  imagesOf(mode: Mode, factor: AxisFactor): FlatMatrix {
    const basis = this.columns[mode];
    const known = this.images[mode].get(factor.name);
    if (known?.columns === basis.columns) return known;
    const fresh = factor.apply(columnRange(basis, known?.columns ?? 0, basis.columns));
    const images = known ? joinColumns([known, fresh]) : fresh;
    this.images[mode].set(factor.name, images);
    return images;
  }

  projectDiffusion(mode: Mode, diffusion: DiffusionFactor): ProjectedOperator {
    const basis = this.columns[mode];
    const last = this.lastDiffusion[mode];
    if (last?.name === diffusion.name && last.projected.basis.columns === basis.columns)
      return last.projected;
    const projected = projectOperator(diffusion, basis, this.imagesOf(mode, diffusion));
    this.lastDiffusion[mode] = { name: diffusion.name, projected };
    return projected;
  }

  /** The HOSVD of a core, to an absolute error. */
  truncate(core: Block, allowed: number): TensorInBases {
    const small = truncateBlock(core, allowed);
    const factors = perMode((mode) =>
      multiply(this.columns[mode], padRows(small.factors[mode], this.columns[mode].columns)),
    );
    return { tensor: { core: small.core, factors }, coordinates: small.factors };
  }
}
