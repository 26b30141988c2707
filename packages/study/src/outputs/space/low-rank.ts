// Formulas on a grid, in low-rank form.
import { scaleRows, takeRows } from '@rail/linalg/internal';
import type { OutputNode } from '@rail/model/internal';
import type { Instant } from './instant.js';
import { entrywise, type Grid } from './samples.js';
import type { Term } from './terms.js';

/** A factor above this may overflow in a product, or stand beside one that has underflowed. */
const LARGEST_FACTOR = 1e100;

export const isModerate = (values: Float64Array): boolean =>
  values.every((value) => Math.abs(value) <= LARGEST_FACTOR);

/** A field, or else 1, at every point of a grid. */
export function fieldOn<Tensor>(instant: Instant<Tensor>, node: OutputNode | undefined, grid: Grid): Tensor {
  const { format } = instant.space;
  if (node?.kind !== 'field') return format.outer(grid.map(({ length }) => new Float64Array(length).fill(1)));
  return format.mapColumns(instant.field(node, grid), (columns, axis) =>
    node.axes.includes(axis) ? columns : takeRows(columns, new Int32Array(grid[axis].length)),
  );
}

/** A tensor times a vector along each axis that has one. */
export function scaledAlong<Tensor>(
  { space }: Instant<Tensor>,
  tensor: Tensor,
  vectors: readonly (Float64Array | undefined)[],
): Tensor {
  return space.format.mapColumns(tensor, (columns, axis) => {
    const vector = vectors[axis];
    return vector ? scaleRows(columns, vector) : columns;
  });
}

/** The values of a term's lines on a grid. Undefined if a product of them is not safe. */
export function lineValues<Tensor>(
  instant: Instant<Tensor>,
  lines: Term['lines'],
  grid: Grid,
): (Float64Array | undefined)[] | undefined {
  const vectors = grid.map((points, axis) => {
    const line = lines.get(axis);
    return line && points.map(instant.line(line).at);
  });
  return vectors.every((vector) => !vector || isModerate(vector)) ? vectors : undefined;
}

/** A formula that is linear in the fields, exact to rounding. Undefined for any other. */
export function linearOn<Tensor>(instant: Instant<Tensor>, node: OutputNode, grid: Grid): Tensor | undefined {
  const { splitter, format } = instant.space;
  if (!splitter.isLinear(node)) return undefined;
  const tensors: Tensor[] = [];
  const scales: number[] = [];
  for (const { scale, lines, factors } of splitter.termsOf(node)) {
    const vectors = lineValues(instant, lines, grid);
    if (!vectors) return undefined;
    tensors.push(scaledAlong(instant, fieldOn(instant, factors[0], grid), vectors));
    scales.push(instant.number(scale));
  }
  return scales.every(Number.isFinite) ? format.sum(tensors, scales) : undefined;
}

/** A formula as a function of the entries of some tensors. */
export interface Operands<Tensor> {
  readonly nodes: readonly OutputNode[];
  readonly tensors: readonly Tensor[];
  readonly evaluate: (entries: Float64Array[]) => Float64Array;
}

/** The fields and lines of a formula. `resultOf` gives the reductions in it. Undefined if one cannot be had. */
export function operandsOn<Tensor>(
  instant: Instant<Tensor>,
  root: OutputNode,
  grid: Grid,
  resultOf?: (node: OutputNode) => Tensor | undefined,
): Operands<Tensor> | undefined {
  const operands = new Map<OutputNode, Tensor>();
  const collect = (node: OutputNode): boolean => {
    if (node.axes.length === 0 || operands.has(node)) return true;
    if (node.kind === 'field') operands.set(node, fieldOn(instant, node, grid));
    else if (node.axes.length === 1) {
      const { data } = instant.samples(node, grid);
      if (!isModerate(data)) return false;
      const vectors = grid.map((_, axis) => (axis === node.axes[0] ? data : undefined));
      operands.set(node, scaledAlong(instant, fieldOn(instant, undefined, grid), vectors));
    } else if (node.kind === 'call') return node.args.every(collect);
    else {
      const result = resultOf?.(node);
      if (!result) return false;
      operands.set(node, result);
    }
    return true;
  };
  if (!collect(root)) return undefined;
  const nodes = [...operands.keys()];
  const evaluate = (entries: Float64Array[]): Float64Array => {
    const valuesOf = (node: OutputNode): Float64Array => {
      if (node.axes.length === 0) return Float64Array.of(instant.number(node));
      if (operands.has(node) || node.kind !== 'call') return entries[nodes.indexOf(node)];
      return entrywise(node.name, node.args.map(valuesOf));
    };
    return valuesOf(root);
  };
  return { nodes, tensors: [...operands.values()], evaluate };
}

/** Any formula in fields and coordinates, by cross approximation. Undefined if that fails. */
export function approximatedOn<Tensor>(
  instant: Instant<Tensor>,
  root: OutputNode,
  grid: Grid,
): Tensor | undefined {
  const { format, tolerance } = instant.space;
  const operands = operandsOn(instant, root, grid);
  return operands && format.approximate(operands.tensors, operands.evaluate, tolerance);
}
