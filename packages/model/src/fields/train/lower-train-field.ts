import type { Flux, TrainEquation } from '@rail/integrator';
import type { Axis, Wall } from '@rail/spectral';
import { notFinite } from '../../errors.js';
import { valueOf, type Expression } from '../../formula/expression.js';
import { exactText } from '../../formula/print.js';
import { omittedAxis } from '../../sections/make-axis.js';
import { fluxOf } from '../../sections/nonlinear.js';
import { isZero, namesIn, valueAt, variable, withSymbol } from '../algebra/arithmetic.js';
import { productsOf } from '../algebra/products.js';
import { hasDelta } from '../algebra/smoothness.js';
import type { Space } from '../algebra/space.js';
import { misplacedDelta } from '../lower/deltas.js';
import { lowerDiffusion } from '../lower/lower-field.js';
import { generalTerms } from '../sort/sort-terms.js';
import { SIDES, type SortedField, type Transport } from '../sort/sorted.js';
import { remembered } from './factors.js';
import { lowerTrainTerm } from './lower-train-term.js';
import { namesOf, scatteredPoints } from './points.js';
import type { TrainBox } from './train-box.js';
import type { TrainGrid } from './train-grid.js';

/** A field's axes, with its own walls, and a single point along each that it does not lie on. */
function axesOf({ directions }: TrainGrid, { axes, walls }: SortedField): Axis[] {
  return directions.map(({ name, axis }) => {
    if (!axes.includes(name)) return omittedAxis();
    const ends = walls.get(name)?.map(({ wall }) => wall) as [Wall, Wall] | undefined;
    return (ends && axis.withWalls?.(ends)) ?? axis;
  });
}

/** Where the initial formula has no value, as for a file or a delta, 1 stands in for it. */
function requireFiniteAtStart(grid: TrainGrid, field: SortedField, initial: Expression | undefined): void {
  const fluxes = [...field.transport.values()].map(({ flux }) => flux);
  const formulas = [field.reaction, ...fluxes].filter((formula) => !isZero(formula));
  if (formulas.length === 0) return;
  const names = namesOf(grid.directions);
  for (const coordinates of scatteredPoints(grid.directions)) {
    const point = {
      ...Object.fromEntries(names.map((name, k) => [name, coordinates[k]])),
      t: grid.setup.start,
    };
    const u = initial ? valueAt(initial, point) : NaN;
    const values = { ...point, [field.name]: Number.isNaN(u) ? 1 : u };
    const faulty = formulas.find((formula) => !Number.isFinite(valueAt(formula, values)));
    if (!faulty || Math.abs(u) === Infinity) continue;
    const where = Object.entries(values).filter(([name]) => namesIn(faulty).has(name));
    throw notFinite(valueAt(faulty, values), Object.fromEntries(where), field.place);
  }
}

/** In k·g − k·u with a jump in k, both terms must see the same k, or u = g would not be at rest. */
function isExchange(box: TrainBox, { source, reactionRate, place }: SortedField): boolean {
  const isPlain = (formula: Expression): boolean => formula.kind !== 'number' && !hasDelta(formula);
  return isPlain(source) && isPlain(reactionRate) && box.shareFeature(reactionRate, source, place);
}

/**
 * One field's equation and walls, for a train.
 *
 * @param initial - Its initial formula, at which nonlinear terms are checked to be finite.
 */
export function lowerTrainField(
  box: TrainBox,
  space: Space,
  field: SortedField,
  initial: Expression | undefined,
): Omit<TrainEquation, 'initial'> {
  const { grid } = box;
  const { name, place, capacity, source, reactionRate, reaction } = field;
  if (hasDelta(reaction)) throw misplacedDelta();
  requireFiniteAtStart(grid, field, initial);

  function byAxis<Value>(
    key: keyof Transport,
    lower: (formula: Expression, axis: string) => Value,
  ): Record<string, Value> {
    const present = [...field.transport].filter(([, transport]) => !isZero(transport[key]));
    return Object.fromEntries(present.map(([axis, transport]) => [axis, lower(transport[key], axis)]));
  }

  const fluxes = new Map<string, Flux>();
  const boundary = [...field.walls].map(([axis, ends]) => {
    const sides = SIDES.map((side, k) => [
      side,
      box.field(ends[k].data, ends[k].place, 'data', { axis, side }),
    ]);
    return [axis, Object.fromEntries(sides.filter(([, data]) => data.length > 0))];
  });
  const terms = [...field.terms, ...generalTerms(space, productsOf(space, reaction), {})];
  return {
    name,
    axes: axesOf(grid, field),
    boundary: Object.fromEntries(boundary),
    ...(valueOf(capacity) !== 1 && {
      capacity: isZero(capacity) ? 0 : box.field(capacity, place, 'coefficient'),
    }),
    diffusion: byAxis('diffusion', (formula, axis) =>
      lowerDiffusion(grid.boxOn([axis]), formula, axis, field),
    ),
    velocity: byAxis('velocity', (formula) => box.field(formula, place, 'coefficient')),
    flux: byAxis('flux', (formula) =>
      remembered(fluxes, exactText(formula), () => fluxOf(withSymbol(formula, name, variable('u')))),
    ),
    ...(!isZero(source) && {
      source: box.field(source, place, isExchange(box, field) ? 'coefficient' : 'data'),
    }),
    ...(!isZero(reactionRate) && { reactionRate: box.field(reactionRate, place, 'coefficient') }),
    terms: terms.flatMap((term) => lowerTrainTerm(box, space, term, place)),
  };
}
