// Solves an equation for its own dt, which leaves capacity·dt(u) = right.
import { InputError } from '@rail/linalg';
import { pointText, printable } from '../../errors.js';
import { constant, type Expression } from '../../formula/expression.js';
import {
  isZero,
  namesIn,
  negative,
  ONE,
  over,
  replaced,
  scaled,
  times,
  ZERO,
  type Point,
} from '../algebra/arithmetic.js';
import { withoutDivergences } from '../algebra/derivatives.js';
import { shortText } from '../../formula/print.js';
import { linearIn, productsOf } from '../algebra/products.js';
import type { Space } from '../algebra/space.js';
import { prevailingSign, signsOf, type Initials } from './signs.js';

/** capacity·dt(u) = right */
export interface Evolution {
  /** A positive formula in the coordinates and t, or 0 for an equation without dt. */
  readonly capacity: Expression;
  readonly right: Expression;
  /** The right-hand side as it was written, but for its sign. */
  readonly written: Expression;
  /** The positive factor that makes `right` of that. */
  readonly unit: Expression;
}

/** " at x = 1", with just the variables that a formula has. */
export function whereText(expression: Expression, point: Point): string {
  return pointText(
    Object.fromEntries(Object.entries(point).filter(([name]) => namesIn(expression).has(name))),
  );
}

function splitRate(
  space: Space,
  residual: Expression,
  field: string,
): { slope: Expression; rest: Expression } {
  const split = linearIn(space, residual, `dt(${field})`);
  if (split) return split;
  throw new InputError(
    `The equation must be linear in dt(${field}); write it as a factor times dt(${field}).`,
  );
}

/** The equation of a field, with the dt of each other field replaced by what that field's own equation says. */
export function withOwnRateAlone(
  space: Space,
  residuals: ReadonlyMap<string, Expression>,
  field: string,
  pending: readonly string[] = [],
): Expression {
  return replaced(residuals.get(field) as Expression, (name) => {
    const other = space.unknown(name);
    if (other?.kind !== 'rate' || other.field === field) return undefined;
    const isCircular = pending.includes(other.field);
    const equation = isCircular ? ZERO : withOwnRateAlone(space, residuals, other.field, [...pending, field]);
    const { slope, rest } = splitRate(space, equation, other.field);
    if (!isZero(slope)) return over(negative(rest), slope);
    throw new InputError(
      `This has ${name}, which the equation of ${other.field} does not give by itself; solve the equations for one dt each.`,
    );
  });
}

function signOfCapacity(space: Space, capacity: Expression, field: string): number {
  const { negative: below, zero, positive } = signsOf(space, capacity);
  const fault = zero ?? (positive && below);
  if (!fault) return below ? -1 : 1;
  throw new InputError(
    `The factor on dt(${field}), ${printable(shortText(capacity))}, ${zero ? 'is 0' : 'changes sign'}${whereText(capacity, fault)}; ` +
      'make it positive everywhere. For a radius, give the axis a geometry instead.',
  );
}

/** A factor on dt that is a number or depends on the fields is divided out. */
export function evolutionOf(
  space: Space,
  residual: Expression,
  field: string,
  initials: Initials,
): Evolution {
  const { slope, rest } = splitRate(space, residual, field);
  const products = productsOf(space, withoutDivergences(space, slope));
  if (products.length === 0)
    return { capacity: ZERO, right: negative(rest), written: negative(rest), unit: ONE };
  const [{ coefficient, part }] = products.length === 1 ? products : [{ coefficient: ONE, part: slope }];
  const sign = signOfCapacity(space, coefficient, field);
  const partSign = prevailingSign(space, part, initials) || 1;
  const isNumber = coefficient.kind === 'number';
  const size = isNumber ? constant(1 / Math.abs(coefficient.value)) : ONE;
  const unit = over(size, scaled(partSign, part));
  const written = scaled(-sign * partSign, rest);
  return {
    capacity: isNumber ? ONE : scaled(sign, coefficient),
    right: times(unit, written),
    written,
    unit,
  };
}
