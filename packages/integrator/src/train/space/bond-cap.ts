import { ComputationError } from '@rail/linalg';
import { RankError, type Train } from '@rail/train';
import { MOST_NUMBERS } from '../../space/rank-cap.js';

/** Trains of the solution's size that a step holds at once, with their orthogonal forms and their images. */
const STEP_COPIES = 60;
/** Copies of one core in a local solve, most of them in GMRES. */
const CORE_COPIES = 150;
/** Copies of a product before it is rounded. */
const PRODUCT_COPIES = 6;
const DATA_RANK = 200;

/** A rank has passed its cap. */
export class BondError extends ComputationError {}

/** Stops a run whose rank passes the user's cap or, without one, whose next step would not fit in memory. */
export class BondCap {
  /** The rank at which a solve or a cross approximation gives up. */
  readonly inner: number;

  constructor(
    private readonly axisNames: readonly string[],
    private readonly sizes: readonly number[],
    private readonly maxRank?: number,
  ) {
    const fitting = Math.floor(Math.sqrt(MOST_NUMBERS / CORE_COPIES / Math.min(256, Math.max(...sizes))));
    this.inner = maxRank === undefined ? fitting : Math.max(DATA_RANK, 3 * maxRank);
  }

  checkSolution({ ranks }: Train): void {
    if (this.maxRank === undefined) return this.checkMemory(ranks, STEP_COPIES);
    if (Math.max(...ranks) > this.maxRank)
      throw this.errorAt(ranks.indexOf(Math.max(...ranks)), Math.max(...ranks));
  }

  /** Before a product with these ranks is formed. */
  checkProduct(ranks: readonly number[]): void {
    if (this.maxRank === undefined) this.checkMemory(ranks, PRODUCT_COPIES);
  }

  /** Does some work, and names the axes of a bond that outgrows `inner` in it. `shift` is the cores before the first axis. */
  naming<Result>(work: () => Result, shift = 0): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof RankError ? this.errorAt(Math.max(0, error.bond - shift), error.rank) : error;
    }
  }

  private checkMemory(ranks: readonly number[], copies: number): void {
    const numbers = this.sizes.reduce(
      (sum, n, mode) => sum + (ranks[mode - 1] ?? 1) * n * (ranks[mode] ?? 1),
      0,
    );
    if (copies * numbers > MOST_NUMBERS)
      throw this.errorAt(ranks.indexOf(Math.max(...ranks)), Math.max(...ranks));
  }

  private errorAt(bond: number, rank: number): BondError {
    const start = `The bond between ${this.axisNames[bond]} and ${this.axisNames[bond + 1]} has grown to rank ${rank}`;
    const [cause, remedy] =
      this.maxRank === undefined
        ? ['which would take the run past 2 GB', 'raise the cap by giving one']
        : [`above the cap of ${this.maxRank}`, 'raise the cap'];
    return new BondError(
      `${start}, ${cause}. Likely the solution is not of low rank there, or the step is too long. Loosen the tolerance, shorten the step, or ${remedy} (maxRank, --max-rank).`,
    );
  }
}
