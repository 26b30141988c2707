import type { FlatMatrix } from '@rail/linalg';
import { requireInteger, requireKnownKeys, requireNonNegative, withStack } from '@rail/linalg/internal';
import { sweepCores, type Core } from './core.js';
import { RankError } from './errors.js';
import { fromOrthogonal, orthogonalForm, sweepQr } from './orthogonalize.js';
import { timesPowerOfTwo } from './scaling.js';
import { requireTrain, type Train } from './train.js';

/** How much a rounding may change, in the Frobenius norm. The larger of the two tolerances counts. */
export interface TruncateOptions {
  /** Relative to the result's norm. Default: 1e-14. */
  readonly tolerance?: number;
  /** Default: 0. */
  readonly absoluteTolerance?: number;
  /** A bond that needs a larger rank throws a {@link RankError}. Default: none. */
  readonly maxRank?: number;
}

export function checkedTruncation(options: TruncateOptions): Required<TruncateOptions> {
  requireKnownKeys(options, ['tolerance', 'absoluteTolerance', 'maxRank'], 'the options of a truncation');
  const { tolerance = 1e-14, absoluteTolerance = 0, maxRank = Infinity } = options;
  requireNonNegative(tolerance, 'tolerance');
  requireNonNegative(absoluteTolerance, 'absoluteTolerance');
  if (maxRank !== Infinity) requireInteger(maxRank, 'maxRank', 1);
  return { tolerance, absoluteTolerance, maxRank };
}

/** The error allowed for a tensor of the size norm·2^exponent, in units of 2^exponent. */
export function allowedError(options: Required<TruncateOptions>, norm: number, exponent: number): number {
  const { tolerance, absoluteTolerance } = options;
  const isHuge = Math.log2(absoluteTolerance) - exponent > 500;
  return Math.max(tolerance * norm, isHuge ? 2 ** 500 : timesPowerOfTwo(absoluteTolerance, -exponent));
}

/** The fewest left singular vectors, at least one, that leave out no more than `allowed`. */
export function leadingBasis(matrix: FlatMatrix, allowed: number): FlatMatrix {
  return withStack((stack) => stack.take(stack.leadingBasis(stack.stage(matrix), allowed).basis));
}

/**
 * Cuts each bond in turn, with an equal part of the squared error that is left. The cores after the first must be
 * right-orthogonal, and those of the result are left-orthogonal. With `isMirrored`, it works on the mirror image.
 */
export function sweepSvd(
  cores: readonly Core[],
  allowed: number,
  isMirrored = false,
  most = Infinity,
): Core[] {
  let left = allowed;
  return sweepCores(cores, isMirrored, (stack, core, place) => {
    const cut = stack.leadingBasis(core, left / Math.sqrt(cores.length - 1 - place), most);
    left = Math.sqrt(left - cut.dropped) * Math.sqrt(left + cut.dropped);
    return cut;
  });
}

export function requireRanksWithin(train: Train, maxRank: number): Train {
  const rank = Math.max(1, ...train.ranks);
  if (rank > maxRank) throw new RankError(train.ranks.indexOf(rank), rank, maxRank);
  return train;
}

/** TT rounding: a train of lower ranks within the tolerance. All its cores but the last are left-orthogonal. */
export function truncate(train: Train, options: TruncateOptions = {}): Train {
  requireTrain(train);
  const checked = checkedTruncation(options);
  const form = orthogonalForm(train);
  const cut = sweepSvd(form.cores, allowedError(checked, form.norm, form.exponent), true);
  const result = sweepQr({ cores: cut, exponent: form.exponent }, true);
  return requireRanksWithin(fromOrthogonal(result), checked.maxRank);
}
