// Where the capacity C and the initial value u both jump, the node that two elements share must hold the heat of
// both sides. So it takes the projection of C·u over that of C, and not the projection of u.
import { projectOnAxis, type Axis } from '@rail/spectral';
import { DenseTensor, type Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { constant, couplesAxes, SPACE, type Expression } from '../../formula/expression.js';
import { lineOf } from '../../split/pieces.js';
import { addendsByAxis, expressionOf, filterTerm, partsOf, termsOf } from '../../split/terms.js';
import { times, withSymbol } from '../algebra/arithmetic.js';
import { hasDelta, mayJump } from '../algebra/smoothness.js';
import type { Space } from '../algebra/space.js';
import type { SortedField } from '../sort/sorted.js';
import type { Box } from './box.js';

/** The weighed values are held at every point of the grid. */
const MOST_POINTS = 2 ** 24;

/** The projection of a sum of products at all points, or nothing for any other formula. */
function projected(expression: Expression, axes: Triple<Axis>): DenseTensor | undefined {
  const terms = addendsByAxis(expression).flatMap((part) => termsOf(part));
  if (terms.some((term) => partsOf(term).some(couplesAxes))) return undefined;
  const shape = perMode((mode) => axes[mode].n);
  const result = new DenseTensor(shape, new Float64Array(shape[0] * shape[1] * shape[2]));
  for (const term of terms) {
    const scale = lineOf(expressionOf(filterTerm(term, ({ uses }) => !(uses & SPACE))))(0, 0);
    const [f, g, h] = axes.map((axis, mode) => {
      const line = lineOf(expressionOf(filterTerm(term, ({ uses }) => (uses & SPACE) === 1 << mode)));
      return axis.n === 1 ? Float64Array.of(line(axis.points[0], 0)) : projectOnAxis(axis, (s) => line(s, 0));
    });
    let at = 0;
    for (const third of h)
      for (const second of g) for (const first of f) result.data[at++] += scale * first * second * third;
  }
  return result;
}

/** The initial values weighed by the capacity, or nothing where the plain ones serve. */
export function weighedInitial(
  box: Box,
  space: Space,
  field: SortedField,
  initial: Expression,
): DenseTensor | undefined {
  const { layout, setup } = box;
  const capacity = withSymbol(field.capacity, 't', constant(setup.start));
  const bothJump = (axis: string): boolean => mayJump(space, capacity, axis) && mayJump(space, initial, axis);
  const axes = box.axesOf(field);
  const isSmall = axes.reduce((count, { n }) => count * n, 1) <= MOST_POINTS;
  if (!isSmall || hasDelta(initial) || !field.axes.some(bothJump)) return undefined;
  const [heat, weight] = [times(capacity, initial), capacity].map((each) =>
    projected(layout.renamed(each), axes),
  );
  if (!heat || !weight || !weight.data.every((value) => value > 0)) return undefined;
  const values = heat.data.map((value, k) => value / weight.data[k]);
  return values.every(Number.isFinite) ? new DenseTensor(heat.shape, values) : undefined;
}
