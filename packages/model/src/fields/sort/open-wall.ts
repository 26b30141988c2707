import { InputError } from '@rail/linalg';
import { constant, type Expression } from '../../formula/expression.js';
import {
  isZero,
  minus,
  namesIn,
  operation,
  plus,
  scaled,
  times,
  withSymbol,
  ZERO,
} from '../algebra/arithmetic.js';
import {
  linearIn,
  linearName,
  productsOf,
  simplified,
  sumOfProducts,
  type Product,
} from '../algebra/products.js';
import { signsOf, type Signs } from './signs.js';
import type { SortedWall } from './sorted.js';
import type { WallSite } from './wall-site.js';

/** The part of the written flux that is no diffusion. A drift such as u·∂φ counts as convection. */
function convectiveFlux({ space, field, writtenFlux }: WallSite): Expression {
  const isDiffusive = (product: Product): boolean => {
    const slopes = space
      .unknownsIn(product.part)
      .filter((each) => each.kind === 'operand' && each.derivative);
    const hasOwn = slopes.some((each) => each.kind === 'operand' && each.field === field);
    return hasOwn || (slopes.length > 0 && (!!linearName(product) || !namesIn(product.part).has(field)));
  };
  return sumOfProducts(productsOf(space, writtenFlux).filter((product) => !isDiffusive(product)));
}

/** The signs of the speed at which the flow enters, if that is a plain formula and all that crosses the wall. */
export function inwardSigns(site: WallSite): Signs | undefined {
  const { space, field, outward } = site;
  const linear = linearIn(space, site.writtenFlux, field);
  if (!linear || !space.isKnown(linear.slope) || !space.isKnown(linear.rest)) return undefined;
  return signsOf(space, scaled(outward, linear.slope));
}

/** Whether all that crosses the wall is a velocity times the field. */
export function isAdvective(site: WallSite): boolean {
  const linear = linearIn(site.space, site.writtenFlux, site.field);
  return !site.diffuses && !!linear && !isZero(linear.slope) && site.space.isKnown(linear.rest);
}

export function requireNoInflow(site: WallSite): void {
  if (site.diffuses || !inwardSigns(site)?.positive) return;
  throw new InputError(
    `The flow enters here and ${site.field} does not diffuse along ${site.axis}, so a derivative does not say what comes in; ` +
      `give its value, as in { inflow = 1 }, or "open" for 0.`,
  );
}

/** What upwinding adds to the inflow: where the flow enters, it carries `outside` in place of the field. */
function upwinding(site: WallSite, convective: Expression, outside: Expression): Expression {
  const { space, field, outward, value } = site;
  const linear = linearIn(space, convective, field);
  if (linear) return times(operation('max', scaled(outward, linear.slope), ZERO), minus(outside, value));
  // The jump from the field to the outer value moves into the box if it and the gain in flux have one sign.
  const gain = scaled(outward, minus(withSymbol(convective, field, outside), convective));
  return operation('if', operation('>', times(gain, minus(outside, value)), constant(0)), gain, ZERO);
}

/** Nothing diffuses through, the flow leaves freely, and where it enters it brings `outside`. */
export function openWall(site: WallSite, outside: Expression): Pick<SortedWall, 'wall' | 'data' | 'inflow'> {
  const { space, field, outward, transport } = site;
  const convective = convectiveFlux(site);
  const passing = site.inflow(plus(minus(site.flux, site.writtenFlux), convective), site.convection);
  const linear = linearIn(space, convective, field);
  if (!linear || !isZero(simplified(space, plus(linear.slope, transport.velocity))))
    return { wall: 'neumann', data: ZERO, inflow: plus(passing, upwinding(site, convective, outside)) };
  if (space.isKnown(outside)) return { wall: 'open', data: outside, inflow: passing };
  const speed = operation('max', scaled(-outward, transport.velocity), ZERO);
  return { wall: 'open', data: ZERO, inflow: plus(passing, times(speed, outside)) };
}
