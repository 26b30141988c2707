import type { ProductField, TrainField } from '@rail/integrator';
import { ModelError, type Place } from '../../errors.js';
import { TUCKER_AXES } from '../../format.js';
import type { Expression } from '../../formula/expression.js';
import { addendsByAxis, expressionOf, filterTerm, partsOf, termsOf } from '../../split/terms.js';
import { namesIn } from '../algebra/arithmetic.js';
import { hasDelta, mayJump } from '../algebra/smoothness.js';
import type { Space } from '../algebra/space.js';
import type { Stages } from '../lower/lower-system.js';
import { weighedInitial } from '../lower/weigh-initial.js';
import type { SortedField } from '../sort/sorted.js';
import { namesOf } from './points.js';
import { tagged } from './split-train.js';
import type { TrainBox } from './train-box.js';

/** Each product, with its factors on the capacity's axes weighed by that. Nothing where the plain values serve. */
function weighed(
  box: TrainBox,
  space: Space,
  field: SortedField,
  initial: Expression,
  place: Place,
): ProductField[] | undefined {
  const { grid } = box;
  const axes = namesOf(grid.directionsOf(field.capacity));
  const bothJump = (axis: string): boolean =>
    mayJump(space, field.capacity, axis) && mayJump(space, initial, axis);
  if (axes.length > TUCKER_AXES || hasDelta(initial) || !axes.some(bothJump)) return undefined;
  const isInside = (part: Expression): boolean => axes.some((axis) => namesIn(part).has(axis));
  const straddles = (part: Expression): boolean =>
    isInside(part) && [...namesIn(part)].some((name) => !axes.includes(name));
  const terms = addendsByAxis(tagged(initial, grid)).flatMap((part) => termsOf(part));
  if (terms.some((term) => partsOf(term).some(straddles))) return undefined;
  return terms.flatMap((term) => {
    const values = weighedInitial(grid.boxOn(axes), space, field, expressionOf(filterTerm(term, isInside)));
    if (!values) return box.field(expressionOf(term), place, 'initial');
    const outside = box.field(expressionOf(filterTerm(term, (part) => !isInside(part))), place, 'initial');
    return outside.map((product) => ({
      ...product,
      shapes: [...(product.shapes ?? []), { axes, field: values }],
    }));
  });
}

function fromFile(box: TrainBox, { text, sorted, files }: Stages, index: number): TrainField {
  const [read, { name, axes }] = [files[index], sorted[index]];
  if (!read) return 0;
  if (axes.length > TUCKER_AXES)
    throw new ModelError(
      `A file holds values on up to ${TUCKER_AXES} axes, and ${name} lies on ${axes.length}; give a formula.`,
      text.fields[index].section.place,
    );
  return { shapes: [{ axes, field: read(box.grid.boxOn(axes).axes.map(({ n }) => n)) }] };
}

export function trainInitial(box: TrainBox, stages: Stages, index: number): TrainField {
  const { text, system, sorted } = stages;
  const field = sorted[index];
  const formula = system.initials.get(field.name);
  if (!formula) return fromFile(box, stages, index);
  const place = text.fields[index].initial?.place ?? field.place;
  const plain = box.field(formula, place, 'initial');
  return weighed(box, system.space, field, formula, place) ?? plain;
}
