// A delta has no values to split or to sample. So it is taken out of its product, which is then split as usual.
import {
  delta,
  modulated,
  separable,
  type Field,
  type LineFunction,
  type PointFunction,
} from '@rail/integrator';
import { InputError } from '@rail/linalg';
import { deltaOnAxis, type Axis } from '@rail/spectral';
import { areaAt } from '@rail/spectral/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES } from '@rail/tensor/internal';
import { constant, valueOf, type Expression } from '../../formula/expression.js';
import { lineOf } from '../../split/pieces.js';
import {
  isZero,
  namesIn,
  negative,
  ONE,
  operation,
  over,
  scaled,
  sum,
  times,
  tooLarge,
  withSymbol,
  ZERO,
} from '../algebra/arithmetic.js';
import { partialBy } from '../algebra/chain-rule.js';
import { hasDelta, isRational } from '../algebra/smoothness.js';

const MOST_PRODUCTS = 1000;
/** Where elements meet around a source at the centre, as parts of the radius. The solution is infinite there. */
const AROUND_CENTRE = [1 / 400, 1 / 40];

/** Deltas, by their arguments, times a formula that has none. */
interface DeltaProduct {
  readonly deltas: readonly Expression[];
  readonly rest: Expression;
}

/** A delta along one axis, at a number or at a formula in t. */
interface Spike {
  readonly mode: Mode;
  readonly position: Expression;
}

export function misplacedDelta(): InputError {
  return new InputError(
    'A delta can only be a factor of a source, a reaction, a flux through a wall or initial data, once for each axis; take it out of this function, power or coefficient.',
  );
}

export function deltaProducts(node: Expression): DeltaProduct[] {
  if (node.kind !== 'call' || !hasDelta(node)) return [{ deltas: [], rest: node }];
  const [a, b, c] = node.args;
  const mapped = (part: Expression, map: (rest: Expression) => Expression): DeltaProduct[] =>
    deltaProducts(part).map(({ deltas, rest }) => ({ deltas, rest: map(rest) }));
  if (node.name === 'delta' && !hasDelta(a)) return [{ deltas: [a], rest: ONE }];
  if (node.name === '+') return [...deltaProducts(a), ...deltaProducts(b)];
  if (node.name === '-') return [...deltaProducts(a), ...mapped(b, negative)];
  if (node.name === '/' && !hasDelta(b)) return mapped(a, (rest) => over(rest, b));
  if (node.name === 'if' && !hasDelta(a))
    return [
      ...mapped(b, (rest) => operation('if', a, rest, ZERO)),
      ...mapped(c, (rest) => operation('if', a, ZERO, rest)),
    ];
  if (node.name !== '*') throw misplacedDelta();
  const [left, right] = [deltaProducts(a), deltaProducts(b)];
  if (left.length * right.length > MOST_PRODUCTS) throw tooLarge();
  return left.flatMap((first) =>
    right.map((second) => ({
      deltas: [...first.deltas, ...second.deltas],
      rest: times(first.rest, second.rest),
    })),
  );
}

/**
 * Where a delta lies, and the mass that it has there. On a radius that is the area at its place, as the measure has
 * it, but a delta at the centre is a point source of mass 1.
 */
export function spikeOf(argument: Expression, axes: Triple<Axis>): Spike & { mass: Expression } {
  const mode = MODES.find((each) => namesIn(argument).has(MODE_NAMES[each]));
  const slope =
    mode !== undefined && isRational(argument, MODE_NAMES[mode])
      ? valueOf(partialBy(argument, MODE_NAMES[mode]))
      : NaN;
  if (mode === undefined || !slope)
    throw new InputError(
      'A delta needs a coordinate less its place, which may move with t; write it in that form.',
    );
  const position = over(withSymbol(argument, MODE_NAMES[mode], ZERO), constant(-slope));
  const { from, to, geometry } = axes[mode];
  const place = valueOf(position);
  if (place < from || place > to)
    throw new InputError(`A delta at ${place} is outside its axis; give a place from ${from} to ${to}.`);
  const power = constant(geometry === 'spherical' ? 2 : 1);
  const area =
    geometry && !isZero(position) ? scaled(areaAt(geometry, 1), operation('^', position, power)) : ONE;
  return { mode, position, mass: scaled(1 / Math.abs(slope), area) };
}

