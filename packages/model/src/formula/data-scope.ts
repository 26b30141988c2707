import type { Entry } from '../entry.js';
import type { Place } from '../errors.js';
import type { Expression } from './expression.js';

/** The data from files that formulas may name. */
export interface DataScope {
  /** Those under [data]. */
  readonly names: readonly string[];
  has(name: string): boolean;
  /** Reads { file = … } in place of a formula, and gives it a name. By default an array lies along `axes`. */
  declare(entry: Entry, axes?: readonly string[]): string;
  /** The arguments that a name without brackets stands for. */
  axesOf(name: string): readonly string[];
  /** Throws unless they are as many as the data has dimensions. */
  requireArguments(name: string, count: number, place: Place): void;
  /** The call of the data, once the parameters have their values and so the box has its size. */
  valueOf(name: string, values: ReadonlyMap<string, number>, args?: readonly Expression[]): Expression;
}
