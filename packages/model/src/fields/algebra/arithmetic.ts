// Builds formulas in any variables, and leaves out the zeros and ones that differentiation makes.
import { InputError } from '@rail/linalg';
import { call, constant, sumOf, symbol, valueOf, type Expression } from '../../formula/expression.js';
import { operationNamed } from '../../formula/operations.js';

const MOST_NODES = 50_000;

export const ZERO = constant(0);
export const ONE = constant(1);

export const isZero = (expression: Expression): boolean => valueOf(expression) === 0;
const isOne = (expression: Expression): boolean => valueOf(expression) === 1;

export const variable = (name: string): Expression => symbol(name, 0);

export function tooLarge(): InputError {
  return new InputError(
    'Written out, this has too many terms; simplify it, or nest fewer products, derivatives and definitions.',
  );
}

function requireSmall(expression: Expression): Expression {
  if (expression.size > MOST_NODES) throw tooLarge();
  return expression;
}

function shortcut(name: string, [a, b, c]: readonly Expression[]): Expression | undefined {
  switch (name) {
    case '+':
      return isZero(a) ? b : isZero(b) ? a : undefined;
    case '-':
      return isZero(b) ? a : isZero(a) ? negative(b) : undefined;
    case '*':
      if (isZero(a) || isZero(b)) return ZERO;
      return isOne(a) ? b : isOne(b) ? a : undefined;
    case '/':
      return isOne(b) || (isZero(a) && b.kind !== 'number') ? a : undefined;
    case '^':
      return isOne(b) ? a : isZero(b) ? ONE : undefined;
    case 'if':
      if (a.kind === 'number' && !Number.isNaN(a.value)) return isZero(a) ? c : b;
      return valueOf(b) === valueOf(c) ? b : undefined;
    case 'delta':
      if (isZero(a)) throw new InputError('A delta has no value at its own place; move it or the point.');
      return a.kind === 'number' ? ZERO : undefined;
  }
  return undefined;
}

export function operation(name: string, ...args: Expression[]): Expression {
  return shortcut(name, args) ?? requireSmall(call(name, ...args));
}

export const plus = (a: Expression, b: Expression): Expression => operation('+', a, b);
export const minus = (a: Expression, b: Expression): Expression => operation('-', a, b);
export const times = (a: Expression, b: Expression): Expression => operation('*', a, b);
export const over = (a: Expression, b: Expression): Expression => operation('/', a, b);
export const scaled = (factor: number, a: Expression): Expression => times(constant(factor), a);
export const negative = (a: Expression): Expression => scaled(-1, a);

export function sum(parts: readonly Expression[]): Expression {
  return requireSmall(sumOf(parts.filter((part) => !isZero(part))));
}

const namesCache = new WeakMap<Expression, ReadonlySet<string>>();

/** The names of a formula's symbols. */
export function namesIn(expression: Expression): ReadonlySet<string> {
  let names = namesCache.get(expression);
  if (names) return names;
  if (expression.kind !== 'call') names = new Set(expression.kind === 'symbol' ? [expression.name] : []);
  else names = expression.args.map(namesIn).reduce((a, b) => (b.size === 0 ? a : new Set([...a, ...b])));
  namesCache.set(expression, names);
  return names;
}

/** The formula with each symbol that `replacement` knows replaced, all at once. */
export function replaced(
  root: Expression,
  replacement: (name: string) => Expression | undefined,
): Expression {
  const done = new Map<Expression, Expression>();
  function visit(node: Expression): Expression {
    if (node.kind === 'number') return node;
    let result = done.get(node);
    if (result) return result;
    if (node.kind === 'symbol') result = replacement(node.name) ?? node;
    else {
      const args = node.args.map(visit);
      result = args.every((each, k) => each === node.args[k]) ? node : operation(node.name, ...args);
    }
    done.set(node, result);
    return result;
  }
  return visit(root);
}

export function withSymbol(root: Expression, name: string, value: Expression): Expression {
  return replaced(root, (each) => (each === name ? value : undefined));
}

/** A place and a time, by the names of the variables. */
export type Point = Readonly<Record<string, number>>;

/** The value at one point. It is NaN if the formula has a symbol that the point lacks, or a delta. */
export function valueAt(node: Expression, point: Point): number {
  if (node.kind === 'number') return node.value;
  if (node.kind === 'symbol') return Object.hasOwn(point, node.name) ? point[node.name] : NaN;
  if (node.name === 'delta') return NaN;
  const args = node.args.map((each) => valueAt(each, point));
  return operationNamed(node.name)(...(args as [number, number, number]));
}
