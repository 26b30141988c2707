// Integrals from the values at every point of a product of rules.
import { FlatMatrix } from '@rail/linalg';
import type { NodeOf, OutputNode } from '@rail/model/internal';
import type { Instant } from './instant.js';
import { breaksIn, edgesOf, panelRule, POINTS_IN_PANEL, thinnedPoints, type Rule } from './rules.js';
import {
  applied,
  broadcast,
  inSlabs,
  mapLines,
  productOf,
  shapeOn,
  sumOf,
  type Grid,
  type Samples,
} from './samples.js';
import { isCostly } from './terms.js';

/** The rule of each axis that is integrated over. */
export type Rules = ReadonlyMap<number, Rule>;

/** The points along each axis that an adaptive rule grows to, by the number of axes that are integrated over. */
const POINTS_BY_AXES = [0, 3000, 1000, 130];
const POINTS_IF_COSTLY = 150;
/** A profile has many integrals to find, so each gets fewer points. */
const MOST_POINTS_FOR_PROFILE = 2 ** 24;
const LEAST_PANELS = 8;
/** The part of its final panels that an adaptive rule has at first, and after each round. The early rounds are cheap. */
const GROWTH = [0.4, 0.52, 0.66, 1];

export function gridWith(grid: Grid, rules: Rules): Grid {
  return grid.map((points, axis) => rules.get(axis)?.points ?? points);
}

/** The weighted sum of each column, as one row. */
export function weightedSums({ rows, columns, data }: FlatMatrix, weights: Float64Array): FlatMatrix {
  const sums = new Float64Array(columns);
  for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) sums[j] += weights[i] * data[i + j * rows];
  return new FlatMatrix(1, columns, sums);
}

function summed(samples: Samples, rules: Rules): Float64Array {
  let result = samples;
  for (const [axis, { weights }] of rules)
    result = mapLines(result, axis, (lines) => weightedSums(lines, weights));
  return result.data;
}

/** The integral of a node that varies along every axis of the rules. */
export function cubature<Tensor>(
  instant: Instant<Tensor>,
  node: OutputNode,
  rules: Rules,
  grid: Grid,
): Float64Array {
  const remaining = node.axes.filter((axis) => !rules.has(axis));
  const cost = productOf([...rules.values()].map(({ points }) => points.length));
  return inSlabs(gridWith(grid, rules), remaining, cost, (slab) =>
    summed(instant.samples(node, slab), rules),
  );
}

/** The weight of each sample in the integral. */
function weightsOf({ shape }: Samples, rules: Rules): Float64Array {
  const factors = [...rules].map(([axis, { weights }]): Samples => ({
    shape: shape.map((size, each) => (each === axis ? size : 1)),
    data: weights,
  }));
  return broadcast(
    factors.reduce((product, factor) => applied('*', [product, factor])),
    shape,
  );
}

/** For each panel along an axis, the integral of how far the values lie from the chord of their neighbours. */
function panelErrors(
  { shape, data }: Samples,
  weights: Float64Array,
  { points }: Rule,
  axis: number,
): Float64Array {
  const stride = productOf(shape.slice(0, axis));
  const errors = new Float64Array(points.length / POINTS_IN_PANEL);
  for (let slab = 0; slab < data.length; slab += stride * points.length) {
    for (let i = 1; i < points.length - 1; i++) {
      const part = (points[i] - points[i - 1]) / (points[i + 1] - points[i - 1]);
      let error = 0;
      for (let at = slab + i * stride, end = at + stride; at < end; at++) {
        const chord = data[at - stride] + part * (data[at + stride] - data[at - stride]);
        error += weights[at] * Math.abs(data[at] - chord);
      }
      errors[Math.floor(i / POINTS_IN_PANEL)] += error;
    }
  }
  return errors;
}

/** Cuts the panels evenly, with `cuts` cuts in all that are dealt out in proportion to the errors. */
function refined(edges: Float64Array, errors: Float64Array, cuts: number): Float64Array {
  const total = sumOf(errors);
  if (!(total > 0 && total < Infinity)) return edges;
  const result = [edges[0]];
  let due = 0.5;
  errors.forEach((error, panel) => {
    due += (cuts * error) / total;
    const parts = 1 + Math.floor(due);
    due %= 1;
    const [from, to] = [edges[panel], edges[panel + 1]];
    for (let k = 1; k < parts; k++) result.push(from + ((to - from) * k) / parts);
    result.push(to);
  });
  return Float64Array.from(new Set(result));
}

/** The points along each axis that an adaptive rule grows to, for axes of these sizes. */
function pointsFor(operand: OutputNode, sizes: readonly number[]): number {
  if (isCostly(operand)) return POINTS_IF_COSTLY;
  if (sizes.length === 1) return Math.max(POINTS_BY_AXES[1], 8 * sizes[0]);
  return POINTS_BY_AXES[sizes.length] ?? Infinity;
}

/**
 * The integral of a formula that is not of low rank, such as abs(u − 1). The rules are refined where it jumps or
 * bends, up to a fixed number of points, so the cost does not grow with the grid.
 */
export function adaptiveCubature<Tensor>(
  instant: Instant<Tensor>,
  node: NodeOf<'reduction'>,
  grid: Grid,
): Float64Array {
  const { axes } = instant.space;
  const [operand] = node.args;
  const over = node.over.filter((axis) => operand.axes.includes(axis));
  const affordable = (MOST_POINTS_FOR_PROFILE / productOf(shapeOn(grid, node.axes))) ** (1 / over.length);
  const wanted = pointsFor(
    operand,
    over.map((axis) => axes[axis].n),
  );
  const panels = Math.max(LEAST_PANELS, Math.min(wanted, affordable) / POINTS_IN_PANEL);
  const edges = new Map(
    over.map((axis) => {
      const places = thinnedPoints(instant, operand, axis, GROWTH[0] * panels);
      return [axis, edgesOf(axes[axis], places, breaksIn(instant, operand, axis))];
    }),
  );
  const rulesNow = (): Rules => new Map([...edges].map(([axis, own]) => [axis, panelRule(axes[axis], own)]));
  // A profile's rules are fitted to some of its points.
  const pilot = grid.map((points) => points.filter((_, i) => i % Math.ceil(points.length / 16) === 0));
  for (const part of GROWTH.slice(1)) {
    const rules = rulesNow();
    const samples = instant.samples(operand, gridWith(pilot, rules));
    const weights = weightsOf(samples, rules);
    for (const [axis, rule] of rules) {
      const own = edges.get(axis) as Float64Array;
      const cuts = Math.max(LEAST_PANELS / 2, part * panels - own.length);
      edges.set(axis, refined(own, panelErrors(samples, weights, rule, axis), cuts));
    }
  }
  return cubature(instant, operand, rulesNow(), grid);
}
