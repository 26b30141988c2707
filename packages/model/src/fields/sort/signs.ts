import { constant, type Expression } from '../../formula/expression.js';
import { replaced, valueAt, type Point } from '../algebra/arithmetic.js';
import { partialBy } from '../algebra/chain-rule.js';
import type { Space } from '../algebra/space.js';

/** The fields' initial formulas, where they are given. */
export type Initials = ReadonlyMap<string, Expression>;

/** A formula with the fields as they start. What cannot be put in stays a symbol, whose value is NaN. */
export function atStart(space: Space, expression: Expression, initials: Initials): Expression {
  return replaced(expression, (name) => {
    const unknown = space.unknown(name);
    if (unknown?.kind !== 'operand' || unknown.integral || unknown.at) return undefined;
    const { field, derivative } = unknown;
    const initial = initials.get(field);
    if (!initial || !derivative) return initial;
    return partialBy(initial, derivative);
  });
}

/** The signs that a formula takes at the samples, with a point for each. NaN is left out. */
export interface Signs {
  readonly negative?: Point;
  readonly zero?: Point;
  readonly positive?: Point;
}

export function signsOf(space: Space, expression: Expression): Signs {
  const points = expression.kind === 'number' ? space.samples.slice(0, 1) : space.samples;
  const values = points.map((point) => valueAt(expression, point));
  // sin(π) is no change of sign.
  const noise = 1e-14 * Math.max(...values.filter(Number.isFinite).map(Math.abs), 0);
  const first = (holds: (value: number) => boolean): Point | undefined => points[values.findIndex(holds)];
  const positive = first((value) => value > noise);
  const negative = first((value) => value < -noise);
  return { negative, positive, zero: first((value) => value === 0) };
}

/** The sign that a formula has with the fields as they start, or else with all unknowns at 1. It is 0 if neither tells. */
export function prevailingSign(space: Space, expression: Expression, initials: Initials): number {
  const withOnes = replaced(expression, (name) => (space.unknown(name) ? constant(1) : undefined));
  for (const candidate of [atStart(space, expression, initials), withOnes]) {
    const { positive, negative } = signsOf(space, candidate);
    if (positive || negative) return positive ? 1 : -1;
  }
  return 0;
}
