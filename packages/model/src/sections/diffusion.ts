import type { LineFunction } from '@rail/integrator';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import { isList, type Entry } from '../entry.js';
import { ModelError, pointText } from '../errors.js';
import { coordinatesOf, TIME, type Expression } from '../formula/expression.js';
import { formulaOf, withValues, type Formula, type Scope, type Values } from '../formula/formula.js';
import type { Presence } from '../sizes.js';
import { guardedLine, lineOf, type Region } from '../split/pieces.js';
import { components, fieldScope } from './dimensions.js';

function scopeAlong(mode: Mode, scope: Scope, present: Presence): Scope {
  const own = MODE_NAMES[mode];
  const field = fieldScope(scope, present);
  const refuse = (name: string): string => {
    if (name === 'u') return `Diffusion that depends on u is not supported; give a formula in ${own} and t.`;
    if (!field.variables.includes(name)) return field.refuse(name);
    return (
      `The diffusion along ${own} depends on ${name}, another axis's coordinate, which is not supported; ` +
      'give a list with one formula for each axis, in its own coordinate and t, or write the equation under [fields.u], as in "dt(u) = div(k*grad(u))".'
    );
  };
  return { parameters: scope.parameters, data: scope.data, variables: [own, 't'], refuse };
}

function coefficient(
  expression: Expression,
  { place }: Formula,
  mode: Mode,
  { points, start, survey }: Region,
): number | LineFunction {
  const { uses } = expression;
  const line = guardedLine(lineOf(expression), uses, place);
  const checked: LineFunction = (s, t) => {
    const value = line(s, t);
    if (value >= 0) return value;
    const where = pointText(coordinatesOf(uses, [s, s, s, t]));
    throw new ModelError(`The diffusion is ${value}${where}; make it zero or more everywhere.`, place);
  };
  if (uses === 0) return checked(0, 0);
  if (!(uses & TIME)) for (const point of points[mode]) checked(point, start);
  const unmarked: LineFunction = uses & TIME ? checked : (s) => checked(s, start);
  survey?.noteTimes(expression, place);
  return survey?.markLine(unmarked, expression, { use: 'coefficient', place }) ?? unmarked;
}

/** One coefficient for all axes, or one for each. */
export function readDiffusion(entry: Entry, present: Presence, scope: Scope): Triple<Formula | undefined> {
  const entries = isList(entry)
    ? components(entry, present)
    : present.map((has) => (has ? entry : undefined));
  return perMode((mode) => {
    const own = entries[mode];
    return (
      own &&
      formulaOf(own, {
        ...scopeAlong(mode, scope, present),
        dataAxes: isList(entry) ? [MODE_NAMES[mode]] : undefined,
      })
    );
  });
}

export function diffusionOn(
  formulas: Triple<Formula | undefined>,
  values: Values,
  region: Region,
): Triple<number | LineFunction> {
  return perMode((mode) => {
    const formula = formulas[mode];
    return formula ? coefficient(withValues(formula, values), formula, mode, region) : 0;
  });
}
