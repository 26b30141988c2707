// Numbers, vectors and matrices, and the arithmetic between them.
import { InputError } from '@rail/linalg';
import type { Expression } from '../../formula/expression.js';
import { operation, sum, times } from '../algebra/arithmetic.js';

/** A scalar, a vector, or a matrix as a list of its rows. */
export type Value = Expression | readonly Value[];

export const isScalar = (value: Value): value is Expression => !Array.isArray(value);

function shapeOf(value: Value): number[] {
  return isScalar(value) ? [] : [value.length, ...shapeOf(value[0])];
}

export const orderOf = (value: Value): number => shapeOf(value).length;

export function describeValue(value: Value): string {
  const [rows, columns] = shapeOf(value);
  if (rows === undefined) return 'a number';
  return columns === undefined ? `a vector of ${rows}` : `a ${rows}×${columns} matrix`;
}

export function mapValue(value: Value, map: (entry: Expression) => Value): Value {
  return isScalar(value) ? map(value) : value.map((item) => mapValue(item, map));
}

export function listValue(items: readonly Value[]): Value {
  if (items.length === 0) throw new InputError('This list is empty; give one entry for each axis.');
  if (new Set(items.map(describeValue)).size > 1 || orderOf(items[0]) > 1)
    throw new InputError(
      'A vector is a list of numbers, and a matrix a list of rows of one length; make this one of them.',
    );
  return items;
}

export function scalarOf(value: Value): Expression {
  if (isScalar(value)) return value;
  const remedy = orderOf(value) === 1 ? 'take its div, or its dot with another' : 'multiply it by a vector';
  throw new InputError(`This is ${describeValue(value)}, where a number belongs; ${remedy}.`);
}

/** The sum over the last index of the first value and the first index of the second. */
export function contracted(a: Value, b: Value): Value {
  if (isScalar(a) || isScalar(b) || shapeOf(a).at(-1) !== b.length) {
    throw new InputError(
      `This multiplies ${describeValue(a)} and ${describeValue(b)}; give vectors with one entry for each axis, and use * for a number.`,
    );
  }
  if (orderOf(a) === 2) return a.map((row) => contracted(row, b));
  const rows = b.map((row, k) => mapValue(row, (entry) => times(a[k] as Expression, entry)));
  return entrywise(rows, sum);
}

function entrywise(values: readonly Value[], combine: (entries: Expression[]) => Expression): Value {
  const [first] = values;
  if (isScalar(first)) return combine(values as Expression[]);
  const column = (k: number): Value[] => values.map((value) => (value as readonly Value[])[k]);
  return first.map((_, k) => entrywise(column(k), combine));
}

function requireSameShape(a: Value, b: Value, verb: string): void {
  if (describeValue(a) === describeValue(b)) return;
  throw new InputError(
    `This ${verb} ${describeValue(a)} and ${describeValue(b)}; give both one shape. div and dot make a number of a vector.`,
  );
}

/** An operator or a function of formulas, on values of any shape that it has a meaning for. */
export function applied(name: string, args: readonly Value[]): Value {
  if (args.every(isScalar)) return operation(name, ...args);
  const [a, b, c] = args;
  if (name === '+' || name === '-') {
    requireSameShape(a, b, name === '+' ? 'adds' : 'takes the difference of');
    return entrywise(args, (entries) => operation(name, ...entries));
  }
  if (name === 'if' && isScalar(a)) {
    requireSameShape(b, c, 'chooses between');
    return entrywise([b, c], (entries) => operation(name, a, ...entries));
  }
  if ((name === '*' || name === '/') && isScalar(b)) return mapValue(a, (entry) => operation(name, entry, b));
  if (name === '*' && isScalar(a)) return mapValue(b, (entry) => times(a, entry));
  if (name === '*' && orderOf(a) + orderOf(b) > 2) return contracted(a, b);
  if (name === '*') throw new InputError('This multiplies two vectors; write dot(a, b).');
  const found = describeValue(args.find((each) => !isScalar(each)) as Value);
  throw new InputError(`This is ${found}, where ${name} needs a number; its length is sqrt(dot(v, v)).`);
}
