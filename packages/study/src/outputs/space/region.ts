// Quadrature over the region of an integral.
import type { OutputNode } from '@rail/model/internal';
import { weightedSums, type Rules } from './cubature.js';
import type { Instant, Region } from './instant.js';
import { ruleFor } from './rules.js';
import { sumOf } from './samples.js';

/** Quadrature weights along one axis, as the region takes them. */
export function weightsIn<Tensor>(
  { space }: Instant<Tensor>,
  { isAveraged }: Region,
  axis: number,
  weights: Float64Array,
): Float64Array {
  if (!isAveraged) return weights;
  const measure = sumOf(space.axes[axis].weights);
  return weights.map((weight) => weight / measure);
}

export function rulesOver<Tensor>(instant: Instant<Tensor>, node: OutputNode, region: Region): Rules {
  return new Map(
    region.over.map((axis) => {
      const { points, weights } = ruleFor(instant, node, axis);
      return [axis, { points, weights: weightsIn(instant, region, axis, weights) }];
    }),
  );
}

/** The tensor with each axis that has a rule summed by it. */
export function summedBy<Tensor>({ space }: Instant<Tensor>, tensor: Tensor, rules: Rules): Tensor {
  return space.format.mapColumns(tensor, (columns, axis) => {
    const rule = rules.get(axis);
    return rule ? weightedSums(columns, rule.weights) : columns;
  });
}
