// The weak form needs the flux at each wall. A condition is solved for that flux, the solver's own kinds of wall
// take what they can of it, and the rest becomes an inflow.
import { InputError } from '@rail/linalg';
import { valueOf, type Expression } from '../../formula/expression.js';
import {
  isZero,
  minus,
  namesIn,
  negative,
  over,
  plus,
  scaled,
  times,
  withSymbol,
  ZERO,
} from '../algebra/arithmetic.js';
import { withoutDivergences } from '../algebra/derivatives.js';
import { expressionOf, monomialsOf, multiplied, raised, type Monomial } from '../algebra/monomials.js';
import { shortText } from '../../formula/print.js';
import { isSource, linearIn, linearName, productsOf, simplified } from '../algebra/products.js';
import { inwardSigns, isAdvective, openWall, requireNoInflow } from './open-wall.js';
import type { SortedWall } from './sorted.js';
import type { Condition, WallSite } from './wall-site.js';

/** A value that depends on the fields is imposed this share of the axis outside the wall, as a Robin condition. */
const ROBIN_OFFSET = 1e-7;

type Imposed = Pick<SortedWall, 'wall' | 'data' | 'inflow'>;

/** The flux where `residual` is zero, without the derivative `name`. */
function eliminated(
  { space }: WallSite,
  flux: Expression,
  residual: Expression,
  name: string,
): Expression | undefined {
  const withIt = (expression: Expression): Monomial[] =>
    monomialsOf(space, expression).filter(({ factors }) =>
      factors.some(({ base }) => namesIn(base).has(name)),
    );
  const [first] = withIt(flux);
  if (!first) return flux;
  // Most conditions state a multiple of the flux, and then nothing has to be divided by a coefficient that may vanish.
  for (const monomial of withIt(residual).slice(0, 4)) {
    const ratio = expressionOf(multiplied([first, raised(monomial, -1)]));
    const rest = simplified(space, minus(flux, times(ratio, residual)));
    if (!namesIn(ratio).has(name) && !namesIn(rest).has(name)) return rest;
  }
  const linear = linearIn(space, residual, name);
  return linear && simplified(space, withSymbol(flux, name, over(negative(linear.rest), linear.slope)));
}

/** The kind of wall that leaves the least of a flux to general terms. */
function wallForFlux(site: WallSite, flux: Expression, prefersNoFlux: boolean): Imposed {
  const { space, field, convection } = site;
  const [whole, diffusive] = [flux, minus(flux, convection)].map((each) => productsOf(space, each));
  const diffusion = valueOf(site.transport.diffusion);
  const source = diffusive.find(isSource)?.coefficient ?? ZERO;
  const linear = diffusive.find((product) => linearName(product) === field)?.coefficient ?? ZERO;
  const isRobin = diffusion > 0 && linear.kind === 'number' && !isZero(linear);
  const [leftByNoFlux, leftByNeumann] = [whole, diffusive].map(
    (products) => products.filter((each) => !isSource(each)).length,
  );
  const isTied = leftByNoFlux === leftByNeumann;
  const suitsNoFlux = prefersNoFlux || (!(diffusion > 0) && !isZero(source));
  if (leftByNoFlux < leftByNeumann || (isTied && suitsNoFlux && !isRobin))
    return { wall: 'no-flux', data: negative(source), inflow: site.inflow(flux, source) };
  if (!(diffusion > 0)) return { wall: 'neumann', data: ZERO, inflow: site.inflow(flux, convection) };
  const passed = plus(plus(convection, source), isRobin ? times(linear, site.value) : ZERO);
  return {
    wall: isRobin ? { robin: [-valueOf(linear) / diffusion, 1] } : 'neumann',
    data: scaled(1 / diffusion, source),
    inflow: site.inflow(flux, passed),
  };
}

/** The flux with what the other fields' walls say of their own derivatives, as cross diffusion needs. */
function withOtherWalls(
  site: WallSite,
  flux: Expression,
  others: ReadonlyMap<string, Condition>,
): Expression {
  let result = flux;
  for (const [field, condition] of others) {
    const name = `d${site.axis}(${field})`;
    if (condition.kind !== 'equation' || !namesIn(result).has(name)) continue;
    const residual = site.onWall(withoutDivergences(site.space, condition.residual));
    if (site.normalsIn(residual).join() === name) result = eliminated(site, result, residual, name) ?? result;
  }
  return result;
}

