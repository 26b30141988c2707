const MOST_PIXELS = 8192;

/** Has the name and kind of the other packages' error, on which this one does not depend. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly kind = 'input';
}

export function requirePixels(pixels: number, name: string, least: number): void {
  if (Number.isInteger(pixels) && pixels >= least && pixels <= MOST_PIXELS) return;
  throw new InputError(
    `The ${name} is ${pixels}; give a whole number of pixels from ${least} to ${MOST_PIXELS}.`,
  );
}

export function requireOneOf(value: unknown, known: readonly string[], name: string): void {
  if (value === undefined || known.includes(value as string)) return;
  throw new InputError(`Unknown ${name} ${JSON.stringify(value)}; use ${known.join(', ')}.`);
}

/** Refuses a misspelt option, which would otherwise leave its default in force without a word. */
export function requireOptions(options: object, known: readonly string[]): void {
  for (const key in options) requireOneOf(key, known, 'option');
}
