import { InputError } from './errors.js';

/** Shows a rejected value in a message, so that the string "3" differs from the number 3. */
export function describe(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

export function requireFinite(value: number, name: string): void {
  if (!Number.isFinite(value)) throw new InputError(`${name} is ${describe(value)}; give a finite number.`);
}

export function requireNonNegative(value: number, name: string): void {
  if (Number.isFinite(value) && value >= 0) return;
  throw new InputError(`${name} is ${describe(value)}; give a finite number, zero or more.`);
}

export function requirePositive(value: number, name: string): void {
  if (Number.isFinite(value) && value > 0) return;
  throw new InputError(`${name} is ${describe(value)}; give a finite number above zero.`);
}

export function requireInteger(value: number, name: string, least: number, most = Infinity): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Infinity ? `, ${least} or more` : ` from ${least} to ${most}`;
  throw new InputError(`${name} is ${describe(value)}; give a whole number${range}.`);
}

/** The index of the first entry that is NaN or infinite, or −1. */
export function firstNonFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (values[i] * 0 !== 0) return i;
  return -1;
}

/** Refuses a misspelt option, which would otherwise leave its default in force without a word. */
export function requireKnownKeys(options: object, known: readonly string[], name: string): void {
  if (typeof options !== 'object' || options === null) {
    throw new InputError(
      `${name} is ${describe(options)}; give an object with keys from: ${known.join(', ')}.`,
    );
  }
  for (const key in options) {
    if (!known.includes(key))
      throw new InputError(`Unknown key "${key}" in ${name}; use ${known.join(', ')}.`);
  }
}
