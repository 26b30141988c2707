import { InputError } from '@rail/linalg';
import { requireInteger, requireKnownKeys, requirePositive } from '@rail/linalg/internal';
import { cappedCross, type CrossOptions } from './cross.js';
import { requireShape, type Triple } from './modes.js';
import { entrySampler } from './sampler.js';
import { asTucker, type Tucker } from './tucker.js';

/**
 * A Tucker tensor with orthonormal factors from a few of a tensor's entries, verified on fresh ones.
 * Throws a NotLowRankError past the rank cap, and an InputError on a NaN or an infinity.
 */
export function crossApproximation(
  shape: Triple<number>,
  entry: (i: number, j: number, k: number) => number,
  options: CrossOptions,
): Tucker {
  requireShape(shape);
  requireKnownKeys(options, ['tolerance', 'maxRank', 'scan'], 'the options of crossApproximation');
  const { tolerance, maxRank = 200, scan = 128 } = options;
  requirePositive(tolerance, 'tolerance');
  requireInteger(maxRank, 'maxRank', 1);
  requireInteger(scan, 'scan', 2, 512);
  const checked = (i: number, j: number, k: number): number => {
    const value = entry(i, j, k);
    if (Number.isFinite(value)) return value;
    throw new InputError(`The entry at (${i}, ${j}, ${k}) is ${value}; give finite numbers.`);
  };
  return asTucker(cappedCross(entrySampler(shape, checked), { tolerance, maxRank, scan }));
}
