/** A scheme or a step rule cannot be used as given. The message names the cause and the remedy. */
export class SchemeError extends Error {
  override readonly name: string = 'SchemeError';
  readonly kind = 'input';
}
