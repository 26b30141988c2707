// `at` and `integral` are pushed down to the fields, since the solver takes them of one field at a time.
import { InputError } from '@rail/linalg';
import { legendreAxis, projectOnAxis } from '@rail/spectral';
import { printable } from '../../errors.js';
import { findFeatures } from '../../features/find-features.js';
import { constant, valueOf, type Expression } from '../../formula/expression.js';
import { namesIn, replaced, sum, times, valueAt, variable, withSymbol } from './arithmetic.js';
import { withoutDivergences } from './derivatives.js';
import { expressionOf, monomialsOf, openedMonomialsOf, type Factor, type Monomial } from './monomials.js';
import { shortText } from '../../formula/print.js';
import { productOfFactors } from './products.js';
import { hasDelta } from './smoothness.js';
import type { FieldOperand, Space } from './space.js';

const QUADRATURE_POINTS = 32;

/** The formula where the coordinate on an axis is `position`. */
export function fixedAt(space: Space, expression: Expression, axis: string, position: number): Expression {
  return replaced(withoutDivergences(space, expression), (name) => {
    if (name === axis) return constant(position);
    if (!space.variesAlong(variable(name), axis)) return undefined;
    const operand = space.unknown(name) as FieldOperand;
    const weight = operand.weight && withSymbol(operand.weight, axis, constant(position));
    return space.symbol({ ...operand, weight, at: { ...operand.at, [axis]: position } });
  });
}

/** The integral of a formula in one coordinate, with the axis's measure. */
function quadrature(space: Space, expression: Expression, name: string): number {
  if ([...namesIn(expression)].some((each) => each !== name) || hasDelta(expression)) {
    throw new InputError(
      `The integral of ${printable(shortText(expression))} along ${name} has no field in it, and is no product of ` +
        'functions of one coordinate each; give its value as a formula.',
    );
  }
  space.spend(100 * expression.size);
  const { from, to, geometry } = space.axis(name);
  const { jumps, kinks, peaks } = findFeatures(expression, name, { [name]: [from, to] });
  const axis = legendreAxis({ from, to, geometry, n: QUADRATURE_POINTS, walls: 'no-flux' });
  const breaks = [...jumps, ...kinks, ...peaks.flatMap(({ points }) => points)];
  const values = projectOnAxis(axis, (at) => valueAt(expression, { [name]: at }), breaks);
  return values.reduce((total, value, j) => total + value * axis.weights[j], 0);
}

/** The one operand among the factors that vary along the axes, if there is one. */
function operandAmong(space: Space, factors: readonly Factor[]): Expression | undefined {
  const unknown = productOfFactors(factors.filter(({ base }) => !space.isKnown(base)));
  if (unknown.kind !== 'call') return unknown.kind === 'symbol' ? unknown : undefined;
  const text = printable(shortText(unknown));
  throw new InputError(
    `An integral in an equation must be linear in one field, which ${text} is not; ` +
      `give that a field of its own, with the equation "w = ${text}", and integrate w.`,
  );
}

function integralOfMonomial(space: Space, { scale, factors }: Monomial, axes: readonly string[]): Expression {
  const varies = ({ base }: Factor, along: readonly string[]): boolean =>
    along.some((axis) => space.variesAlong(base, axis));
  const inside = factors.filter((factor) => varies(factor, axes));
  const symbol = operandAmong(space, inside);
  const onGrid = axes.filter((axis) => symbol && space.variesAlong(symbol, axis));
  const offGrid = axes.filter((axis) => !onGrid.includes(axis));
  const known = inside.filter(({ base }) => space.isKnown(base));
  const number = offGrid.reduce((product, axis) => {
    const own = productOfFactors(known.filter((factor) => varies(factor, [axis])));
    return product * quadrature(space, own, axis);
  }, scale);
  const outside = expressionOf({ scale: number, factors: factors.filter((each) => !inside.includes(each)) });
  if (symbol?.kind !== 'symbol') return outside;

  const operand = space.unknown(symbol.name) as FieldOperand;
  const added = productOfFactors(known.filter((factor) => !varies(factor, offGrid)));
  const foreign = space.axesOf(added).find((axis) => !space.variesAlong(symbol, axis));
  if (foreign) {
    throw new InputError(
      `In this integral, ${printable(shortText(added))} depends on ${foreign}, and ${printable(symbol.name)} does not; ` +
        `write it as products, each with one factor in ${foreign} alone.`,
    );
  }
  const weight = operand.weight ? times(operand.weight, added) : added;
  const integral = [...(operand.integral ?? []), ...onGrid];
  return times(
    outside,
    space.symbol({ ...operand, weight: valueOf(weight) === 1 ? undefined : weight, integral }),
  );
}

/** The integral over some axes, with the whole measure of their geometry. */
export function integralOf(space: Space, expression: Expression, axes: readonly string[]): Expression {
  const plain = withoutDivergences(space, expression);
  const monomials = monomialsOf(space, plain).flatMap((monomial) => {
    const whole = expressionOf(monomial);
    return space.isKnown(whole) ? openedMonomialsOf(space, whole) : [monomial];
  });
  return sum(monomials.map((monomial) => integralOfMonomial(space, monomial, axes)));
}
