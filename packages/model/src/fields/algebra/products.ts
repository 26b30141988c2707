import { groupBy, type Expression } from '../../formula/expression.js';
import { namesIn, sum, times } from './arithmetic.js';
import {
  expressionOf,
  keyOf,
  monomialsOf,
  openedMonomialsOf,
  separated,
  sumOfMonomials,
  type Factor,
} from './monomials.js';
import type { Space } from './space.js';

/** A coefficient in the coordinates and t, times a part that depends on the fields. */
export interface Product {
  readonly coefficient: Expression;
  /** It is 1 in a source. */
  readonly part: Expression;
  /** The factors of that part. */
  readonly factors: readonly Factor[];
}

export const productOfFactors = (factors: readonly Factor[]): Expression =>
  expressionOf({ scale: 1, factors });

/** A formula as a sum of products, one for each way in which it depends on the fields. */
export function productsOf(space: Space, expression: Expression): Product[] {
  const parts = monomialsOf(space, expression).map((monomial) => separated(space, monomial));
  return groupBy(parts, ({ unknown }) => keyOf(unknown)).flatMap((group) => {
    let coefficient = sumOfMonomials(group.map(({ known }) => known));
    if (group.length > 1) {
      const opened = openedMonomialsOf(space, coefficient);
      if (opened.length === 0) return [];
      if (opened.length < group.length) coefficient = sumOfMonomials(opened);
    }
    const factors = group[0].unknown;
    return [{ coefficient, part: productOfFactors(factors), factors }];
  });
}

export function sumOfProducts(products: readonly Product[]): Expression {
  return sum(products.map(({ coefficient, part }) => times(coefficient, part)));
}

/** The same formula with like terms added up. */
export function simplified(space: Space, expression: Expression): Expression {
  return sumOfProducts(productsOf(space, expression));
}

export const isSource = ({ factors }: Product): boolean => factors.length === 0;

/** The name of the one unknown that a product is linear in, if that is all it depends on. */
export function linearName({ part }: Product): string | undefined {
  return part.kind === 'symbol' ? part.name : undefined;
}

/** The product without one of its factors, if that is a first power of this symbol and the others are free of it. */
export function cofactor({ coefficient, factors }: Product, name: string): Expression | undefined {
  const isIt = ({ base, power }: Factor): boolean =>
    base.kind === 'symbol' && base.name === name && power === 1;
  const others = factors.filter((factor) => !isIt(factor));
  if (others.length === factors.length || others.some(({ base }) => namesIn(base).has(name)))
    return undefined;
  return times(coefficient, productOfFactors(others));
}

/** The formula as slope·symbol + rest, if it is linear in that symbol. */
export function linearIn(
  space: Space,
  expression: Expression,
  name: string,
): { slope: Expression; rest: Expression } | undefined {
  const products = productsOf(space, expression);
  const slopes = products.filter(({ part }) => namesIn(part).has(name)).map((each) => cofactor(each, name));
  if (!slopes.every((slope) => slope !== undefined)) return undefined;
  return { slope: sum(slopes), rest: sumOfProducts(products.filter(({ part }) => !namesIn(part).has(name))) };
}
