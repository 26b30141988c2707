import type { Entry } from './entry.js';
import { ModelError, notFinite, THOUSANDS, thousandsComma, type Place } from './errors.js';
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

/** Any finite number. Its words are for the user who asks for an endless axis. */
export const AXIS_END: Range = {
  wanted:
    'a finite end. For an unbounded axis, place a wall so far away that the solution does not reach it, and move it further to check',
  holds: () => true,
};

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

/** A parameter named like infinity keeps its meaning. */
function isInfinity({ value }: Entry, { parameters }: Scope): boolean {
  if (typeof value !== 'string') return value === Infinity || value === -Infinity;
  const word = /^\s*[-+−–]?\s*(?:(?:np|numpy|math)\.|\\)?(inf|infty|infinity|oo|∞)\s*$/i.exec(value)?.[1];
  return word !== undefined && !parameters.has(word);
}

/** Catches what the parser of formulas would give the wrong advice for, since it does not know the key. */
function requirePlainNumber(entry: Entry, scope: Scope, range?: Range): void {
  const { value, place } = entry;
  if (isInfinity(entry, scope))
    throw new ModelError(`This is infinite; give ${range?.wanted ?? 'a finite number'}.`, place);
  if (range?.isWhole && typeof value === 'string' && THOUSANDS.test(value.trim()))
    throw new ModelError(thousandsComma(value.trim()), place);
}

export function quantityOf(entry: Entry, scope: Scope, range?: Range): Quantity {
  requirePlainNumber(entry, scope, range);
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
