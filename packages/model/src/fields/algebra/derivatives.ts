import { InputError } from '@rail/linalg';
import { printable } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import { isZero, minus, ONE, over, plus, replaced, scaled, variable, ZERO } from './arithmetic.js';
import { chainRule } from './chain-rule.js';
import { shortText } from '../../formula/print.js';
import { simplified } from './products.js';
import { mayJump } from './smoothness.js';
import { measurePower, type FieldOperand, type Space } from './space.js';

function tooHigh(field: string, axis: string): InputError {
  return new InputError(
    `This needs a derivative of ${field} of too high an order. Derivatives nest up to second order, and a second ` +
      `one may only be multiplied by a formula without derivatives; give it a field of its own, as in "w = d${axis}(d${axis}(${field}))".`,
  );
}

function requireNoJump(space: Space, expression: Expression, axis: string): void {
  if (!mayJump(space, expression, axis)) return;
  throw new InputError(
    `This needs the derivative along ${axis} of ${printable(shortText(expression))}, which jumps; ` +
      'keep the jump inside the outermost derivative, as in div(k*grad(u)), or smooth it with tanh.',
  );
}

function slopeOfOperand(space: Space, operand: FieldOperand, axis: string): Expression {
  if (operand.derivative) throw tooHigh(operand.field, axis);
  const ofField = space.symbol({ ...operand, derivative: axis });
  const weight = operand.weight ? slopeOf(space, operand.weight, axis) : ZERO;
  return isZero(weight) ? ofField : plus(ofField, space.symbol({ ...operand, weight }));
}

/** The derivative along an axis by the chain rule, down to first derivatives of the fields. */
export function slopeOf(space: Space, expression: Expression, axis: string): Expression {
  const plain = withoutDivergences(space, expression);
  requireNoJump(space, plain, axis);
  space.spend(plain.size);
  return chainRule(plain, (name) => {
    const unknown = space.unknown(name);
    if (!unknown) return name === axis ? ONE : ZERO;
    if (!space.variesAlong(variable(name), axis)) return ZERO;
    return slopeOfOperand(space, unknown as FieldOperand, axis);
  });
}

/** What the geometry adds to the derivative of a flux, to make its divergence. */
function spreading(space: Space, flux: Expression, axis: string): Expression {
  return over(scaled(measurePower(space.axis(axis)), flux), variable(axis));
}

/** The divergence along an axis by the chain rule. */
export function openedDivergence(space: Space, flux: Expression, axis: string): Expression {
  return plus(slopeOf(space, flux, axis), spreading(space, flux, axis));
}

/** The formula in operands alone, as it must be inside a flux, a function or a wall. */
export function withoutDivergences(space: Space, expression: Expression): Expression {
  return replaced(expression, (name) => {
    const unknown = space.unknown(name);
    if (unknown?.kind === 'rate')
      throw new InputError(`${name} cannot stand inside another operator; give it a field of its own.`);
    return unknown?.kind === 'divergence' ? openedDivergence(space, unknown.flux, unknown.axis) : undefined;
  });
}

/** The divergence of a flux along an axis, kept in conservative form. */
export function divergenceOf(space: Space, flux: Expression, axis: string): Expression {
  const plain = withoutDivergences(space, flux);
  if (!space.variesAlong(plain, axis)) return spreading(space, plain, axis);
  return space.symbol({ kind: 'divergence', axis, flux: plain });
}

/** d<axis>(…), as the user writes it. */
export function derivativeOf(space: Space, expression: Expression, axis: string): Expression {
  if (!space.variesAlong(expression, axis)) return ZERO;
  const unknown = expression.kind === 'symbol' ? space.unknown(expression.name) : undefined;
  const isField = unknown?.kind === 'operand' && !unknown.derivative;
  if (isField || (space.isKnown(expression) && !mayJump(space, expression, axis)))
    return simplified(space, slopeOf(space, expression, axis));
  const plain = withoutDivergences(space, expression);
  return minus(divergenceOf(space, plain, axis), spreading(space, plain, axis));
}

/** dt(…), by the chain rule. */
export function rateOf(space: Space, expression: Expression): Expression {
  requireNoJump(space, expression, 't');
  space.spend(expression.size);
  return chainRule(expression, (name) => {
    const unknown = space.unknown(name);
    if (!unknown) return name === 't' ? ONE : ZERO;
    if (unknown.kind === 'operand' && name === unknown.field)
      return space.symbol({ kind: 'rate', field: name });
    throw new InputError(
      unknown.kind === 'rate'
        ? `This is a second derivative in time; add a field for the first, as in "dt(${unknown.field}) = w".`
        : `dt cannot act on ${printable(name)}; give that a field of its own, and take dt of the field.`,
    );
  });
}
