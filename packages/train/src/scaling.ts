// A product of 64 cores leaves the range of doubles easily, so powers of two are carried beside the numbers.
import { ComputationError } from '@rail/linalg';
import { scaledCore, zeroCore, type Core } from './core.js';
import type { Train } from './train.js';

const MODERATE_BITS = 200;

/** The tensor 2^exponent times the product of the cores. */
export interface ScaledCores {
  readonly cores: readonly Core[];
  readonly exponent: number;
}

/** The exponent of a power of two near the value, such that its reciprocal is finite too. */
export function exponentOf(value: number): number {
  return value === 0 ? 0 : Math.max(-1022, Math.min(1022, Math.round(Math.log2(Math.abs(value)))));
}

/** value·2^exponent. Throws if that overflows. */
export function timesPowerOfTwo(value: number, exponent: number): number {
  if (value === 0) return 0;
  const third = Math.trunc(exponent / 3);
  const result = value * 2 ** third * 2 ** third * 2 ** (exponent - 2 * third);
  if (!Number.isFinite(result)) throw new ComputationError('The result is above 1e308; rescale the data.');
  return result;
}

/** Multiplies the power of two into the cores: into the last one, unless it is too large or small for one. */
export function absorbExponent({ cores, exponent }: ScaledCores): Core[] {
  const parts = Math.min(cores.length, Math.max(1, Math.ceil(Math.abs(exponent) / 500)));
  const each = Math.trunc(exponent / parts);
  return cores.map((core, mode) => {
    if (mode < cores.length - parts) return core;
    return scaledCore(
      core,
      timesPowerOfTwo(1, mode === cores.length - 1 ? exponent - each * (parts - 1) : each),
    );
  });
}

/** Whether no product of the cores' largest entries comes near the ends of the range. */
function isModerate(cores: readonly Core[]): boolean {
  let bits = 0;
  for (const { data } of cores) {
    let largest = 0;
    for (let at = 0; at < data.length; at++) if (Math.abs(data[at]) > largest) largest = Math.abs(data[at]);
    bits += Math.abs(Math.log2(largest));
  }
  return bits <= MODERATE_BITS;
}

/** Scales each index of each bond on its own, as the terms of a sum may keep their sizes in different cores. */
export function balance(cores: readonly Core[]): ScaledCores {
  if (isModerate(cores)) return { cores, exponent: 0 };
  let exponents = [0];
  const result = cores.map(({ left, size, right, data }) => {
    const core = zeroCore(left, size, right);
    const before = exponents;
    exponents = Array.from({ length: right }, (_, b) => {
      const [start, end] = [b * left * size, (b + 1) * left * size];
      const own = before.map((_, a) => {
        let largest = 0;
        for (let at = start + a; at < end; at += left) largest = Math.max(largest, Math.abs(data[at]));
        return largest === 0 ? -Infinity : exponentOf(largest);
      });
      const exponent = Math.max(...own.map((each, a) => each + before[a]));
      for (let a = 0; a < left; a++) {
        if (own[a] + before[a] === -Infinity) continue;
        const factor = 2 ** (before[a] - exponent);
        for (let at = start + a; at < end; at += left) core.data[at] = factor * data[at];
      }
      return exponent;
    });
    return core;
  });
  return { cores: result, exponent: Number.isFinite(exponents[0]) ? exponents[0] : 0 };
}

const balancedForms = new WeakMap<Train, ScaledCores>();

export function balancedForm(train: Train): ScaledCores {
  const form = balancedForms.get(train) ?? balance(train.cores);
  balancedForms.set(train, form);
  return form;
}
