import { ComputationError } from '@rail/linalg';

/** The data cannot be held in Tucker form within the rank cap. */
export class NotLowRankError extends ComputationError {
  override readonly name: string = 'NotLowRankError';
}
