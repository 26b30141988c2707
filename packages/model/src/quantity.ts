import type { Entry } from './entry.js';
import { ModelError, notFinite, type Place } from './errors.js';
import { valueOf } from './formula/expression.js';
import { formulaOf, withValues, type Formula, type Scope, type Values } from './formula/formula.js';

/** Something that was read and checked, and that takes its value once the parameters have theirs. */
export interface Quantity<T = number> {
  readonly place: Place;
  at(values: Values): T;
}

/** The numbers that a key takes. */
export interface Range {
  readonly wanted: string;
  readonly isWhole?: boolean;
  holds(value: number): boolean;
}

export const POSITIVE: Range = { wanted: 'a number above zero', holds: (value) => value > 0 };

export function between(least: number, most: number): Range {
  return { wanted: `a number from ${least} to ${most}`, holds: (value) => value >= least && value <= most };
}

export function countUpTo(most: number): Range {
  return {
    wanted: `a whole number from 1 to ${most}`,
    isWhole: true,
    holds: (value) => Number.isInteger(value) && value >= 1 && value <= most,
  };
}

export function finiteValue(formula: Formula, values: Values): number {
  const value = valueOf(withValues(formula, values));
  if (Number.isFinite(value)) return value;
  throw notFinite(value, {}, formula.place);
}

export function quantityOf(entry: Entry, scope: Scope, range?: Range): Quantity {
  const formula = formulaOf(entry, scope);
  return {
    place: entry.place,
    at(values) {
      const exact = finiteValue(formula, values);
      // A count such as 0.3/0.1 misses its whole number by a rounding.
      const isNearlyWhole = Math.abs(exact - Math.round(exact)) <= 1e-12 * exact;
      const value = range?.isWhole && isNearlyWhole ? Math.round(exact) : exact;
      if (!range || range.holds(value)) return value;
      throw new ModelError(`This is ${value}; give ${range.wanted}.`, entry.place);
    },
  };
}
