// Multiplies a formula out just far enough to show its terms. A sum stays whole wherever opening it would gain
// nothing, since its parts may be far larger than it is.
import { constant, groupBy, nodesOf, productOf, valueOf, type Expression } from '../../formula/expression.js';
import { operation, over, scaled, sum, tooLarge } from './arithmetic.js';
import { exactText } from '../../formula/print.js';
import { hasDelta } from './smoothness.js';
import type { Space } from './space.js';

const MOST_MONOMIALS = 10_000;
/** A plain formula is multiplied out in full only up to this many monomials. */
const MOST_OPENED = 64;
/** The operations that a condition may be keeping away from where they have no value. */
const MAY_FAIL = ['/', '^', 'sqrt', 'log', 'log2', 'log10', 'log1p', 'asin', 'acos', 'acosh', 'atanh'];
const ROUNDING = 8 * Number.EPSILON;

/** A whole power of something that is not a product. */
export interface Factor {
  readonly base: Expression;
  readonly power: number;
}

/** A number times distinct factors, in a fixed order. */
export interface Monomial {
  readonly scale: number;
  readonly factors: readonly Factor[];
}

export function keyOf(factors: readonly Factor[]): string {
  return factors.map(({ base, power }) => `${exactText(base)}@${power}`).join(';');
}

export function expressionOf({ scale, factors }: Monomial): Expression {
  const side = (sign: number): Expression =>
    productOf(
      factors
        .filter(({ power }) => sign * power > 0)
        .map(({ base, power }) => operation('^', base, constant(sign * power))),
    );
  return over(scaled(scale, side(1)), side(-1));
}

export const sumOfMonomials = (monomials: readonly Monomial[]): Expression =>
  sum(monomials.map(expressionOf));

const whole = (base: Expression, power = 1): Monomial => ({ scale: 1, factors: [{ base, power }] });

export function multiplied(monomials: readonly Monomial[]): Monomial {
  const alike = groupBy(
    monomials.flatMap(({ factors }) => factors),
    ({ base }) => exactText(base),
  );
  const factors = alike
    .map((group) => ({ base: group[0].base, power: group.reduce((total, { power }) => total + power, 0) }))
    .filter(({ power }) => power !== 0)
    .sort((a, b) => (exactText(a.base) < exactText(b.base) ? -1 : 1));
  return { scale: monomials.reduce((product, { scale }) => product * scale, 1), factors };
}

export function raised({ scale, factors }: Monomial, exponent: number): Monomial {
  return {
    scale: scale ** exponent,
    factors: factors.map(({ base, power }) => ({ base, power: power * exponent })),
  };
}

/** Adds like monomials, and drops those that cancel to rounding. */
function combined(monomials: readonly Monomial[]): Monomial[] {
  return groupBy(monomials, ({ factors }) => keyOf(factors)).flatMap((group) => {
    const scale = group.reduce((total, each) => total + each.scale, 0);
    const largest = group.reduce((most, each) => Math.max(most, Math.abs(each.scale)), 0);
    const cancels = Number.isFinite(scale) && Math.abs(scale) <= ROUNDING * largest;
    return cancels ? [] : [{ scale, factors: group[0].factors }];
  });
}

function addendsOf(node: Expression, sign: number, found: [Expression, number][]): [Expression, number][] {
  if (node.kind !== 'call' || (node.name !== '+' && node.name !== '-')) found.push([node, sign]);
  else node.args.forEach((each, k) => addendsOf(each, node.name === '-' && k === 1 ? -sign : sign, found));
  return found;
}

function factorsOf(node: Expression, power: number, found: Factor[]): Factor[] {
  const [a, b] = node.kind === 'call' ? node.args : [];
  const name = node.kind === 'call' ? node.name : '';
  if (name === '*' || name === '/')
    return factorsOf(b, name === '/' ? -power : power, factorsOf(a, power, found));
  if (name === '^' && Number.isInteger(valueOf(b))) return factorsOf(a, power * valueOf(b), found);
  found.push({ base: node, power });
  return found;
}

/** The square of a root is what is under it, whose derivative is finite where that of the root is not. */
function withoutSquaredRoots(monomial: Monomial): Monomial {
  const isSquaredRoot = ({ base, power }: Factor): boolean =>
    base.kind === 'call' && base.name === 'sqrt' && power % 2 === 0;
  if (!monomial.factors.some(isSquaredRoot)) return monomial;
  const parts = monomial.factors.flatMap((factor) =>
    isSquaredRoot(factor) && factor.base.kind === 'call'
      ? factorsOf(factor.base.args[0], factor.power / 2, [])
      : [factor],
  );
  return multiplied([{ scale: monomial.scale, factors: [] }, ...parts.map(monomialOfFactor)]);
}

