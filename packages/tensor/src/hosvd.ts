import { InputError, multiply } from '@rail/linalg';
import {
  euclideanNorm,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  sequentialSvd,
} from '@rail/linalg/internal';
import { compressPlanes, MOST_SVD_ENTRIES } from './compress-planes.js';
import type { Block, DenseTensor } from './dense.js';
import { perMode, requireTriple, type Triple } from './modes.js';
import { asTucker, orthonormalParts, type Tucker, type TuckerParts } from './tucker.js';

/** Where {@link hosvd} cuts. With both given, the rank is a cap that overrides the tolerance. */
export interface HosvdOptions {
  /** The result is within tolerance·‖tensor‖ of the tensor, in the Frobenius norm. */
  readonly tolerance?: number;
  /** The most columns to keep, for all modes or for each. */
  readonly rank?: number | Triple<number>;
}

const NO_CAP: Triple<number> = [Infinity, Infinity, Infinity];

/** How many leading values to keep, at least `least`, so that the others have a norm within `allowed`. */
export function countKept(values: Float64Array, allowed: number, least: number): number {
  const unit = values[0] || 1;
  let kept = values.length;
  let tail = 0;
  while (kept > least && (tail += (values[kept - 1] / unit) ** 2) <= (allowed / unit) ** 2) kept--;
  return kept;
}

/** A sequentially truncated HOSVD that keeps the first `spared` slices of each mode as they are. */
export function cutBlock(
  block: Block,
  spared: Triple<number>,
  keep: (values: Float64Array, mode: number) => number,
): TuckerParts {
  const { data, bases } = sequentialSvd(block.data, block.shape, spared, keep);
  const [x, y, z] = bases;
  return { core: { shape: [x.columns, y.columns, z.columns], data }, factors: [x, y, z] };
}

/** The HOSVD with an absolute error budget, of which each mode may spend a third in squares. */
export function truncateBlock(block: Block, budget: number, caps = NO_CAP): TuckerParts {
  return cutBlock(block, [0, 0, 0], (values, mode) =>
    Math.min(caps[mode], countKept(values, budget / Math.sqrt(3), 1)),
  );
}

/** {@link truncateBlock} for a Tucker tensor whose factors are orthonormal. */
export function truncateParts({ core, factors }: TuckerParts, budget: number, caps = NO_CAP): TuckerParts {
  const small = truncateBlock(core, budget, caps);
  return { core: small.core, factors: perMode((mode) => multiply(factors[mode], small.factors[mode])) };
}

/** {@link truncateBlock} for a block of any size. The two errors are orthogonal, so they add in squares. */
function truncateDense(block: Block, budget: number, caps?: Triple<number>): TuckerParts {
  if (block.data.length <= MOST_SVD_ENTRIES || budget === 0) return truncateBlock(block, budget, caps);
  const { core, bases } = compressPlanes(block, budget / Math.SQRT2);
  const { factors, ...small } = truncateBlock(core, budget / Math.SQRT2, caps);
  return {
    ...small,
    factors: perMode((mode) => (mode < 2 ? multiply(bases[mode], factors[mode]) : factors[mode])),
  };
}

/** The truncated higher-order SVD. Its factors are orthonormal, and each mode has its own rank. */
export function hosvd(tensor: Tucker | DenseTensor, options: HosvdOptions): Tucker {
  requireKnownKeys(options, ['tolerance', 'rank'], 'the options of hosvd');
  const { tolerance = 0, rank } = options;
  if (options.tolerance === undefined && rank === undefined)
    throw new InputError('Give hosvd a tolerance or a rank.');
  requireNonNegative(tolerance, 'tolerance');
  const caps = typeof rank === 'number' ? perMode(() => rank) : rank;
  if (caps !== undefined) requireTriple(caps, 'rank');
  caps?.forEach((cap) => requireInteger(cap, 'rank', 1));

  if (!('core' in tensor)) return asTucker(truncateDense(tensor, tolerance * tensor.norm(), caps));
  const parts = orthonormalParts(tensor);
  return asTucker(truncateParts(parts, tolerance * euclideanNorm(parts.core.data), caps));
}
