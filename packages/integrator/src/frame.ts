import { multiply, type FlatMatrix } from '@rail/linalg';
import {
  allocate,
  columnNorms,
  columnRange,
  extendBasis,
  extendBasisFully,
  grownBasis,
  identity,
  joinColumns,
  padRows,
} from '@rail/linalg/internal';
import type { AxisOperator } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import {
  addToCorner,
  MODES,
  multilinear,
  OTHER_MODES,
  perMode,
  truncateBlock,
  zeroBlock,
  type Block,
  type TuckerParts,
} from '@rail/tensor/internal';
import { padded, sliceNorms } from './cores.js';
import { projectOperator, type ProjectedOperator } from './g-step.js';
import { memoized } from './memoized.js';
import type { Term } from './term.js';

/**
 * Three orthonormal bases that start as the solution's and only grow during a step. Every stage and slope
 * of the step is a plain core in them, so that sums of stages cost no factorization.
 */
export class Frame {
  private readonly bases: FlatMatrix[];
  /** The coordinates of orthonormal factors that are known to lie in the bases. */
  private readonly inside = perMode(() => new Map<FlatMatrix, FlatMatrix>());
  private readonly projections: (ProjectedOperator | undefined)[] = [];

  /** `guard` is told the shape before any core of that shape is made. */
  constructor(
    start: TuckerParts,
    private readonly guard: (shape: Triple<number>) => void,
  ) {
    this.bases = [...start.factors];
    start.factors.forEach((factor, mode) => this.inside[mode].set(factor, identity(factor.columns)));
  }

  get shape(): Triple<number> {
    return [this.bases[0].columns, this.bases[1].columns, this.bases[2].columns];
  }

  tensorOf(core: Block): TuckerParts {
    return { core: padded(core, this.shape), factors: perMode((mode) => this.bases[mode]) };
  }

  /** Grows a basis until the columns are within `budget` of it. */
  reach(mode: Mode, columns: FlatMatrix, budget: number): void {
    this.bases[mode] = grownBasis(this.bases[mode], columns, budget);
    this.guard(this.shape);
  }

  include(columns: Triple<FlatMatrix>): void {
    for (const mode of MODES) this.bases[mode] = extendBasisFully(this.bases[mode], columns[mode]).basis;
  }

  /** The core of a sum of terms, after the bases have grown to hold it within about `budget`. */
  hold(terms: readonly Term[], budget: number): Block {
    const usage = memoized(sliceNorms);
    const lengths = perMode((mode) =>
      memoized((factor: FlatMatrix) =>
        this.inside[mode].has(factor) ? 1 : Math.max(...columnNorms(factor)),
      ),
    );
    const coordinates = perMode((mode) => {
      const [j, k] = OTHER_MODES[mode];
      const pending = new Map<FlatMatrix, Float64Array>();
      for (const { core, factors, weight } of terms) {
        if (this.inside[mode].has(factors[mode])) continue;
        const weights = pending.get(factors[mode]) ?? allocate(factors[mode].columns);
        const scale = Math.abs(weight) * lengths[j](factors[j]) * lengths[k](factors[k]);
        usage(core)[mode].forEach((size, column) => (weights[column] += scale * size));
        pending.set(factors[mode], weights);
      }
      return this.absorb(mode, pending, budget / Math.sqrt(3));
    });
    const sum = zeroBlock(this.shape);
    for (const { core, factors, weight } of terms) {
      addToCorner(
        sum,
        weight,
        multilinear(
          core,
          perMode((mode) => coordinates[mode].get(factors[mode]) as FlatMatrix),
        ),
      );
    }
    return sum;
  }

  /** The operator on one basis. Only the columns that are new since the last call are applied. */
  project(mode: Mode, operator: AxisOperator): ProjectedOperator {
    return (this.projections[mode] = projectOperator(operator, this.bases[mode], this.projections[mode]));
  }

  /** The HOSVD of a core. Its factors are remembered, so that they need no projection when they come back. */
  truncate(core: Block, budget: number): TuckerParts {
    const small = truncateBlock(core, budget);
    const factors = perMode((mode) => {
      const factor = multiply(this.bases[mode], padRows(small.factors[mode], this.bases[mode].columns));
      this.inside[mode].set(factor, small.factors[mode]);
      return factor;
    });
    return { core: small.core, factors };
  }

  /** Takes in weighted factors at once. Returns their coordinates and those of the known ones. */
  private absorb(
    mode: Mode,
    pending: Map<FlatMatrix, Float64Array>,
    budget: number,
  ): Map<FlatMatrix, FlatMatrix> {
    const coordinates = new Map(this.inside[mode]);
    if (pending.size === 0) return coordinates;
    const columns = joinColumns([...pending.keys()]);
    const weights = allocate(columns.columns);
    let at = 0;
    for (const each of pending.values()) weights.set(each, (at += each.length) - each.length);
    const { basis, coordinates: all } = extendBasis(this.bases[mode], columns, weights, budget);
    this.bases[mode] = basis;
    this.guard(this.shape);
    at = 0;
    for (const factor of pending.keys())
      coordinates.set(factor, columnRange(all, at, (at += factor.columns)));
    return coordinates;
  }
}
