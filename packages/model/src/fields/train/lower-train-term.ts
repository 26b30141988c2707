import type { TrainOperand, TrainTerm } from '@rail/integrator';
import type { Place } from '../../errors.js';
import { TUCKER_AXES } from '../../format.js';
import { constant, valueOf, type Expression } from '../../formula/expression.js';
import { isZero, namesIn, replaced, times, variable } from '../algebra/arithmetic.js';
import { hasDelta } from '../algebra/smoothness.js';
import type { FieldOperand, Space } from '../algebra/space.js';
import { misplacedDelta } from '../lower/deltas.js';
import { applyOf } from '../lower/lower-term.js';
import { FIELD_VALUE } from '../lower/seams.js';
import type { GeneralTerm } from '../sort/sorted.js';
import { compileOn, inInputs, inputName, namesOf, rangeOf } from './points.js';
import { operandProducts } from './polynomial.js';
import type { TrainBox } from './train-box.js';
import type { TrainGrid } from './train-grid.js';
import { findWideFeatures, warnOfWideFeatures } from './wide-features.js';

type Apply = NonNullable<TrainTerm['apply']>;

function lowerOperand(box: TrainBox, operand: FieldOperand, place: Place): TrainOperand {
  const { field, derivative, weight, integral, at } = operand;
  return {
    field,
    ...(derivative && { derivative }),
    ...(weight && { weight: box.field(weight, place, 'data') }),
    ...(integral && { integral }),
    ...(at && { at }),
  };
}

function surveyWidePart(grid: TrainGrid, part: Expression, operands: readonly string[], place: Place): void {
  const directions = grid.directionsOf(part);
  const ranges = Object.fromEntries(directions.map((each, k) => [inputName(k), rangeOf(each)]));
  const inU = replaced(inInputs(part, [...namesOf(directions), ...operands]), (name) =>
    name === 't' || name in ranges ? undefined : variable('u'),
  );
  grid.survey.frame([]).survey.noteTimes(inU, place, ranges);
  const sample = replaced(part, (name) => (operands.includes(name) ? constant(FIELD_VALUE) : undefined));
  warnOfWideFeatures(findWideFeatures(sample, grid), grid, place);
}

function trainApplyOf(grid: TrainGrid, part: Expression, operands: readonly string[], place: Place): Apply {
  const names = namesOf(grid.directionsOf(part));
  const indices = names.map((name) => namesOf(grid.directions).indexOf(name));
  if (names.length <= TUCKER_AXES) {
    const apply = applyOf(grid.boxOn(names), part, operands, place);
    const [x = -1, y = -1, z = -1] = indices;
    return (values, point, t) =>
      apply(values, x < 0 ? 0 : point[x], y < 0 ? 0 : point[y], z < 0 ? 0 : point[z], t);
  }
  surveyWidePart(grid, part, operands, place);
  const at = compileOn(part, [...operands, ...names]);
  const inputs = new Float64Array(operands.length + names.length);
  return (values, point, t) => {
    for (let k = 0; k < operands.length; k++) inputs[k] = values[k];
    for (let k = 0; k < indices.length; k++) inputs[operands.length + k] = point[indices[k]];
    return at(inputs, t);
  };
}

/** One term for each product of operands that the given one has, and one with `apply` for all else. */
export function lowerTrainTerm(
  box: TrainBox,
  space: Space,
  term: GeneralTerm,
  equationPlace: Place,
): TrainTerm[] {
  const { coefficient, part, divergence, wall, place = equationPlace } = term;
  if (hasDelta(part)) throw misplacedDelta();
  // The terms of a polynomial must all see the same coefficient, also the one without an operand.
  const use = valueOf(part) === 1 ? 'data' : 'coefficient';
  const termOf = (factor: Expression, operands: readonly string[]): TrainTerm => ({
    coefficient: box.field(factor, place, use, wall),
    operands: operands.map((name) => lowerOperand(box, space.unknown(name) as FieldOperand, place)),
    ...(divergence && { divergence }),
    ...(wall && { wall }),
  });
  const { products, rest } = operandProducts(space, part);
  const exact = products.map((product) => termOf(times(coefficient, product.coefficient), product.operands));
  if (isZero(rest)) return exact;
  const names = [...namesIn(rest)].filter((name) => space.unknown(name));
  return [...exact, { ...termOf(coefficient, names), apply: trainApplyOf(box.grid, rest, names, place) }];
}
