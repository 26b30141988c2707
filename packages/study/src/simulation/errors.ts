import { ComputationError, InputError } from '@rail/linalg';

/** Whether an error comes from bad input or a failed computation. Any other is a fault, and is passed on. */
export function isForeseen(error: unknown): error is InputError | ComputationError {
  return error instanceof InputError || error instanceof ComputationError;
}
