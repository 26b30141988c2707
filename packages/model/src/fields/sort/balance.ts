// Brings the right-hand side of an equation into the form Σ div(flux) + rest, with no second derivative in the rest.
import { InputError } from '@rail/linalg';
import { printable } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import { isZero, negative, over, sum, times, valueAt, ZERO } from '../algebra/arithmetic.js';
import { openedDivergence, slopeOf, withoutDivergences } from '../algebra/derivatives.js';
import { expressionOf, openedMonomialsOf } from '../algebra/monomials.js';
import { shortText } from '../../formula/print.js';
import { productsOf, simplified, type Product } from '../algebra/products.js';
import { isSmooth, jumpsAtSeam, mayJump } from '../algebra/smoothness.js';
import type { Space } from '../algebra/space.js';
import { asDivergence, asSlope, carriedFlux } from './multiples.js';
import type { Evolution } from './rates.js';
import { signsOf } from './signs.js';
import { writtenFluxParts, type FluxPart } from './written-flux.js';

/** A flux here is what a divergence on the right-hand side acts on, so diffusion's is +k·∂u. */
export interface Balance {
  /** For each axis, the flux whose divergence the solver takes. */
  readonly fluxes: ReadonlyMap<string, Expression>;
  /** For each axis, the flux of the equation as it was written, in the same units. */
  readonly writtenFluxes: ReadonlyMap<string, Expression>;
  readonly rest: Expression;
}

/**
 * c·div(k·∂u) with a c that jumps has no product rule, but it is the same equation as div(k·∂u) with the
 * capacity 1/c.
 */
export function withJumpsInCapacity(space: Space, evolution: Evolution): Evolution {
  for (const product of productsOf(space, evolution.right)) {
    const multiple = asDivergence(space, product);
    if (!multiple || !space.hasDerivative(multiple.flux)) continue;
    const { coefficient } = product;
    if (!mayJump(space, coefficient, multiple.axis) && !jumpsAtSeam(space, coefficient, multiple.axis))
      continue;
    const signs = signsOf(space, coefficient);
    if (signs.zero || (signs.positive && signs.negative)) continue;
    const size = signs.negative ? negative(coefficient) : coefficient;
    const divided = (expression: Expression): Expression =>
      sum(productsOf(space, expression).map((each) => times(over(each.coefficient, size), each.part)));
    return {
      ...evolution,
      capacity: simplified(space, over(evolution.capacity, size)),
      right: divided(evolution.right),
      unit: over(evolution.unit, size),
    };
  }
  return evolution;
}

/** The divergence of a velocity, without what cancels at every sample, as sin² + cos² − 1 does. */
function withoutRoundingNoise(space: Space, expression: Expression): Expression {
  const parts = openedMonomialsOf(space, expression).map(expressionOf);
  if (parts.length === 1) return parts[0];
  const unseen = new Set(parts);
  for (const point of space.samples) {
    const values = parts.map((part) => valueAt(part, point));
    const size = values.reduce((total, value) => total + Math.abs(value), 0);
    if (!(Math.abs(values.reduce((total, value) => total + value, 0)) <= 1e-13 * size)) return expression;
    parts.forEach((part, k) => Math.abs(values[k]) > 1e-6 * size && unseen.delete(part));
  }
  return unseen.size === 0 ? ZERO : expression;
}

class Balancer {
  private readonly fluxes: FluxPart[] = [];
  private readonly rest: Expression[] = [];
  /** The parts of the divergence of the velocities that were made conservative. */
  private readonly compressions: Expression[] = [];

  constructor(
    private readonly space: Space,
    private readonly field: string,
  ) {}

  balance({ right, written, unit }: Evolution): Balance {
    const { space } = this;
    const firstOrder = productsOf(space, right).flatMap((product) => this.takeDivergence(product));
    for (const product of productsOf(space, sum(firstOrder))) this.takeAdvection(product);
    const compression = withoutRoundingNoise(space, sum(this.compressions));
    const byAxis = (parts: readonly FluxPart[]): Map<string, Expression> =>
      new Map(
        (space.fields.get(this.field) ?? []).map((axis) => [
          axis,
          simplified(space, sum(parts.filter(([name]) => name === axis).map(([, flux]) => flux))),
        ]),
      );
    return {
      fluxes: byAxis(this.fluxes),
      writtenFluxes: byAxis(
        writtenFluxParts(space, written, this.field).map(([axis, flux]) => [axis, times(unit, flux)]),
      ),
      rest: sum([...this.rest, times(negative(compression), space.value(this.field))]),
    };
  }

  /** Moves a multiple of a divergence into the fluxes, and gives what is left of the product. */
  private takeDivergence(product: Product): Expression[] {
    const { space } = this;
    const multiple = asDivergence(space, product);
    if (!multiple) return [withoutDivergences(space, times(product.coefficient, product.part))];
    const { axis, flux } = multiple;
    const factor = withoutDivergences(space, multiple.factor);
    const isSecondOrder = space.hasDerivative(flux);
    if (space.variesAlong(factor, axis)) {
      const jumps = mayJump(space, factor, axis);
      const isAwkward = jumps || !space.isKnown(factor) || jumpsAtSeam(space, factor, axis);
      if (isAwkward && !isSecondOrder && !mayJump(space, flux, axis))
        return [times(factor, openedDivergence(space, flux, axis))];
      if (jumps) {
        throw new InputError(
          `A derivative along ${axis} is multiplied by ${printable(shortText(factor))}, which jumps; ` +
            'put that factor inside, as in div(k*grad(u)), or smooth it with tanh.',
        );
      }
    }
    this.fluxes.push([axis, times(factor, flux)]);
    return space.variesAlong(factor, axis) ? [times(negative(slopeOf(space, factor, axis)), flux)] : [];
  }

  /** v·∂u is div(v·u) − u·div v, which is the solver's fast path, where div v exists. */
  private takeAdvection(product: Product): void {
    const { space, field } = this;
    const slope = asSlope(space, product, field);
    const carried = slope?.field === field ? carriedFlux(space, slope) : undefined;
    if (slope && carried) {
      const { axis, factor } = slope;
      const compression = space.isKnown(factor) ? this.compressionOf(factor, axis) : undefined;
      const isUniform = !space.axis(axis).geometry && !space.variesAlong(carried.velocity, axis);
      if (compression) this.compressions.push(compression);
      if (compression || isUniform) {
        this.fluxes.push([axis, carried.flux]);
        return;
      }
    }
    this.rest.push(times(product.coefficient, product.part));
  }

  private compressionOf(velocity: Expression, axis: string): Expression | undefined {
    const { space } = this;
    if (!isSmooth(space, velocity, axis)) return undefined;
    const divergence = simplified(space, openedDivergence(space, velocity, axis));
    const isFinite =
      isZero(divergence) || space.samples.every((at) => Number.isFinite(valueAt(divergence, at)));
    return isFinite ? divergence : undefined;
  }
}

export function balanceOf(space: Space, evolution: Evolution, field: string): Balance {
  return new Balancer(space, field).balance(evolution);
}
