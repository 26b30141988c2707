import { ComputationError } from '@rail/linalg';
import { NotLowRankError } from '@rail/tensor';
import { NonFiniteTermError } from '../../errors.js';

/** Says which data a cross approximation failed on, and what a user can do about it. */
export function namingTrainData<Result>(name: string, approximate: () => Result): Result {
  try {
    return approximate();
  } catch (error) {
    if (!(error instanceof ComputationError) || error instanceof NonFiniteTermError) throw error;
    throw new NotLowRankError(
      error.message.includes('was zero wherever')
        ? `${name} was zero wherever the cross approximation looked. Write a narrow peak as a product of factors in one coordinate each, or give its place.`
        : `${name} is not of low rank, as far as a cross approximation can find. Smooth it, write it as a sum of products, or loosen the tolerance.`,
    );
  }
}
