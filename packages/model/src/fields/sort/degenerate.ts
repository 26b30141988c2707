// In a porous medium the diffusion is a power of the field, and vanishes ahead of a front. The interpolant dips
// just below zero there, where an odd power would diffuse backwards and a fractional one would have no value.
import type { Expression } from '../../formula/expression.js';
import { isZero, namesIn, negative, operation, replaced, withSymbol, ZERO } from '../algebra/arithmetic.js';
import { cofactor, productsOf, sumOfProducts, type Product } from '../algebra/products.js';
import { hasDelta } from '../algebra/smoothness.js';
import type { Space } from '../algebra/space.js';
import { signsOf, type Initials } from './signs.js';
import type { GeneralTerm, SortedField, SortedWall } from './sorted.js';

/** Whether a factor is the field to an odd or a fractional power. */
function isOneSided({ base, power }: Product['factors'][number], field: string): boolean {
  const isField = (node: Expression): boolean => node.kind === 'symbol' && node.name === field;
  if (base.kind === 'call' && ['^', 'sqrt'].includes(base.name)) return power > 0 && isField(base.args[0]);
  return isField(base) && power > 0 && power % 2 === 1;
}

/** Whether the field starts at zero somewhere, and nothing in its equation or its walls can take it below that. */
function staysAtZeroOrMore(space: Space, sorted: SortedField, initial: Expression | undefined): boolean {
  const { name, axes, capacity, source, reaction, terms, walls } = sorted;
  if (!initial || isZero(capacity) || !signsOf(space, initial).zero) return false;
  const own = [name, ...axes.map((axis) => `d${axis}(${name})`)];
  const atZero = (formula: Expression): Expression =>
    replaced(formula, (symbol) => (own.includes(symbol) ? ZERO : undefined));
  const isNowhereNegative = (formula: Expression): boolean =>
    space.isKnown(formula) && !hasDelta(formula) && !signsOf(space, formula).negative;
  const isFeeding = ({ wall, data }: SortedWall, side: number): boolean => {
    if (wall === 'no-flux') return isNowhereNegative(side === 0 ? data : negative(data));
    return wall === 'dirichlet' || wall === 'open' ? isNowhereNegative(data) : isZero(data);
  };
  return (
    [initial, source, atZero(reaction)].every(isNowhereNegative) &&
    terms.every(({ part }) => isZero(atZero(part))) &&
    [...walls.values()].every((ends) => ends.every(isFeeding))
  );
}

/** The field's equation with its magnitude in such a diffusion, where that is the same equation. */
export function withForwardFronts(space: Space, sorted: SortedField, initials: Initials): SortedField {
  const { name: field } = sorted;
  const magnitude = operation('abs', space.value(field));

  function forward(term: GeneralTerm): GeneralTerm {
    const axis = term.divergence;
    if (!axis || !isZero(sorted.transport.get(axis)?.diffusion ?? term.part)) return term;
    const slope = `d${axis}(${field})`;
    const hasSlope = ({ part }: { part: Expression }): boolean => namesIn(part).has(slope);
    const products = productsOf(space, term.part);
    const [diffusive, second] = products.filter(hasSlope);
    const isAlone =
      !second &&
      sorted.terms.every((other) => other === term || other.divergence !== axis || !hasSlope(other));
    if (!diffusive || !isAlone || !cofactor(diffusive, slope)) return term;
    const inField = diffusive.factors.filter(({ base }) => namesIn(base).has(field));
    if (inField.length === 0 || !inField.every((factor) => isOneSided(factor, field))) return term;
    const mended = { ...diffusive, part: withSymbol(diffusive.part, field, magnitude) };
    return { ...term, part: sumOfProducts(products.map((each) => (each === diffusive ? mended : each))) };
  }

  const terms = sorted.terms.map(forward);
  const hasFront = terms.some((term, k) => term !== sorted.terms[k]);
  return hasFront && staysAtZeroOrMore(space, sorted, initials.get(field)) ? { ...sorted, terms } : sorted;
}
