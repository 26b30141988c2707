import type { Place } from '../../errors.js';
import { constant, type Expression } from '../../formula/expression.js';
import { minus, namesIn, negative, plus, scaled, times, withSymbol } from '../algebra/arithmetic.js';
import { simplified } from '../algebra/products.js';
import type { Space } from '../algebra/space.js';
import type { Balance } from './balance.js';
import type { Side, Transport } from './sorted.js';

/** What a file says of one wall. */
export type Condition = {
  readonly place: Place;
  /** Whether it comes from one word for all axes, and so may meet an axis that has no use for it. */
  readonly isShared?: boolean;
} & (
  | { readonly kind: 'equation'; readonly residual: Expression }
  /** The total flux along the axis, or the value that an open wall lets in. */
  | { readonly kind: 'flux' | 'open'; readonly data: Expression }
);

/** One wall of one field, with the field's equation as it is there. */
export class WallSite {
  /** 1 at the upper wall, and −1 at the lower. */
  readonly outward: number;
  readonly position: number;
  /** The name of the field's derivative across the wall. */
  readonly normal: string;
  readonly flux: Expression;
  readonly writtenFlux: Expression;
  /** The same before the wall's position is put in. */
  readonly writtenFluxInside: Expression;
  readonly transport: Transport;
  /** Whether the flux has a derivative of some field across the wall. */
  readonly diffuses: boolean;

  constructor(
    readonly space: Space,
    readonly field: string,
    readonly axis: string,
    side: Side,
    balance: Balance,
    transport: Transport,
  ) {
    const { from, to } = space.axis(axis);
    this.outward = side === 'upper' ? 1 : -1;
    this.position = side === 'upper' ? to : from;
    this.normal = `d${axis}(${field})`;
    const flux = balance.fluxes.get(axis) as Expression;
    this.diffuses = this.normalsIn(flux).length > 0;
    this.flux = this.onWall(flux);
    this.writtenFluxInside = balance.writtenFluxes.get(axis) as Expression;
    this.writtenFlux = this.onWall(this.writtenFluxInside);
    this.transport = {
      diffusion: this.onWall(transport.diffusion),
      velocity: this.onWall(transport.velocity),
      flux: transport.flux,
    };
  }

  get value(): Expression {
    return this.space.value(this.field);
  }

  /** The part of the flux that the solver itself lets through any wall but a "no-flux" one. */
  get convection(): Expression {
    const { velocity, flux } = this.transport;
    return negative(plus(times(velocity, this.value), flux));
  }

  onWall(expression: Expression): Expression {
    return simplified(this.space, withSymbol(expression, this.axis, constant(this.position)));
  }

  /** The names of the fields' derivatives across the wall that a formula has. */
  normalsIn(expression: Expression): string[] {
    const names = namesIn(expression);
    return [...this.space.fields.keys()]
      .map((field) => `d${this.axis}(${field})`)
      .filter((name) => names.has(name));
  }

  /** What enters the box when the flux is `wanted` and the solver lets `passed` through by itself. */
  inflow(wanted: Expression, passed: Expression): Expression {
    return simplified(this.space, scaled(this.outward, minus(wanted, passed)));
  }
}
