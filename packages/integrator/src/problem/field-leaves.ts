import { InputError } from '@rail/linalg';
import { describe } from '@rail/linalg/internal';
import type { DenseTensor, Tucker } from '@rail/tensor';
import { DataError, rounded } from '../errors.js';
import type { Amplitude, Field, PointFunction, SeparableFactors } from './field.js';

/** One term of a field: the product of some amplitudes and a shape. */
export interface Leaf {
  readonly amplitudes: readonly Amplitude[];
  readonly shape: PointFunction | Tucker | DenseTensor | { readonly lines: SeparableFactors };
}

const DEEPEST = 64;

export function leavesOf(
  field: Field,
  name: string,
  amplitudes: readonly Amplitude[] = [],
  depth = 0,
): Leaf[] {
  if (depth > DEEPEST)
    throw new InputError(`${name} is nested over ${DEEPEST} deep; give a flat array of terms.`);
  if (field === 0 || amplitudes.includes(0)) return [];
  if (typeof field === 'number') return [{ amplitudes: [...amplitudes, field], shape: { lines: {} } }];
  if (typeof field === 'function') return [{ amplitudes, shape: field }];
  if (Array.isArray(field)) return field.flatMap((term) => leavesOf(term, name, amplitudes, depth + 1));
  if (typeof field === 'object' && field !== null) {
    if ('shape' in field) return [{ amplitudes, shape: field }];
    if ('kind' in field) {
      const all = [...amplitudes, field.amplitude];
      if (field.kind === 'modulated') return leavesOf(field.field, name, all, depth + 1);
      if (field.kind === 'separable')
        return all.includes(0) ? [] : [{ amplitudes: all, shape: { lines: field.factors } }];
    }
  }
  throw new InputError(
    `${name} is ${describe(field)}; give a number, a function, a tensor, separable(…) or an array of those.`,
  );
}

export function notFinite(name: string, value: unknown, place: string): DataError {
  return new DataError(
    `${name} is ${describe(value)} at ${place}; make it a finite number everywhere in the box.`,
  );
}

export function amplitudeOf({ amplitudes }: Pick<Leaf, 'amplitudes'>, name: string, time: number): number {
  let product = 1;
  for (const amplitude of amplitudes)
    product *= typeof amplitude === 'function' ? amplitude(time) : amplitude;
  if (Number.isFinite(product)) return product;
  throw notFinite(name, product, `t = ${rounded(time)}`);
}
