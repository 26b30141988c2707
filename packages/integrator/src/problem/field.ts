import { InputError } from '@rail/linalg';
import { describe, requireKnownKeys } from '@rail/linalg/internal';
import type { DenseTensor, Tucker } from '@rail/tensor';

/** A function of place and time. One that declares one to three parameters is steady, and is approximated once. */
export type PointFunction = (x: number, y: number, z: number, t: number) => number;

/** A function of one coordinate and time. One that declares a single parameter is steady. */
export type LineFunction = (coordinate: number, t: number) => number;

/** A constant, or a function of time. */
export type Amplitude = number | ((t: number) => number);

/** The factors of a {@link separable} field. A missing one is 1. */
export interface SeparableFactors {
  readonly x?: LineFunction;
  readonly y?: LineFunction;
  readonly z?: LineFunction;
}

/** What {@link separable} returns. */
export interface SeparableField {
  readonly kind: 'separable';
  readonly amplitude: Amplitude;
  readonly factors: SeparableFactors;
}

/** What {@link modulated} returns. */
export interface ModulatedField {
  readonly kind: 'modulated';
  readonly amplitude: Amplitude;
  readonly field: Field;
}

/** A quantity on the box. A tensor holds its values at the grid's points, and an array is the sum of its entries. */
export type Field =
  number | PointFunction | Tucker | DenseTensor | SeparableField | ModulatedField | readonly Field[];

function requireAmplitude(amplitude: Amplitude): void {
  if (typeof amplitude === 'function' || Number.isFinite(amplitude)) return;
  throw new InputError(
    `The amplitude is ${describe(amplitude)}; give a finite number or a function of time.`,
  );
}

/** amplitude(t)·f(x)·g(y)·h(z), which is held exactly and is the cheapest field to solve with. */
export function separable(amplitude: Amplitude, factors: SeparableFactors = {}): SeparableField {
  requireAmplitude(amplitude);
  requireKnownKeys(factors, ['x', 'y', 'z'], 'the factors of a separable field');
  for (const [name, factor] of Object.entries(factors)) {
    if (factor === undefined || typeof factor === 'function') continue;
    throw new InputError(`The ${name} factor is ${describe(factor)}; give a function.`);
  }
  return { kind: 'separable', amplitude, factors };
}

/** amplitude(t)·field. A steady field inside is approximated once, and not anew at each stage. */
export function modulated(amplitude: Amplitude, field: Field): ModulatedField {
  requireAmplitude(amplitude);
  return { kind: 'modulated', amplitude, field };
}