/** An equation without a derivative across the wall. */
function wallForValue(
  site: WallSite,
  residual: Expression,
  isShared: boolean,
): Imposed & { meaning: string } {
  const { space, field, axis, value } = site;
  const linear = linearIn(space, residual, field);
  if (!linear || isZero(linear.slope)) {
    throw new InputError(
      `This wall must give ${field} or ${site.normal}; solve it for one of them, as in "${field} = 1".`,
    );
  }
  const given = simplified(space, over(negative(linear.rest), linear.slope));
  const meaning = `${field} = ${shortText(given)}`;
  if (isAdvective(site)) {
    const signs = inwardSigns(site);
    if (signs?.negative && !signs.positive && !isShared) {
      throw new InputError(
        `The flow only leaves here and ${field} does not diffuse along ${axis}, so this wall can take no value; make it "open".`,
      );
    }
    return { ...openWall(site, given), meaning: `${meaning} where the flow enters` };
  }
  if (space.isKnown(given)) return { wall: 'dirichlet', data: given, inflow: ZERO, meaning };
  if (!site.diffuses && namesIn(site.writtenFlux).has(field))
    return { ...openWall(site, given), meaning: `${meaning} where the flow enters` };
  if (!namesIn(site.flux).has(site.normal)) {
    throw new InputError(
      `A value that depends on the fields needs ${field} to diffuse or flow through this wall; give a formula in the coordinates and t.`,
    );
  }
  const { from, to } = space.axis(axis);
  const slope = scaled(site.outward / (ROBIN_OFFSET * (to - from)), minus(given, value));
  const flux = withSymbol(site.flux, site.normal, slope);
  return { ...wallForFlux(site, flux, false), meaning: `${meaning}, as a stiff Robin condition` };
}

function wallForEquation(
  site: WallSite,
  condition: Condition & { kind: 'equation' },
  others: ReadonlyMap<string, Condition>,
): Imposed & { meaning: string } {
  const { space, field } = site;
  const residual = site.onWall(withoutDivergences(space, condition.residual));
  const normals = site.normalsIn(residual);
  const foreign = namesIn(residual).has(field)
    ? undefined
    : normals.find((name) => namesIn(site.flux).has(name));
  const name = normals.includes(site.normal) ? site.normal : foreign;
  if (!name) return wallForValue(site, residual, !!condition.isShared);
  requireNoInflow(site);
  const flux = eliminated(site, site.flux, residual, name);
  if (!flux)
    throw new InputError(
      `This wall must be linear in ${name}, or give the equation's flux; solve it for ${name}.`,
    );
  return {
    ...wallForFlux(site, withOtherWalls(site, flux, others), false),
    meaning: `${shortText(residual)} = 0`,
  };
}

/**
 * @param unit - The factor by which the equation as written was multiplied, and so a flux that the file gives.
 * @param others - What the file says of the other fields at this wall.
 */
export function sortWall(
  site: WallSite,
  condition: Condition | undefined,
  unit: Expression,
  others: ReadonlyMap<string, Condition>,
): Omit<SortedWall, 'place'> {
  if (!condition)
    return { ...wallForFlux(site, withOtherWalls(site, site.flux, others), false), meaning: 'no condition' };
  if (condition.kind === 'equation') return wallForEquation(site, condition, others);
  const data = site.onWall(withoutDivergences(site.space, condition.data));
  if (condition.kind === 'open')
    return { ...openWall(site, data), meaning: `open, and the flow brings in ${shortText(data)}` };
  const flux = minus(minus(site.flux, site.writtenFlux), times(site.onWall(unit), data));
  const written = simplified(site.space, over(negative(site.writtenFluxInside), unit));
  return {
    ...wallForFlux(site, flux, true),
    meaning: `the flux ${shortText(written)} is ${shortText(data)}`,
  };
}
