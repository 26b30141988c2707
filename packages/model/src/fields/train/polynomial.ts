// A train holds a product of operands exactly, and any other function of them by cross approximation.
import { groupBy, valueOf, type Expression } from '../../formula/expression.js';
import { isZero, negative, ONE, over, sum, times } from '../algebra/arithmetic.js';
import type { Space } from '../algebra/space.js';

/** The rank of a product grows with each operand. */
const HIGHEST_DEGREE = 4;
/** The most terms that multiplying out one product may give. */
const MOST_TERMS = 8;

/** A coefficient in the coordinates and t, times operands, which may repeat. */
export interface OperandProduct {
  readonly coefficient: Expression;
  readonly operands: readonly string[];
}

type Polynomial = readonly OperandProduct[];

function mapped(terms: Polynomial, map: (coefficient: Expression) => Expression): Polynomial {
  return terms.map(({ coefficient, operands }) => ({ coefficient: map(coefficient), operands }));
}

function collected(terms: Polynomial): Polynomial {
  return groupBy(terms, ({ operands }) => operands.toSorted().join('\n'))
    .map((group) => ({
      coefficient: sum(group.map(({ coefficient }) => coefficient)),
      operands: group[0].operands,
    }))
    .filter(({ coefficient }) => !isZero(coefficient));
}

function multiplied(left?: Polynomial, right?: Polynomial): Polynomial | undefined {
  if (!left || !right) return undefined;
  const most = Math.max(MOST_TERMS, left.length, right.length);
  if (left.length * right.length > most * MOST_TERMS) return undefined;
  const terms = collected(
    left.flatMap((a) =>
      right.map((b) => ({
        coefficient: times(a.coefficient, b.coefficient),
        operands: [...a.operands, ...b.operands],
      })),
    ),
  );
  return terms.length <= most && terms.every(({ operands }) => operands.length <= HIGHEST_DEGREE)
    ? terms
    : undefined;
}

function raised(base: Polynomial | undefined, power: number): Polynomial | undefined {
  // The terms of a high power of a sum, such as (T − 300)⁴, may be far larger than it is.
  const highest = base?.length === 1 ? HIGHEST_DEGREE : 2;
  if (!Number.isInteger(power) || power < 1 || power > highest) return undefined;
  return power === 1 ? base : multiplied(base, raised(base, power - 1));
}

function polynomialOf(space: Space, node: Expression): Polynomial | undefined {
  if (space.isKnown(node)) return [{ coefficient: node, operands: [] }];
  if (node.kind !== 'call')
    return node.kind === 'symbol' ? [{ coefficient: ONE, operands: [node.name] }] : undefined;
  if (!['+', '-', '*', '/', '^'].includes(node.name)) return undefined;
  const [first, divisor] = [polynomialOf(space, node.args[0]), node.args[1]];
  if (node.name === '^') return raised(first, valueOf(node.args[1]));
  if (node.name === '/')
    return first && space.isKnown(divisor) ? mapped(first, (each) => over(each, divisor)) : undefined;
  const second = polynomialOf(space, node.args[1]);
  if (node.name === '*') return multiplied(first, second);
  return first && second && collected([...first, ...(node.name === '-' ? mapped(second, negative) : second)]);
}

function addendsOf(node: Expression): Expression[] {
  if (node.kind !== 'call' || (node.name !== '+' && node.name !== '-')) return [node];
  const [first, second] = node.args.map(addendsOf);
  return [...first, ...(node.name === '-' ? second.map(negative) : second)];
}

/** A formula in operands, as a sum of their products and a rest, which may be 0. */
export function operandProducts(space: Space, part: Expression): { products: Polynomial; rest: Expression } {
  const addends = addendsOf(part);
  const polynomials = addends.map((addend) => polynomialOf(space, addend));
  return {
    products: collected(polynomials.flatMap((terms) => terms ?? [])),
    rest: sum(addends.filter((_, k) => !polynomials[k])),
  };
}
