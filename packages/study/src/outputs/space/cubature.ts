// Integrals from the values at every point of a product of rules.
import { FlatMatrix } from '@rail/linalg';
import type { NodeOf, OutputNode } from '@rail/model/internal';
import type { Instant } from './instant.js';
import { breaksIn, edgesOf, panelRule, POINTS_IN_PANEL, thinnedPoints, type Rule } from './rules.js';
import { inSlabs, linesOf, mapLines, productOf, shapeOn, sumOf, type Grid, type Samples } from './samples.js';

/** The rule of each axis that is integrated over. */
export type Rules = ReadonlyMap<number, Rule>;

/** The points along each axis that an adaptive rule grows to, by the number of axes that are integrated over. */
const POINTS_BY_AXES = [0, 3000, 1000, 130];
/** A profile has many integrals to find, so each gets fewer points. */
const MOST_POINTS_FOR_PROFILE = 2 ** 24;
const LEAST_PANELS = 8;
const ROUNDS = 4;
/** The part of its final panels that an adaptive rule starts with. */
const FIRST_PART = 0.4;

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

/** For each panel along an axis, the integral of how far the values lie from the chord of their neighbours. */
function panelErrors(samples: Samples, rules: Rules, axis: number): Float64Array {
  const { points, weights } = rules.get(axis) as Rule;
  const distances = mapLines(samples, axis, ({ rows, columns, data }) => {
    const result = new Float64Array(data.length);
    for (let i = 1; i < rows - 1; i++) {
      const part = (points[i] - points[i - 1]) / (points[i + 1] - points[i - 1]);
      for (let at = i; at < data.length; at += rows)
        result[at] = Math.abs(data[at] - data[at - 1] - part * (data[at + 1] - data[at - 1])) || 0;
    }
    return new FlatMatrix(rows, columns, result);
  });
  const others = new Map([...rules].filter(([other]) => other !== axis));
  const shape = samples.shape.map((size, each) => (others.has(each) ? 1 : size));
  const { data } = linesOf({ shape, data: summed(distances, others) }, axis);
  const errors = new Float64Array(points.length / POINTS_IN_PANEL);
  data.forEach((distance, at) => {
    const i = at % points.length;
    errors[Math.floor(i / POINTS_IN_PANEL)] += distance * weights[i];
  });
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
  const wanted =
    over.length === 1 ? Math.max(POINTS_BY_AXES[1], 8 * axes[over[0]].n) : POINTS_BY_AXES[over.length];
  const panels = Math.max(LEAST_PANELS, Math.min(wanted ?? Infinity, affordable) / POINTS_IN_PANEL);
  const edges = new Map(
    over.map((axis) => {
      const places = thinnedPoints(instant, operand, axis, FIRST_PART * panels);
      return [axis, edgesOf(axes[axis], places, breaksIn(instant, operand, axis))];
    }),
  );
  const rulesNow = (): Rules => new Map([...edges].map(([axis, own]) => [axis, panelRule(axes[axis], own)]));
  // A profile's rules are fitted to some of its points.
  const pilot = grid.map((points) => points.filter((_, i) => i % Math.ceil(points.length / 16) === 0));
  for (let round = 1; round < ROUNDS; round++) {
    const rules = rulesNow();
    const samples = instant.samples(operand, gridWith(pilot, rules));
    for (const [axis, own] of edges) {
      const cuts = Math.max(LEAST_PANELS / 2, (panels - own.length) / (ROUNDS - round));
      edges.set(axis, refined(own, panelErrors(samples, rules, axis), cuts));
    }
  }
  return cubature(instant, operand, rulesNow(), grid);
}
