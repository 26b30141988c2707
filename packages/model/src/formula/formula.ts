import { unwanted, type Entry } from '../entry.js';
import { ModelError, quoted, suggestion, type Place } from '../errors.js';
import { constant, substitute, symbolsOf, VARIABLES, type Expression } from './expression.js';
import { FUNCTIONS } from './operations.js';
import { parseFormula } from './parse-formula.js';

/** The parameters' values. */
export type Values = ReadonlyMap<string, number>;

/** What a formula may name. */
export interface Scope {
  readonly parameters: ReadonlySet<string>;
  /** Default: none. */
  readonly variables?: readonly string[];
  /** The cause and the remedy for a variable that is not allowed. */
  readonly refuse?: (variable: string) => string;
}

/** A formula whose symbols are all known. */
export interface Formula {
  readonly expression: Expression;
  readonly place: Place;
}

export const CONSTANTS: Values = new Map([
  ['pi', Math.PI],
  ['e', Math.E],
]);

function unknownSymbol(name: string, { parameters, variables = [], refuse }: Scope): string {
  if (VARIABLES.includes(name))
    return (
      refuse?.(name) ?? `This is a constant, which cannot depend on ${name}; use numbers and parameters.`
    );
  if (FUNCTIONS.has(name)) return `${name} is a function; give its argument in brackets, as in ${name}(2).`;
  const known = [...variables, ...parameters, ...CONSTANTS.keys()];
  const first = known.find((each) => name.startsWith(each) && known.includes(name.slice(each.length)));
  const remedy = first
    ? `for a product write ${first}*${name.slice(first.length)}.`
    : suggestion(name, known);
  return `Unknown symbol ${quoted(name)}; ${remedy} A new name needs a value under [parameters].`;
}

/** A number, or a formula in a string. */
export function formulaOf(entry: Entry, scope: Scope): Formula {
  const { value, place, locate = () => place } = entry;
  if (typeof value === 'number' && Number.isFinite(value)) return { expression: constant(value), place };
  if (typeof value !== 'string') throw unwanted(entry, 'a finite number, or a formula in quotes');
  const expression = parseFormula(value, locate);
  for (const { name, offset } of symbolsOf(expression)) {
    if (scope.parameters.has(name) || CONSTANTS.has(name) || scope.variables?.includes(name)) continue;
    throw new ModelError(unknownSymbol(name, scope), locate(offset));
  }
  return { expression, place };
}

/** The formula in its variables alone. A parameter named e hides the constant. */
export function withValues({ expression }: Formula, values: Values): Expression {
  return substitute(substitute(expression, values), CONSTANTS);
}
