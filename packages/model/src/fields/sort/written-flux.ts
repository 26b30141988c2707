import type { Expression } from '../../formula/expression.js';
import { times } from '../algebra/arithmetic.js';
import { withoutDivergences } from '../algebra/derivatives.js';
import { productsOf } from '../algebra/products.js';
import type { Space } from '../algebra/space.js';
import { asDivergence, asSlope, carriedFlux } from './multiples.js';

/** A part of the flux along one axis. */
export type FluxPart = readonly [axis: string, flux: Expression];

/**
 * The flux of an equation as it is written, which is what "no-flux" and "open" speak of. That of c·div(F) is c·F,
 * and that of v·∂u is v·u. A plain multiple of another field's derivative counts likewise.
 */
export function writtenFluxParts(space: Space, right: Expression, field: string): FluxPart[] {
  return productsOf(space, right).flatMap((product): FluxPart[] => {
    const divergence = asDivergence(space, product);
    if (divergence)
      return [[divergence.axis, times(withoutDivergences(space, divergence.factor), divergence.flux)]];
    const slope = asSlope(space, product, field);
    if (!slope || (slope.field !== field && !space.isKnown(slope.factor))) return [];
    const carried = carriedFlux(space, { ...slope, factor: withoutDivergences(space, slope.factor) });
    return carried ? [[slope.axis, carried.flux]] : [];
  });
}