function monomialOfFactor({ base, power }: Factor): Monomial {
  return base.kind === 'number' ? { scale: base.value ** power, factors: [] } : whole(base, power);
}

class Expander {
  constructor(
    private readonly space: Space,
    private readonly opensPlainSums: boolean,
  ) {}

  sum(node: Expression): Monomial[] {
    const parts = addendsOf(node, 1, []).flatMap(([addend, sign]) =>
      this.product(addend).map(({ scale, factors }) => ({ scale: sign * scale, factors })),
    );
    if (parts.length > MOST_MONOMIALS) throw tooLarge();
    return combined(parts);
  }

  private product(node: Expression): Monomial[] {
    const { space } = this;
    const factors = factorsOf(node, 1, []);
    const isNonlinear = factors.filter(({ base }) => !space.isKnown(base)).length > 1;
    const closed: Monomial[] = [];
    let opened: Monomial[] = [{ scale: 1, factors: [] }];
    for (const factor of factors) {
      const parts = this.partsOf(factor, isNonlinear, opened.length);
      if (parts.length === 1) closed.push(parts[0]);
      else opened = this.distributed(opened, parts);
    }
    space.spend(factors.length);
    return this.distributed(opened, [multiplied(closed)]).map(withoutSquaredRoots);
  }

  private distributed(left: readonly Monomial[], right: readonly Monomial[]): Monomial[] {
    const count = (side: readonly Monomial[]): number =>
      side.reduce((total, { factors }) => total + factors.length, 0);
    this.space.spend(count(left) * right.length + count(right) * left.length);
    return left.flatMap((a) => right.map((b) => multiplied([a, b])));
  }

  /** One factor of a product, as a sum. */
  private partsOf(factor: Factor, isNonlinear: boolean, monomialsSoFar: number): Monomial[] {
    const { space } = this;
    const { base, power } = factor;
    const kept = [monomialOfFactor(factor)];
    if (base.kind !== 'call' || power !== 1) return kept;
    const isSum = base.name === '+' || base.name === '-';
    if (space.isKnown(base)) {
      const parts = isSum && this.opensPlainSums ? this.sum(base) : kept;
      return parts.length * monomialsSoFar <= MOST_OPENED ? parts : kept;
    }
    if (isSum) return isNonlinear && !space.hasDerivative(base) && !hasDelta(base) ? kept : this.sum(base);
    return (base.name === 'if' && this.branches(base.args)) || kept;
  }

  /** if(x < 0, a·u, b·u) is if(x < 0, a, b)·u. The condition goes on guarding the coefficients. */
  private branches([condition, ...branches]: readonly Expression[]): Monomial[] | undefined {
    const { space } = this;
    if (!space.isKnown(condition)) return undefined;
    const parts = branches.flatMap((branch, side) =>
      this.sum(branch).map((monomial) => ({ side, ...separated(space, monomial) })),
    );
    const needsGuard = ({ base, power }: Factor): boolean =>
      power < 0 || nodesOf(base).some((node) => node.kind === 'call' && MAY_FAIL.includes(node.name));
    if (
      parts.some(({ unknown }) => unknown.some(needsGuard)) &&
      !branches.some((b) => space.hasDerivative(b))
    )
      return undefined;
    return groupBy(parts, ({ unknown }) => keyOf(unknown)).map((group) => {
      const [ifTrue, ifFalse] = [0, 1].map((side) =>
        sumOfMonomials(group.filter((each) => each.side === side).map(({ known }) => known)),
      );
      const coefficient = monomialOfFactor({ base: operation('if', condition, ifTrue, ifFalse), power: 1 });
      return multiplied([coefficient, { scale: 1, factors: group[0].unknown }]);
    });
  }
}

/** A monomial's part in the coordinates and t alone, and its other factors. */
export function separated(
  space: Space,
  { scale, factors }: Monomial,
): { known: Monomial; unknown: Factor[] } {
  return {
    known: { scale, factors: factors.filter(({ base }) => space.isKnown(base)) },
    unknown: factors.filter(({ base }) => !space.isKnown(base)),
  };
}

/** A formula as a sum of monomials. Sums without a field stay whole inside products. */
export function monomialsOf(space: Space, expression: Expression): Monomial[] {
  return new Expander(space, false).sum(expression);
}

/** The same with those sums opened too, which shows what cancels. */
export function openedMonomialsOf(space: Space, expression: Expression): Monomial[] {
  return new Expander(space, true).sum(expression);
}
