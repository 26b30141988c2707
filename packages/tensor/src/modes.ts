import { InputError } from '@rail/linalg';
import { describe, requireInteger } from '@rail/linalg/internal';

/** A tensor's direction: 0 is x, 1 is y, 2 is z. */
export type Mode = 0 | 1 | 2;

/** One value for each mode. */
export type Triple<T> = readonly [T, T, T];

export const MODES: Triple<Mode> = [0, 1, 2];
export const OTHER_MODES: Triple<readonly [Mode, Mode]> = [
  [1, 2],
  [0, 2],
  [0, 1],
];
export const MODE_NAMES: Triple<'x' | 'y' | 'z'> = ['x', 'y', 'z'];

export function perMode<T>(make: (mode: Mode) => T): Triple<T> {
  return [make(0), make(1), make(2)];
}

export function replaceMode<T>(triple: Triple<T>, mode: Mode, value: T): Triple<T> {
  return perMode((each) => (each === mode ? value : triple[each]));
}

export function requireMode(mode: Mode): void {
  if (!MODES.includes(mode)) throw new InputError(`The mode is ${describe(mode)}; give 0, 1 or 2.`);
}

export function requireTriple(value: unknown, name: string): void {
  if (!Array.isArray(value) || value.length !== 3) {
    throw new InputError(`${name} must be an array of three, one for each of x, y and z.`);
  }
}

export function requireShape(shape: Triple<number>): void {
  requireTriple(shape, 'The shape');
  for (const size of shape) requireInteger(size, 'A size in the shape', 1);
}

export function requireSameShape(a: Triple<number>, b: Triple<number>): void {
  if (a[0] === b[0] && a[1] === b[1] && a[2] === b[2]) return;
  throw new InputError(`The shapes ${a.join('×')} and ${b.join('×')} differ; give tensors of one shape.`);
}

export function requireIndex(index: number, mode: Mode, shape: Triple<number>): void {
  requireInteger(index, `The ${MODE_NAMES[mode]} index`, 0, shape[mode] - 1);
}
