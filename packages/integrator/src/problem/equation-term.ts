import type { Field } from './field.js';

/** The first, the second and the third axis of a problem. */
export type AxisName = 'x' | 'y' | 'z';

/**
 * Something linear in one field, which a term multiplies or applies a function to. Its parts act in the order
 * given here. The result is constant along the axes that it no longer has, or that the field never had.
 */
export interface Operand {
  /** The name of the field. Default: the field whose equation the term is in. */
  readonly field?: string;
  /** The first derivative along this axis. */
  readonly derivative?: AxisName;
  /** A factor inside the integral. Default: 1. */
  readonly weight?: Field;
  /** The axes to integrate over, with the whole measure of their geometry. */
  readonly integral?: readonly AxisName[];
  /** The coordinates at which to take the value. */
  readonly at?: Readonly<Partial<Record<AxisName, number>>>;
}

/**
 * One term on the right-hand side of a field's equation: coefficient·apply(operands). Without `apply` it has one
 * operand, and is linear, or none, and is a source. For example, ∂x(k·∂y u) is
 * `{ divergence: 'x', coefficient: k, operands: [{ derivative: 'y' }] }`.
 */
export interface EquationTerm {
  /** Default: 1. */
  readonly coefficient?: Field;
  readonly operands?: readonly Operand[];
  /** A smooth function of the operands' values, of place and of time. It must not keep `values`. */
  readonly apply?: (values: Readonly<Float64Array>, x: number, y: number, z: number, t: number) => number;
  /**
   * Makes the term the divergence, along this axis, of the quantity above. It is in weak form, so it conserves
   * the field, and nothing of it passes through a wall unless a `wall` term says so.
   */
  readonly divergence?: AxisName;
  /** Makes the quantity above, taken on this wall, a flux into the box through it. */
  readonly wall?: { readonly axis: AxisName; readonly side: 'lower' | 'upper' };
}
