// The ways to read a product as a factor times a derivative.
import { constant, type Expression } from '../../formula/expression.js';
import { namesIn, ONE, operation, over, times, withSymbol } from '../algebra/arithmetic.js';
import { cofactor, productsOf, simplified, type Product } from '../algebra/products.js';
import type { Divergence, Space } from '../algebra/space.js';

/** factor·div(flux). A second derivative is chosen before a first, since only a first can be opened by the chain rule. */
export function asDivergence(
  space: Space,
  product: Product,
): (Divergence & { factor: Expression }) | undefined {
  const multiples = [...namesIn(product.part)].flatMap((name) => {
    const unknown = space.unknown(name);
    const factor = unknown?.kind === 'divergence' && cofactor(product, name);
    return factor ? [{ ...unknown, factor }] : [];
  });
  return multiples.find(({ flux }) => space.hasDerivative(flux)) ?? multiples[0];
}

/** factor·∂(field) along an axis. */
export interface Slope {
  readonly field: string;
  readonly axis: string;
  readonly factor: Expression;
}

/** The derivative of the `own` field is chosen before that of another. */
export function asSlope(space: Space, product: Product, own: string): Slope | undefined {
  const found = [...namesIn(product.part)].flatMap((name): Slope[] => {
    const unknown = space.unknown(name);
    if (unknown?.kind !== 'operand' || !unknown.derivative || unknown.integral || unknown.at) return [];
    const factor = cofactor(product, name);
    return factor ? [{ field: unknown.field, axis: unknown.derivative, factor }] : [];
  });
  return found.find(({ field }) => field === own) ?? found[0];
}

/** The flux c·uᵖ⁺¹/(p + 1) that c·uᵖ·∂u carries, with its c, if the factor has that form. */
export function carriedFlux(
  space: Space,
  { factor: given, field }: Slope,
): { flux: Expression; velocity: Expression } | undefined {
  const hasField = (each: Expression): boolean =>
    space
      .unknownsIn(each)
      .some((found) => found.kind === 'operand' && found.field === field && !found.integral && !found.at);
  const factor = simplified(space, given);
  const value = space.value(field);
  if (!hasField(factor)) return { flux: times(factor, value), velocity: factor };
  const [product, second] = productsOf(space, factor);
  const [own, another] = product.factors.filter(({ base }) => hasField(base));
  if (second || another || own.base.kind !== 'symbol' || own.base.name !== field || own.power < 0)
    return undefined;
  const velocity = withSymbol(factor, field, ONE);
  const exponent = constant(own.power + 1);
  return { flux: times(velocity, over(operation('^', value, exponent), exponent)), velocity };
}
