import { ComputationError } from '@rail/linalg';
import type { Triple } from '@rail/tensor';

/** The numbers that a step may hold at once: 1.4 GB, which leaves room for garbage under 2 GB. */
export const MOST_NUMBERS = 1.75e8;
/** Arrays of the size of a basis that a step holds at once. */
const BASIS_COPIES = 12;
/** Cores of a product's size that are held at once, in the kernels' memory and outside it. */
const PRODUCT_COPIES = 10;
const DATA_RANK = 200;

const REMEDY =
  'Likely the step is too long and noise is growing, or the solution is not of low rank. Shorten the step, loosen the tolerance, or raise';

/** Stops a run whose rank passes the user's cap or, without one, whose next step would not fit in memory. */
export class RankCap {
  /** The rank at which a cross approximation gives up. */
  readonly forData: number;

  constructor(
    private readonly sizes: Triple<number>,
    private readonly stages: number,
    private readonly maxRank?: number,
  ) {
    this.forData = Math.max(DATA_RANK, maxRank ?? 0);
  }

  checkSolution(rank: Triple<number>): void {
    if (this.maxRank === undefined) return this.checkBases(rank);
    if (Math.max(...rank) <= this.maxRank) return;
    throw new ComputationError(
      `The rank (${rank.join(', ')}) passed the cap of ${this.maxRank}. ${REMEDY} the cap (maxRank, --max-rank).`,
    );
  }

  checkBases(shape: Triple<number>): void {
    this.checkMemory(shape, 2 * this.stages + 10);
  }

  readonly checkProduct = (rank: Triple<number>): void => this.checkMemory(rank, PRODUCT_COPIES);

  private checkMemory([x, y, z]: Triple<number>, cores: number): void {
    if (this.maxRank !== undefined) return;
    const [nx, ny, nz] = this.sizes;
    if (cores * x * y * z + BASIS_COPIES * (nx * x + ny * y + nz * z) <= MOST_NUMBERS) return;
    throw new ComputationError(
      `The step needs a rank of (${x}, ${y}, ${z}), which would take the run past 2 GB. ${REMEDY} the cap by giving one (maxRank, --max-rank).`,
    );
  }
}
