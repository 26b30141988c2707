import { multiply, svd, type FlatMatrix } from '@rail/linalg';
import {
  columnRange,
  project,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
} from '@rail/linalg/internal';
import { coreOf, leftUnfolding, mirrored, rightUnfolding, type Core } from './core.js';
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

/** The fewest left singular vectors, at least one, that leave out no more than `allowed`, and what they leave out. */
export function leadingPart(
  matrix: FlatMatrix,
  allowed: number,
  most = Infinity,
): { basis: FlatMatrix; dropped: number } {
  const { u, values } = svd(matrix);
  let [rank, dropped] = [values.length, 0];
  while (rank > 1 && Math.hypot(dropped, values[rank - 1]) <= allowed)
    dropped = Math.hypot(dropped, values[--rank]);
  return { basis: columnRange(u, 0, Math.min(rank, most)), dropped };
}

/**
 * Cuts each bond in turn, with an equal part of the squared error that is left. The cores after the first must be
 * right-orthogonal, and those of the result are left-orthogonal.
 */
export function sweepSvd(rightOrthogonal: readonly Core[], allowed: number, most = Infinity): Core[] {
  const cores = [...rightOrthogonal];
  for (let mode = 0, left = allowed; mode < cores.length - 1; mode++) {
    const [core, next] = [cores[mode], cores[mode + 1]];
    const matrix = leftUnfolding(core);
    const { basis, dropped } = leadingPart(matrix, left / Math.sqrt(cores.length - 1 - mode), most);
    left = Math.sqrt(left - dropped) * Math.sqrt(left + dropped);
    cores[mode] = coreOf(core.left, core.size, basis.data);
    cores[mode + 1] = coreOf(
      basis.columns,
      next.size,
      multiply(project(basis, matrix), rightUnfolding(next)).data,
    );
  }
  return cores;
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
  const cut = sweepSvd(mirrored(form.cores), allowedError(checked, form.norm, form.exponent));
  const result = sweepQr({ cores: mirrored(cut), exponent: form.exponent });
  return requireRanksWithin(fromOrthogonal(result), checked.maxRank);
}
