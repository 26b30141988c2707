import type { FlatMatrix } from '@rail/linalg';
import { columnNorms, ResidentBases, scaleColumns } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, type Block, type TuckerParts } from '@rail/tensor/internal';
import type { RankCap } from '../space/rank-cap.js';
import { padded } from './cores.js';
import { solveGeneral } from './g-step.js';

/**
 * Three orthonormal bases that start as the solution's and only grow during a step. Every stage and slope
 * of the step is a plain core in them, so that sums of stages cost no factorization.
 */
export class Bases extends ResidentBases {
  constructor(
    factors: Triple<FlatMatrix>,
    private readonly cap: Pick<RankCap, 'checkBases'>,
  ) {
    super(factors);
  }

  admit(shape: Triple<number>): void {
    this.cap.checkBases(shape);
  }

  solveGeneral(matrices: Triple<FlatMatrix>, gamma: number, rhs: Block): Block {
    return solveGeneral(matrices, gamma, rhs);
  }

  /** Whether the basis spans its whole axis. */
  isComplete(mode: Mode): boolean {
    return this.shape[mode] === this.sizes[mode];
  }

  tensorOf(core: Block): TuckerParts {
    return { core: padded(core, this.shape), factors: [this.basis(0), this.basis(1), this.basis(2)] };
  }

  /** Adds every direction of the columns, however their sizes differ. */
  include(columns: Triple<FlatMatrix>): void {
    for (const mode of MODES) {
      const inverses = columnNorms(columns[mode]).map((norm) => 1 / Math.max(norm, 1e-300));
      this.enrich(mode, scaleColumns(columns[mode], inverses), 0);
    }
  }
}
