import { InputError } from '@rail/linalg';
import { ModelError, type Place } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import { isZero, namesIn, negative, sum, ZERO } from '../algebra/arithmetic.js';
import { partialBy } from '../algebra/chain-rule.js';
import { productsOf } from '../algebra/products.js';
import type { Space } from '../algebra/space.js';
import { placed } from '../text/evaluator.js';
import { balanceOf, withJumpsInCapacity, type Balance } from './balance.js';
import { withForwardFronts } from './degenerate.js';
import { diffusionSign, requireForwardDiffusion } from './diffusion-sign.js';
import { evolutionOf, withOwnRateAlone, type Evolution } from './rates.js';
import { prevailingSign, type Initials } from './signs.js';
import { generalTerms, sortTerms } from './sort-terms.js';
import { sortWall } from './sort-wall.js';
import { SIDES, type SortedField, type SortedWall, type Transport } from './sorted.js';
import { WallSite, type Condition } from './wall-site.js';

/** One field as the file states it. */
export interface StatedField {
  readonly name: string;
  readonly place: Place;
  /** The left side of its equation less the right. */
  readonly residual: Expression;
  /** For each axis, the lower and the upper wall, where they are given. */
  readonly walls: ReadonlyMap<string, readonly (Condition | undefined)[]>;
}

export interface StatedSystem {
  readonly space: Space;
  readonly fields: readonly StatedField[];
  readonly initials: Initials;
}

export function requireOwnAxes(space: Space, expression: Expression, field: string): void {
  const foreign = space.axesOf(expression).find((axis) => !space.fields.get(field)?.includes(axis));
  if (!foreign) return;
  throw new InputError(
    `This depends on ${foreign}, but ${field} does not lie on that axis; take integral(…, ${foreign}) or at(…, ${foreign} = …), or add ${foreign} to its axes.`,
  );
}

/** The fields whose derivative along an axis an equation has. One that is under a divergence counts. */
function differentiatedAlong(space: Space, balance: Balance, axis: string): Set<string> {
  const isLocal = (name: string): boolean =>
    [...space.fields.keys()].some((field) => name === `d${axis}(${field})`);
  const inFlux = space.unknownsIn(balance.fluxes.get(axis) as Expression);
  const inRest = [...namesIn(balance.rest)].filter(isLocal).flatMap((name) => space.unknown(name) ?? []);
  return new Set([...inFlux, ...inRest].flatMap((each) => (each.kind === 'operand' ? [each.field] : [])));
}

function sortWalls(
  system: StatedSystem,
  stated: StatedField,
  balance: Balance,
  unit: Expression,
  axis: string,
  transport: Transport,
): SortedWall[] {
  const { space } = system;
  const { name: field } = stated;
  const { from, geometry } = space.axis(axis);
  const differentiated = differentiatedAlong(space, balance, axis);
  return SIDES.map((side, index): SortedWall => {
    let condition = stated.walls.get(axis)?.[index];
    const place = condition?.place ?? stated.place;
    if (geometry && from === 0 && side === 'lower')
      return { wall: 'no-flux', data: ZERO, inflow: ZERO, meaning: 'the centre, which is no wall', place };
    return placed(place, () => {
      if (!condition && differentiated.has(field)) {
        const example = geometry && from === 0 ? '{ upper = "no-flux" }' : '"no-flux"';
        throw new InputError(
          `${field} has no ${side} wall along ${axis}, which ${geometry ? 'is a radius' : 'has walls for another field'}; add boundary.${axis} = ${example}, say.`,
        );
      }
      const given = condition && (condition.kind === 'equation' ? condition.residual : condition.data);
      if (given) requireOwnAxes(space, given, field);
      if (condition && given && differentiated.size === 0) {
        const isHarmless = isZero(given) || (given.kind === 'symbol' && given.name !== field);
        if (!isHarmless && !condition.isShared) {
          throw new InputError(
            `The equation of ${field} has no derivative along ${axis}, so it can take no condition there; remove this wall, or make it "no-flux".`,
          );
        }
        condition = undefined;
      }
      const others = system.fields.flatMap((other): [string, Condition][] => {
        const theirs = other === stated ? undefined : other.walls.get(axis)?.[index];
        return theirs ? [[other.name, theirs]] : [];
      });
      const site = new WallSite(space, field, axis, side, balance, transport);
      return { ...sortWall(site, condition, unit, new Map(others)), place };
    });
  });
}

function sortEvolution(system: StatedSystem, stated: StatedField, evolution: Evolution): SortedField {
  const { capacity, unit } = evolution;
  const { space, initials } = system;
  const { name, place } = stated;
  const balance = balanceOf(space, evolution, name);
  requireForwardDiffusion(space, balance, name, initials);
  const inside = sortTerms(space, balance, name);
  const walls = new Map<string, SortedWall[]>();
  const terms = [...inside.terms];
  for (const [axis, transport] of inside.transport) {
    if (space.axis(axis).isPeriodic) continue;
    const ends = sortWalls(system, stated, balance, unit, axis, transport);
    walls.set(axis, ends);
    ends.forEach((end, index) => {
      const where = { wall: { axis, side: SIDES[index] }, place: end.place };
      terms.push(...generalTerms(space, productsOf(space, end.inflow), where));
    });
  }
  const axes = space.fields.get(name) ?? [];
  return withForwardFronts(space, { ...inside, name, place, axes, capacity, terms, walls }, initials);
}

/** An equation without dt has no sign of its own. It gets the one with which it would settle if it had a dt. */
function sortConstraint(system: StatedSystem, stated: StatedField, evolution: Evolution): SortedField {
  const { space, initials } = system;
  const { name } = stated;
  const reversed = { ...evolution, right: negative(evolution.right), written: negative(evolution.written) };
  const signed = (sign: number): SortedField =>
    sortEvolution(system, stated, sign < 0 ? reversed : evolution);
  const balance = balanceOf(space, evolution, name);
  const sign = diffusionSign(space, balance, name, initials);
  if (sign !== 0) return signed(sign);
  const isOwn = (expression: Expression): boolean =>
    space.unknownsIn(expression).some((each) => each.kind === 'operand' && each.field === name);
  const fluxes = sum([...balance.writtenFluxes.values()]);
  if (!isOwn(fluxes)) return signed(-prevailingSign(space, partialBy(balance.rest, name), initials));
  // In a first-order equation the walls tell which way the flow goes.
  try {
    return signed(1);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    try {
      return signed(-1);
    } catch {
      throw error;
    }
  }
}

/** Expands each field's equation, and sorts its terms and walls. */
export function sortSystem(system: StatedSystem): SortedField[] {
  const { space, fields, initials } = system;
  const residuals = new Map(fields.map(({ name, residual }) => [name, residual]));
  return fields.map((stated) =>
    placed(stated.place, () => {
      const { name } = stated;
      const residual = withOwnRateAlone(space, residuals, name);
      requireOwnAxes(space, residual, name);
      const evolution = withJumpsInCapacity(space, evolutionOf(space, residual, name, initials));
      return (isZero(evolution.capacity) ? sortConstraint : sortEvolution)(system, stated, evolution);
    }),
  );
}
