// A nonlinear term as data, so that a step on the full grid can evaluate it at every point.
import type { Triple } from '@rail/tensor';
import type { Reaction } from '../problem/problem.js';
import type { Grid } from '../space/grid.js';
import type { AxisFactor, FactorForm, KroneckerOperator } from './kronecker.js';
import type { PointwiseFunction } from './pointwise.js';

export interface LinearOperand {
  /** For messages. */
  readonly name: string;
  /** The index of the field. */
  readonly from: number;
  /** From that field's weighted values at all points to the operand's at the term's nodes. */
  readonly operator: KroneckerOperator;
}

/** outer·f(operands, x, y, z, t) */
export interface PointwiseTerm {
  /** The function's name, for messages. */
  readonly name: string;
  readonly f: PointwiseFunction;
  /** Whether f is the square of its one operand. */
  readonly isSquare?: boolean;
  readonly operands: readonly LinearOperand[];
  /** The nodes, and the roots of their weights. */
  readonly points: Triple<Float64Array>;
  readonly roots: Triple<Float64Array>;
  /** From the weighted values of f to the rate at all points. */
  readonly outer: KroneckerOperator;
}

export const IDENTITY: KroneckerOperator = [{ weight: 1, factors: [] }];

/** outer·f(u, x, y, z, t) for the field with the index `own`, on its own grid. */
export function termInU(
  name: string,
  f: Reaction,
  own: number,
  { points, roots }: Grid,
  outer = IDENTITY,
): PointwiseTerm {
  return {
    name,
    f: (values, x, y, z, t) => f(values[0], x, y, z, t),
    operands: [{ name: 'u', from: own, operator: IDENTITY }],
    points,
    roots,
    outer,
  };
}

export function withForm(factor: AxisFactor | undefined, form: FactorForm): AxisFactor | undefined {
  return factor && { name: factor.name, form, apply: (columns) => factor.apply(columns) };
}
