import type { EquationTerm, Operand, Reaction } from '@rail/integrator';
import type { Place } from '../../errors.js';
import { compileWithInputs } from '../../formula/compile.js';
import { valueOf, type Expression } from '../../formula/expression.js';
import { namesIn } from '../algebra/arithmetic.js';
import { hasDelta } from '../algebra/smoothness.js';
import type { FieldOperand, Space } from '../algebra/space.js';
import type { GeneralTerm } from '../sort/sorted.js';
import type { Box } from './box.js';
import { misplacedDelta } from './deltas.js';

function lowerOperand(
  box: Box,
  { field, derivative, weight, integral, at }: FieldOperand,
  place: Place,
): Operand {
  const { layout } = box;
  const coordinates = Object.entries(at ?? {}).map(([axis, position]) => [layout.solverName(axis), position]);
  return {
    field,
    ...(derivative && { derivative: layout.solverName(derivative) }),
    ...(weight && { weight: box.field(weight, place, 'data') }),
    ...(integral && { integral: integral.map((axis) => layout.solverName(axis)) }),
    ...(at && { at: Object.fromEntries(coordinates) }),
  };
}

export function applyOf(
  box: Box,
  part: Expression,
  operands: readonly string[],
  place: Place,
): NonNullable<EquationTerm['apply']> {
  const { layout, survey, axes } = box;
  if (hasDelta(part)) throw misplacedDelta();
  // A field may be named x, or u, so each operand gets a name that no variable has.
  const inputs = new Map(operands.map((name, k) => [name, `#${k}`]));
  const apply = compileWithInputs(layout.renamed(part, inputs), [...inputs.values()]);
  // The survey knows one field, u, and takes its value to be unbounded. That serves for every operand.
  const inU = layout.renamed(part, new Map(operands.map((name) => [name, 'u'])));
  survey.noteTimes(inU, place);
  let current: ArrayLike<number> = [];
  const sampled: Reaction = (_, x, y, z, t) => apply(current, x, y, z, t);
  const averaged = survey.markReaction(sampled, inU, place, axes);
  if (averaged === sampled) return apply;
  return (values, x, y, z, t) => {
    current = values;
    return averaged(0, x, y, z, t);
  };
}

export function lowerTerm(box: Box, space: Space, term: GeneralTerm, equationPlace: Place): EquationTerm {
  const { layout } = box;
  const { coefficient, part, divergence, wall, place = equationPlace } = term;
  const names = [...namesIn(part)].filter((name) => space.unknown(name));
  const isLinear = part.kind === 'symbol' || valueOf(part) === 1;
  return {
    coefficient: box.field(coefficient, place, names.length > 0 ? 'coefficient' : 'data', wall),
    operands: names.map((name) => lowerOperand(box, space.unknown(name) as FieldOperand, place)),
    ...(!isLinear && { apply: applyOf(box, part, names, place) }),
    ...(divergence && { divergence: layout.solverName(divergence) }),
    ...(wall && { wall: { axis: layout.solverName(wall.axis), side: wall.side } }),
  };
}
