// Gives each term to a key of `Problem` where it fits one, since those are the solver's fast paths.
import { constant, groupBy, type Expression } from '../../formula/expression.js';
import { isZero, namesIn, negative, scaled, sum, times, ZERO } from '../algebra/arithmetic.js';
import { expressionOf, monomialsOf, openedMonomialsOf, sumOfMonomials } from '../algebra/monomials.js';
import { exactText } from '../../formula/print.js';
import { isSource, linearName, productsOf, sumOfProducts, type Product } from '../algebra/products.js';
import { hasSwitch } from '../algebra/smoothness.js';
import type { Space } from '../algebra/space.js';
import type { Balance } from './balance.js';
import { signsOf } from './signs.js';
import type { GeneralTerm, SortedTerms, Transport } from './sorted.js';

const isOnlyIn = (expression: Expression, names: readonly string[]): boolean =>
  [...namesIn(expression)].every((name) => names.includes(name));

/** Nonlinear terms whose coefficients differ by a number become one, so that the solver evaluates them together. */
export function generalTerms(
  space: Space,
  products: readonly Product[],
  where: Partial<GeneralTerm>,
): GeneralTerm[] {
  const isNonlinear = (product: Product): boolean => !isSource(product) && !linearName(product);
  const nonlinear = products.filter(isNonlinear).map(({ coefficient, part }) => {
    const [first, second] = monomialsOf(space, coefficient);
    if (second) return { coefficient, part };
    return { coefficient: expressionOf({ ...first, scale: 1 }), part: times(constant(first.scale), part) };
  });
  const joined = groupBy(nonlinear, ({ coefficient }) => exactText(coefficient)).map((group) => ({
    coefficient: group[0].coefficient,
    part: sum(group.map(({ part }) => part)),
  }));
  return [...products.filter((product) => !isNonlinear(product)), ...joined].map(({ coefficient, part }) => ({
    ...where,
    coefficient,
    part,
  }));
}

/**
 * The part of a diffusion coefficient that depends on the axis's own coordinate and t, and the rest. The solver
 * preconditions with the first, so it is split off only if that leaves both of them zero or more.
 */
function splitDiffusion(space: Space, coefficient: Expression, axis: string): [Expression, Expression] {
  const fits = (part: Expression): boolean => isOnlyIn(part, [axis, 't']);
  let parts: [Expression, Expression] = [coefficient, ZERO];
  if (!fits(coefficient)) {
    const monomials = openedMonomialsOf(space, coefficient);
    const own = monomials.filter((monomial) => fits(expressionOf(monomial)));
    parts = [sumOfMonomials(own), sumOfMonomials(monomials.filter((monomial) => !own.includes(monomial)))];
  }
  return isZero(parts[0]) || parts.some((part) => signsOf(space, part).negative)
    ? [ZERO, coefficient]
    : parts;
}

function sortFlux(space: Space, flux: Expression, field: string, axis: string): [Transport, GeneralTerm[]] {
  let [diffusion, velocity] = [ZERO, ZERO];
  const nonlinear: Product[] = [];
  const others: Product[] = [];
  for (const product of productsOf(space, flux)) {
    const { coefficient, part } = product;
    if (linearName(product) === `d${axis}(${field})`) {
      const [own, remainder] = splitDiffusion(space, coefficient, axis);
      diffusion = own;
      if (!isZero(remainder)) others.push({ ...product, coefficient: remainder });
    } else if (linearName(product) === field) velocity = negative(coefficient);
    else if (!isSource(product) && isOnlyIn(times(coefficient, part), [field])) nonlinear.push(product);
    else others.push(product);
  }
  const transport = { diffusion, velocity, flux: scaled(-1, sumOfProducts(nonlinear)) };
  return [transport, generalTerms(space, others, { divergence: axis })];
}

export function sortTerms(space: Space, { fluxes, rest }: Balance, field: string): SortedTerms {
  const transport = new Map<string, Transport>();
  const terms: GeneralTerm[] = [];
  for (const [axis, flux] of fluxes) {
    const [keys, general] = sortFlux(space, flux, field, axis);
    transport.set(axis, keys);
    terms.push(...general);
  }
  const products = productsOf(space, rest);
  const source = products.find(isSource);
  const linear = products.find((product) => linearName(product) === field);
  // `reaction` is sampled, so a coefficient with a jump or a delta is better off outside a general term.
  const isReaction = ({ coefficient, part }: Product): boolean =>
    isOnlyIn(part, [field, 't', ...fluxes.keys()]) && !hasSwitch(space, coefficient);
  const remaining = products.filter((product) => product !== source && product !== linear);
  const others = remaining.filter((product) => !isReaction(product));
  return {
    transport,
    source: source?.coefficient ?? ZERO,
    reactionRate: linear?.coefficient ?? ZERO,
    reaction: sumOfProducts(remaining.filter(isReaction)),
    terms: [...terms, ...generalTerms(space, others, {})],
  };
}
