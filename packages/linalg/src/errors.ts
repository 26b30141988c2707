/** The caller's input cannot be used. The message names the cause and the remedy. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  readonly kind = 'input';
}

/** The input was valid but the computation failed. The message names the likely cause and the remedy. */
export class ComputationError extends Error {
  override readonly name: string = 'ComputationError';
  readonly kind = 'computation';
}
