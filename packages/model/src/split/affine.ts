import { call, constant, SOLUTION, sumOf, valueOf, type Expression } from '../formula/expression.js';
import { addends } from './terms.js';

/** A formula as free + rate·u + nonlinear, where the first two do not depend on u. */
export interface ByDegree {
  readonly free: Expression;
  readonly rate: Expression;
  readonly nonlinear: Expression;
}

type Affine = Omit<ByDegree, 'nonlinear'>;

const ZERO = constant(0);
const isZero = (part: Expression): boolean => valueOf(part) === 0;
const hasSolution = (part: Expression): boolean => (part.uses & SOLUTION) !== 0;

/** Undefined unless the formula is written as one that is linear in u, up to a free term. */
function affine(node: Expression): Affine | undefined {
  if (!hasSolution(node)) return { free: node, rate: ZERO };
  if (node.kind !== 'call') return { free: ZERO, rate: constant(1) };
  const { name, args } = node;
  const [a, b] = args;
  const isLinear =
    name === '+' ||
    name === '-' ||
    (name === '*' && !(hasSolution(a) && hasSolution(b))) ||
    (name === '/' && !hasSolution(b)) ||
    (name === 'if' && !hasSolution(a));
  if (!isLinear) return undefined;
  // A factor, a divisor or a condition goes into both parts as it is.
  const isShared = (arg: Expression, k: number): boolean =>
    name === 'if' ? k === 0 : (name === '*' || name === '/') && !hasSolution(arg);
  const splits = args.map((arg, k) => (isShared(arg, k) ? { free: arg, rate: arg } : affine(arg)));
  if (!splits.every((split) => split !== undefined)) return undefined;
  const partOf = (key: keyof Affine): Expression => {
    const parts = splits.map((split) => split[key]);
    return parts.every((part, k) => isShared(args[k], k) || isZero(part)) ? ZERO : call(name, ...parts);
  };
  return { free: partOf('free'), rate: partOf('rate') };
}

/** Sorts the terms of a sum by how they depend on u. A product such as u·(1 − u) is not multiplied out. */
export function byDegree(formula: Expression): ByDegree {
  const terms = addends(formula, (part) => !hasSolution(part));
  const splits = terms.map(affine);
  const total = (key: keyof Affine): Expression =>
    sumOf(splits.flatMap((split) => (split && !isZero(split[key]) ? [split[key]] : [])));
  return { free: total('free'), rate: total('rate'), nonlinear: sumOf(terms.filter((_, k) => !splits[k])) };
}
