import { operationNamed } from './operations.js';
import { holdingTable } from './tables.js';

/** A variable's bit in `uses` is 1 shifted by its index here. */
export const VARIABLES: readonly string[] = ['x', 'y', 'z', 't', 'u'];
export const SPACE = 0b00111;
export const TIME = 0b01000;
export const SOLUTION = 0b10000;

/**
 * More than three axes do not get a bit each. They all count as x, and have a tag: the six bits of their index, and
 * the complement of those. Two different tags together have some bit in both halves.
 */
const TAG_SHIFTS = [16, 22];
const TAG = 0b111111;
/** The bits that tell one axis from another. */
export const AXIS = SPACE | (TAG << TAG_SHIFTS[0]) | (TAG << TAG_SHIFTS[1]);

/** A formula's tree. Operators are calls too, and −a is (−1)·a. `size` counts its nodes. */
export type Expression = { readonly uses: number; readonly size: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'symbol'; readonly name: string; readonly offset: number }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expression[] }
);

export type SymbolNode = Extract<Expression, { kind: 'symbol' }>;

export function constant(value: number): Expression {
  return { kind: 'number', value, uses: 0, size: 1 };
}

export function symbol(name: string, offset: number): Expression {
  return {
    kind: 'symbol',
    name,
    offset,
    size: 1,
    uses: VARIABLES.includes(name) ? 1 << VARIABLES.indexOf(name) : 0,
  };
}

/** The coordinate on one of up to 64 axes. A formula in these can be split into terms, but not compiled. */
export function taggedAxis(name: string, index: number): Expression {
  const uses = 1 | (index << TAG_SHIFTS[0]) | ((TAG - index) << TAG_SHIFTS[1]);
  return { kind: 'symbol', name, offset: 0, size: 1, uses };
}

/** The value of a number, and NaN for anything else. */
export function valueOf(expression: Expression): number {
  return expression.kind === 'number' ? expression.value : NaN;
}

export function usesOf(expressions: readonly Expression[]): number {
  return expressions.reduce((uses, each) => uses | each.uses, 0);
}

export function nodeCount(expressions: readonly Expression[]): number {
  return expressions.reduce((count, each) => count + each.size, 0);
}

/** A call on numbers alone is worked out at once. */
export function call(name: string, ...args: Expression[]): Expression {
  if (args.some((each) => each.kind !== 'number'))
    return holdingTable({ kind: 'call' as const, name, args, uses: usesOf(args), size: 1 + nodeCount(args) });
  return constant(operationNamed(name)(...(args.map(valueOf) as [number, number, number])));
}

export function negated(expression: Expression): Expression {
  return call('*', constant(-1), expression);
}

/** Joins by halves, so that a long list makes a shallow tree. */
function joined(name: string, parts: readonly Expression[], empty: number): Expression {
  if (parts.length <= 1) return parts[0] ?? constant(empty);
  const half = Math.ceil(parts.length / 2);
  return call(name, joined(name, parts.slice(0, half), empty), joined(name, parts.slice(half), empty));
}

export function sumOf(parts: readonly Expression[]): Expression {
  return joined('+', parts, 0);
}

export function productOf(parts: readonly Expression[]): Expression {
  return joined('*', parts, 1);
}

/** Whether it depends on more than one coordinate. */
export function couplesAxes({ uses }: { readonly uses: number }): boolean {
  const hasTwoTags = ((uses >> TAG_SHIFTS[0]) & (uses >> TAG_SHIFTS[1]) & TAG) !== 0;
  return hasTwoTags || (uses & SPACE & ((uses & SPACE) - 1)) !== 0;
}

export function substitute(expression: Expression, values: ReadonlyMap<string, number>): Expression {
  if (expression.kind === 'number') return expression;
  if (expression.kind === 'call')
    return call(expression.name, ...expression.args.map((each) => substitute(each, values)));
  const value = values.get(expression.name);
  return value === undefined ? expression : constant(value);
}

/** Every node of the tree, parents first. */
export function nodesOf(expression: Expression, found: Expression[] = []): Expression[] {
  found.push(expression);
  if (expression.kind === 'call') for (const each of expression.args) nodesOf(each, found);
  return found;
}

export function symbolsOf(expression: Expression): SymbolNode[] {
  return nodesOf(expression).filter((node) => node.kind === 'symbol');
}

/** Equal for equal trees. */
export function signature(expression: Expression): string {
  return nodesOf(expression)
    .map((node) => (node.kind === 'number' ? node.value : node.name))
    .join(' ');
}

export function groupBy<T, Key>(items: readonly T[], keyOf: (item: T) => Key): T[][] {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The values, by name, of the variables that are used. */
export function coordinatesOf(uses: number, point: readonly number[]): Record<string, number> {
  return Object.fromEntries(point.flatMap((value, k) => (uses & (1 << k) ? [[VARIABLES[k], value]] : [])));
}
