// Where the capacity C and the initial state jump together, a point holds some of each side. Its value must be
// their mean weighted by C, or the heat C·u is wrong from the start.
import { MODE_NAMES, perMode, type TuckerParts } from '@rail/tensor/internal';
import { amplitudeOf, leavesOf } from '../problem/field-leaves.js';
import { separable, type Field, type LineFunction, type SeparableFactors } from '../problem/field.js';
import { piecewise, type MarkedLine } from '../problem/piecewise.js';
import type { Problem } from '../problem/problem.js';
import type { Grid } from '../space/grid.js';
import { RankCap } from '../space/rank-cap.js';
import { sampleField, type Sampling } from '../space/sample-field.js';
import { asTerm, mapFactors, normOf, total, type Term } from '../space/term.js';
import { functionOfOperands, type PointwiseOperand } from './pointwise.js';

interface LineProduct {
  readonly weight: number;
  readonly lines: SeparableFactors;
}

/** Nothing unless the field is a sum of products of lines that have values. */
function lineProducts(field: Field, name: string, time: number): LineProduct[] | undefined {
  const products: LineProduct[] = [];
  for (const leaf of leavesOf(field, name)) {
    if (!('lines' in leaf.shape)) return undefined;
    const { lines } = leaf.shape;
    if (MODE_NAMES.some((axis) => (lines[axis] as MarkedLine | undefined)?.deltaAt)) return undefined;
    products.push({ weight: amplitudeOf(leaf, name, time), lines });
  }
  return products;
}

function productOfLines(
  a: MarkedLine | undefined,
  b: MarkedLine | undefined,
  time: number,
): LineFunction | undefined {
  if (!a || !b) return a ?? b;
  const product: LineFunction = (x) => a(x, time) * b(x, time);
  if (!a.breaksAt && !b.breaksAt) return product;
  return piecewise(product, [...(a.breaksAt?.(time) ?? []), ...(b.breaksAt?.(time) ?? [])]);
}

/** What to add to the projected initial state, as weighted unknowns, so that it holds the right heat. */
export function heatCorrection(problem: Problem, grid: Grid, sampling: Sampling, time: number): Term[] {
  const { capacity = 1, initial } = problem;
  const capacities = lineProducts(capacity, 'The capacity', time);
  const states = lineProducts(initial, 'The initial state', time);
  if (!capacities || !states) return [];
  const jumpTogether = MODE_NAMES.some((axis, mode) =>
    [capacities, states].every((products) =>
      products.some(({ lines }) => {
        const line: MarkedLine | undefined = lines[axis];
        return line && (line.breaksAt || grid.axes[mode].breaks?.length);
      }),
    ),
  );
  if (!jumpTogether) return [];
  const heat = capacities.flatMap((c) =>
    states.map((u) => {
      const [x, y, z] = MODE_NAMES.map((axis) => productOfLines(c.lines[axis], u.lines[axis], time));
      return separable(c.weight * u.weight, { x, y, z });
    }),
  );
  const operand = (field: Field, name: string): PointwiseOperand => {
    const means = sampleField(field, name, { ...sampling, role: 'coefficient', transform: undefined });
    const values = total(means.at(time));
    return { name, values, bases: values.factors };
  };
  const operands = [
    operand(heat, 'The heat'),
    operand(capacity, 'The capacity'),
    operand(initial, 'The initial state'),
  ];
  const size = normOf(
    total([asTerm(mapFactors(operands[2].values, (factor, mode) => grid.weigh(factor, mode)))]),
  );
  const correction: TuckerParts = functionOfOperands(
    // A capacity that is not positive is refused later, with its place.
    ([meanHeat, meanCapacity, mean]) => (meanCapacity > 0 ? meanHeat / meanCapacity - mean : 0),
    { name: 'The initial heat', operands, points: grid.points, roots: grid.roots, time },
    {
      budget: sampling.tolerance * size,
      tolerance: sampling.tolerance,
      cap: new RankCap(
        perMode((mode) => grid.axes[mode].n),
        1,
        undefined,
      ),
    },
  );
  return [asTerm(mapFactors(correction, (factor, mode) => grid.restrict(factor, mode)))];
}