export function deltaLine({ position }: Spike): LineFunction {
  if (position.kind === 'number') return delta(position.value);
  const path = lineOf(position);
  return delta((t) => path(0, t));
}

/** A shape that is no product can only be sampled, so it takes the delta's values at the grid's points. */
function sampledWithSpike(shape: PointFunction, { mode, position }: Spike, axis: Axis): PointFunction {
  if (position.kind !== 'number' || 'box' in shape) {
    throw new InputError(
      'A delta that moves, or that multiplies a shape with a curved edge, needs a product of factors in one coordinate each; write one, or use a narrow Gaussian for the delta.',
    );
  }
  const values = deltaOnAxis(axis, position.value);
  const byPoint = new Map(Array.from(axis.points, (point, j) => [point, values[j]]));
  const at: PointFunction = (x, y, z, t) =>
    shape(x, y, z, t) * (byPoint.get(mode === 0 ? x : mode === 1 ? y : z) ?? 0);
  return shape.length === 3 ? (x, y, z) => at(x, y, z, 0) : at;
}

/** A field that is constant along the spike's axis, times the spike. */
function withSpike(field: Field, spike: Spike, axes: Triple<Axis>): Field {
  const factor = { [MODE_NAMES[spike.mode]]: deltaLine(spike) };
  if (typeof field === 'number') return separable(field, factor);
  if (typeof field === 'function') return sampledWithSpike(field, spike, axes[spike.mode]);
  if (Array.isArray(field)) return field.map((each: Field) => withSpike(each, spike, axes));
  if (!('kind' in field)) throw misplacedDelta();
  if (field.kind === 'modulated') return modulated(field.amplitude, withSpike(field.field, spike, axes));
  return separable(field.amplitude, { ...field.factors, ...factor });
}

/**
 * Where elements should meet for the deltas of a source. The solution bends at each that does not move. A product of
 * deltas gets none, since edges through a singular point spoil the values all along the grid lines through it.
 */
export function edgesAtDeltas(formula: Expression, axes: Triple<Axis>): { mode: Mode; places: number[] }[] {
  if (!hasDelta(formula)) return [];
  return deltaProducts(formula)
    .flatMap(({ deltas, rest }) => (isZero(rest) || deltas.length !== 1 ? [] : [spikeOf(deltas[0], axes)]))
    .flatMap(({ mode, position }) => {
      if (position.kind !== 'number') return [];
      const { geometry, to } = axes[mode];
      const isCentre = !!geometry && position.value === 0;
      return [{ mode, places: isCentre ? AROUND_CENTRE.map((part) => part * to) : [position.value] }];
    });
}

/** A formula in x, y, z and t as a field. `split` gives that of a formula without deltas. */
export function splitWithDeltas(
  formula: Expression,
  axes: Triple<Axis>,
  split: (plain: Expression) => Field,
): Field {
  if (!hasDelta(formula)) return split(formula);
  const products = deltaProducts(formula).filter(({ rest }) => !isZero(rest));
  const plain = sum(products.filter(({ deltas }) => deltas.length === 0).map(({ rest }) => rest));
  const fields = products
    .filter(({ deltas }) => deltas.length > 0)
    .map(({ deltas, rest }) => {
      const spikes = deltas.map((argument) => spikeOf(argument, axes));
      if (new Set(spikes.map(({ mode }) => mode)).size < spikes.length) throw misplacedDelta();
      const strength = spikes.reduce(
        (product, { mode, position, mass }) => times(mass, withSymbol(product, MODE_NAMES[mode], position)),
        rest,
      );
      return spikes.reduce((field, spike) => withSpike(field, spike, axes), split(strength));
    });
  return isZero(plain) ? fields : [split(plain), ...fields];
}
