import { InputError } from '@rail/linalg';
import { valueOf, type Expression } from '../../formula/expression.js';
import { namesIn, operation, sum } from '../algebra/arithmetic.js';
import { derivativeOf, divergenceOf, openedDivergence, rateOf } from '../algebra/derivatives.js';
import { simplified } from '../algebra/products.js';
import { fixedAt, integralOf } from '../algebra/reductions.js';
import { mayJump } from '../algebra/smoothness.js';
import type { Space } from '../algebra/space.js';
import { LIST } from './syntax.js';
import {
  contracted,
  describeValue,
  isScalar,
  listValue,
  mapValue,
  orderOf,
  scalarOf,
  type Value,
} from './values.js';

/** An argument of an operator, with its name if it is written as x = 0. */
export interface Given {
  readonly keyword?: string;
  readonly value: Value;
}

const axisList = (space: Space): string => space.axes.map(({ name }) => name).join(', ');

function gradient(space: Space, value: Value): Value {
  if (isScalar(value)) return space.axes.map(({ name }) => derivativeOf(space, value, name));
  throw new InputError(
    `grad needs a number, and this is ${describeValue(value)}; for a divergence write div(…).`,
  );
}

/** With one axis, a number may stand for a vector. */
function divergence(space: Space, value: Value): Expression {
  const { axes } = space;
  const items = isScalar(value) ? [value] : value;
  if (items.length !== axes.length || orderOf(items) !== 1) {
    throw new InputError(
      `div needs a vector with one entry for each of ${axisList(space)}, and this is ${describeValue(value)}; write div(k*grad(u)) or div(v*u), say.`,
    );
  }
  const fluxes = items as readonly Expression[];
  const isPlain = fluxes.every((flux, k) => space.isKnown(flux) && !mayJump(space, flux, axes[k].name));
  if (!isPlain) return sum(fluxes.map((flux, k) => divergenceOf(space, flux, axes[k].name)));
  return simplified(space, sum(fluxes.map((flux, k) => openedDivergence(space, flux, axes[k].name))));
}

function deltaOf(space: Space, argument: Expression): Expression {
  if (space.isKnown(argument) && space.axesOf(argument).length === 1) return operation('delta', argument);
  const [first, second = 'y'] = space.axes.map(({ name }) => name);
  throw new InputError(
    `A delta takes one coordinate and no field, as in delta(${first} - 1); for a point write delta(${first})*delta(${second}).`,
  );
}

/** Without names, it is over the axes that its fields vary along, or over all if it has no field. */
function integral(space: Space, integrand: Expression, named: readonly Given[]): Expression {
  const all = space.axes.map(({ name }) => name);
  const axes = named.map(({ keyword, value }) => {
    if (!keyword && isScalar(value) && value.kind === 'symbol' && all.includes(value.name)) return value.name;
    const isTime = isScalar(value) && namesIn(value).has('t');
    throw new InputError(
      `After its formula, integral takes names from ${axisList(space)}; ` +
        (isTime
          ? 'for an integral over time, add a field whose dt is the integrand.'
          : 'for a part of the box, multiply by a condition.'),
    );
  });
  if (new Set(axes).size < axes.length)
    throw new InputError('This integral names an axis twice; remove one.');
  if (axes.length > 0) return integralOf(space, integrand, axes);
  return integralOf(space, integrand, space.isKnown(integrand) ? all : space.axesOf(integrand));
}

function atPoint(space: Space, value: Value, coordinates: readonly Given[]): Value {
  const example = `${space.axes[0].name} = 0`;
  if (coordinates.length === 0) throw new InputError(`at needs a coordinate, as in at(u, ${example}).`);
  if (new Set(coordinates.map(({ keyword }) => keyword)).size < coordinates.length)
    throw new InputError(`Give each coordinate once, with its name, as in ${example}.`);
  return coordinates.reduce((result, { keyword, value: given }) => {
    const axis = space.axes.find(({ name }) => name === keyword);
    if (!axis)
      throw new InputError(
        `A coordinate needs the name of an axis, as in ${example}; use ${axisList(space)}.`,
      );
    const { name, from, to } = axis;
    const position = valueOf(scalarOf(given));
    if (Number.isNaN(position))
      throw new InputError(`In an equation, ${name} = … must be a constant; use numbers and parameters.`);
    const slack = 1e-12 * Math.max(Math.abs(from), Math.abs(to));
    if (position < from - slack || position > to + slack)
      throw new InputError(`${name} = ${position} is outside the box; give a value from ${from} to ${to}.`);
    return mapValue(result, (entry) => fixedAt(space, entry, name, Math.min(to, Math.max(from, position))));
  }, value);
}

/** The value of an operator's call, or of a field's at a point. */
export function operatorValue(space: Space, name: string, args: readonly Given[]): Value {
  if (space.fields.has(name)) return atPoint(space, space.value(name), args);
  const [{ value, keyword }, ...others] = args;
  if (name === 'at' && !keyword) return atPoint(space, value, others);
  if (args.some((each) => each.keyword))
    throw new InputError(
      `${name} takes no coordinates here; write at(…, ${space.axes[0].name} = 0) around a formula.`,
    );
  if (name === LIST) return listValue(args.map((each) => each.value));
  if (name === 'integral') return mapValue(value, (entry) => integral(space, entry, others));
  if (args.length !== (name === 'dot' ? 2 : 1))
    throw new InputError(
      `${name} has ${args.length} in its brackets; give it ${name === 'dot' ? 'two vectors' : 'one argument'}.`,
    );
  switch (name) {
    case 'dot': {
      const asVector = (each: Value): Value => (isScalar(each) && space.axes.length === 1 ? [each] : each);
      return contracted(asVector(value), asVector(others[0].value));
    }
    case 'grad':
      return gradient(space, value);
    case 'div':
      return divergence(space, value);
    case 'lap':
      return divergence(space, gradient(space, scalarOf(value)));
    case 'delta':
      return deltaOf(space, scalarOf(value));
    case 'dt':
      return mapValue(value, (entry) => rateOf(space, entry));
    default:
      return mapValue(value, (entry) => derivativeOf(space, entry, name.slice(1)));
  }
}
