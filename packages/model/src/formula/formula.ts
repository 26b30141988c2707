import { isTable, unwanted, type Entry } from '../entry.js';
import { ModelError, quoted, suggestion, type Place } from '../errors.js';
import type { DataScope } from './data-scope.js';
import { call, constant, substitute, symbol, symbolsOf, VARIABLES, type Expression } from './expression.js';
import { FUNCTIONS } from './operations.js';
import { parseFormula, type Extension } from './parse-formula.js';

/** The parameters' values. */
export type Values = ReadonlyMap<string, number>;

/** What a formula may name. */
export interface Scope {
  readonly parameters: ReadonlySet<string>;
  /** Default: none. */
  readonly variables?: readonly string[];
  /** The cause and the remedy for a variable that is not allowed. */
  readonly refuse?: (variable: string) => string;
  /** Default: none may be named. */
  readonly data?: DataScope;
  /** The axes that an array in place of the formula lies along by default. Default: all. */
  readonly dataAxes?: readonly string[];
}

/** A formula whose symbols are all known. */
export interface Formula {
  readonly expression: Expression;
  readonly place: Place;
  /** Set if it may name data. */
  readonly data?: DataScope;
}

/** Data waits for the size of the box. Until then its call has this name, and the data's as a first argument. */
const PENDING = '$data';

export const CONSTANTS: Values = new Map([
  ['pi', Math.PI],
  ['e', Math.E],
]);

function unknownSymbol(name: string, { parameters, variables = [], refuse, data }: Scope): string {
  if (VARIABLES.includes(name))
    return (
      refuse?.(name) ?? `This is a constant, which cannot depend on ${name}; use numbers and parameters.`
    );
  if (FUNCTIONS.has(name)) return `${name} is a function; give its argument in brackets, as in ${name}(2).`;
  const known = [...variables, ...parameters, ...(data?.names ?? []), ...CONSTANTS.keys()];
  const first = known.find((each) => name.startsWith(each) && known.includes(name.slice(each.length)));
  const remedy = first
    ? `for a product write ${first}*${name.slice(first.length)}.`
    : suggestion(name, known);
  return `Unknown symbol ${quoted(name)}; ${remedy} A new name needs a value under [parameters].`;
}

function dataCalls(data: DataScope, locate: (offset: number) => Place): Extension {
  return {
    names: data.names,
    call(name, args, offset) {
      if (args.some(({ keyword }) => keyword))
        throw new ModelError(
          `The arguments of ${name} have no names; give them in their order.`,
          locate(offset),
        );
      data.requireArguments(name, args.length, locate(offset));
      return call(PENDING, symbol(name, offset), ...args.map(({ value }) => value));
    },
  };
}

/** Gives data that is named without brackets its own axes as arguments. */
function withDataCalled(node: Expression, data: DataScope): Expression {
  if (node.kind === 'symbol' && data.has(node.name))
    return call(PENDING, node, ...data.axesOf(node.name).map((axis) => symbol(axis, node.offset)));
  if (node.kind !== 'call') return node;
  return call(
    node.name,
    ...node.args.map((each, k) => (node.name === PENDING && k === 0 ? each : withDataCalled(each, data))),
  );
}

function expressionOf(entry: Entry, { data, dataAxes }: Scope): Expression {
  const { value, place, locate = () => place } = entry;
  if (typeof value === 'number' && Number.isFinite(value)) return constant(value);
  if (data && isTable(entry)) return withDataCalled(symbol(data.declare(entry, dataAxes), 0), data);
  if (typeof value !== 'string') throw unwanted(entry, 'a finite number, or a formula in quotes');
  if (!data?.names.length) return parseFormula(value, locate);
  return withDataCalled(parseFormula(value, locate, dataCalls(data, locate)), data);
}

/** A number, a formula in a string or, where the scope has data, { file = … }. */
export function formulaOf(entry: Entry, scope: Scope): Formula {
  const { place, locate = () => place } = entry;
  const { parameters, variables, data } = scope;
  const expression = expressionOf(entry, scope);
  let hasData = false;
  for (const { name, offset } of symbolsOf(expression)) {
    if (data?.has(name)) hasData = true;
    else if (!parameters.has(name) && !CONSTANTS.has(name) && !variables?.includes(name))
      throw new ModelError(unknownSymbol(name, scope), locate(offset));
  }
  return { expression, place, ...(hasData && { data }) };
}

function withData(node: Expression, data: DataScope, values: Values): Expression {
  if (node.kind !== 'call') return node;
  const args = node.args.map((each) => withData(each, data, values));
  const [first, ...others] = args;
  return node.name === PENDING && first.kind === 'symbol'
    ? data.valueOf(first.name, values, others)
    : call(node.name, ...args);
}

/** The formula in its variables alone. A parameter or data named e hides the constant. */
export function withValues({ expression, data }: Formula, values: Values): Expression {
  return substitute(substitute(data ? withData(expression, data, values) : expression, values), CONSTANTS);
}
