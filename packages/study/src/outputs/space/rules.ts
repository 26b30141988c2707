// Where a formula is sampled along an axis, when the axis's own points do not serve.
import { descendants, type OutputNode } from '@rail/model/internal';
import type { Axis } from '@rail/spectral';
import { areaAt } from '@rail/spectral/internal';
import type { Instant } from './instant.js';
import { sumOf } from './samples.js';
import { isLine } from './terms.js';

/** Σ weights[j]·f(points[j]) integrates f along an axis. */
export interface Rule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** The Gauss-Legendre rule of three points on (0, 1). */
const GAUSS_POINTS = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
const GAUSS_WEIGHTS = [5 / 18, 8 / 18, 5 / 18];
export const POINTS_IN_PANEL = GAUSS_POINTS.length;

/** The panels between two breaks that are closer than the grid's points, where a narrow peak may lie. */
const PANELS_BETWEEN_BREAKS = 4;

export function sortedDistinct(values: Iterable<number>): Float64Array {
  return Float64Array.from(new Set(values)).sort();
}

/** The edges of panels that cover an axis, and end at these places and at the breaks. */
export function edgesOf(
  { from, to, n }: Axis,
  places: Float64Array,
  breaks: readonly number[],
): Float64Array {
  const between = breaks.slice(1).flatMap((upper, k) => {
    const width = upper - breaks[k];
    if (width > (PANELS_BETWEEN_BREAKS * (to - from)) / n) return [];
    return Array.from(
      { length: PANELS_BETWEEN_BREAKS },
      (_, i) => breaks[k] + (width * i) / PANELS_BETWEEN_BREAKS,
    );
  });
  return sortedDistinct([from, ...places, ...breaks, ...between, to]);
}

/** A Gauss rule on each panel between these edges. */
export function panelRule({ geometry }: Axis, edges: Float64Array): Rule {
  const points = new Float64Array((edges.length - 1) * POINTS_IN_PANEL);
  const weights = new Float64Array(points.length);
  for (let j = 0; j < points.length; j++) {
    const panel = Math.floor(j / POINTS_IN_PANEL);
    const width = edges[panel + 1] - edges[panel];
    points[j] = edges[panel] + width * GAUSS_POINTS[j % POINTS_IN_PANEL];
    weights[j] = width * GAUSS_WEIGHTS[j % POINTS_IN_PANEL] * areaAt(geometry, points[j]);
  }
  return { points, weights };
}

/** The formulas in an axis's coordinate alone that a node is built of. */
export function linesIn<Tensor>({ space }: Instant<Tensor>, root: OutputNode, axis: number): OutputNode[] {
  const parts = descendants([root]).filter((node) => node.axes.includes(axis) && !isLine(node));
  const written = [root, ...parts.flatMap(({ args }) => args)].filter(
    (node) => isLine(node) && node.axes[0] === axis,
  );
  // A Gaussian in several coordinates shows its peak along one only once it is split.
  const split = parts
    .filter((node) => node.kind === 'call' && node.name === 'exp')
    .flatMap((node) => space.splitter.termsOf(node).flatMap(({ lines }) => lines.get(axis) ?? []));
  return [...new Set([...written, ...split])];
}

/** The ascending places along an axis where a node is known to jump, bend or peak. */
export function breaksIn<Tensor>(instant: Instant<Tensor>, node: OutputNode, axis: number): number[] {
  const breaks = linesIn(instant, node, axis).flatMap((line) => instant.line(line).breaks());
  return [...sortedDistinct(breaks)];
}

/** The axis's own rule, unless the formula has breaks or, on a periodic axis, may not be periodic. */
export function ruleFor<Tensor>(instant: Instant<Tensor>, node: OutputNode, index: number): Rule {
  const axis = instant.space.axes[index];
  const breaks = breaksIn(instant, node, index);
  const isSuited = axis.walls ? breaks.length === 0 : linesIn(instant, node, index).length === 0;
  return isSuited ? axis : panelRule(axis, edgesOf(axis, axis.points, breaks));
}

/** About `count` of an axis's points: half spread evenly, and half where the node's fields vary. */
export function thinnedPoints<Tensor>(
  instant: Instant<Tensor>,
  root: OutputNode,
  axis: number,
  count: number,
): Float64Array {
  const { grid, format } = instant.space;
  const points = grid[axis];
  if (points.length <= count) return points;
  const variation = new Float64Array(points.length);
  for (const node of descendants([root])) {
    if (node.kind !== 'field' || !node.axes.includes(axis)) continue;
    const { columns, rows, data } = format.columns(instant.field(node, grid), axis);
    for (let j = 0; j < columns; j++) {
      // The later columns matter less, and the last ones hold little but noise.
      for (let i = 1; i < rows; i++)
        variation[i] += Math.abs(data[i + j * rows] - data[i - 1 + j * rows]) / (j + 1) ** 2;
    }
  }
  const total = sumOf(variation);
  const picked = [points[0]];
  let passed = 0;
  for (let i = 1; i < points.length - 1; i++) {
    passed += (count / 2) * (1 / points.length + (total > 0 ? variation[i] / total : 1 / points.length));
    if (passed < 1) continue;
    passed %= 1;
    picked.push(points[i]);
  }
  return Float64Array.from([...picked, points[points.length - 1]]);
}
