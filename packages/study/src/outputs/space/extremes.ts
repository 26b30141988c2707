import { FlatMatrix } from '@rail/linalg';
import { asColumn } from '@rail/linalg/internal';
import type { NodeOf, OutputNode } from '@rail/model/internal';
import type { Instant } from './instant.js';
import { countUpTo, localInterpolant } from './interpolation.js';
import { linearOn } from './low-rank.js';
import { breaksIn, linesIn, sortedDistinct, thinnedPoints } from './rules.js';
import { indicesOf, inSlabs, mapLines, productOf, restricted, shapeOn, type Grid } from './samples.js';
import { isRough } from './terms.js';

/** The points that a scan for the peak may take. */
const MOST_SCANNED = 2 ** 17;
/** Each round of the refinement samples this many points to each side, and shrinks its window by as much. */
const ZOOM = 4;
/** They place the peak to 2⁻¹⁴ of a cell, and so its value to about 1e-9 of the solution's change over one. */
const ZOOM_ROUNDS = 7;
const MOST_MOVES = 40;
const MOST_RIVALS = 4;
/** A profile with more points than this is searched a whole line at a time. */
const MOST_SINGLE_SEARCHES = 64;
const POINTS_ON_LINE = 512;

/** A search for the largest value of sign·operand, along some axes of a grid. */
interface Search<Tensor> {
  readonly instant: Instant<Tensor>;
  readonly operand: OutputNode;
  readonly sign: number;
  readonly over: readonly number[];
  /** It has a single point on the other axes. */
  readonly grid: Grid;
}

/** A NaN counts as the best, so that it shows in the result. */
function bestIndex(values: Float64Array, sign: number): number {
  let best = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) return i;
    if (sign * values[i] > sign * values[best]) best = i;
  }
  return best;
}

/** Whether a grid is too large to visit, on so many axes that thinning it does not help. */
function hasManyAxes(grid: Grid): boolean {
  return grid.filter(({ length }) => length > 1).length > 3 && productOf(shapeOn(grid)) > MOST_SCANNED;
}

function bestOn<Tensor>(
  { instant, operand, sign }: Search<Tensor>,
  grid: Grid,
  near?: readonly number[],
): { place: number[]; value: number } {
  const { manyAxes } = instant.space;
  if (manyAxes && hasManyAxes(grid)) return manyAxes.best(instant, operand, sign, grid, near);
  const { shape, data } = instant.samples(operand, grid);
  const best = bestIndex(data, sign);
  return { place: indicesOf(best, shape).map((index, axis) => grid[axis][index]), value: data[best] };
}

/** These points, with the ends of the axis and both sides of each break if the formula has the coordinate. */
function withBreaks<Tensor>(
  instant: Instant<Tensor>,
  operand: OutputNode,
  axis: number,
  points: Float64Array,
): Float64Array {
  if (linesIn(instant, operand, axis).length === 0) return points;
  const { from, to } = instant.space.axes[axis];
  const gap = 1e-14 * Math.max(Math.abs(from), Math.abs(to));
  const sides = breaksIn(instant, operand, axis).flatMap((place) => [place - gap, place + gap]);
  return sortedDistinct([from, ...points, ...sides.filter((place) => place > from && place < to), to]);
}

/** The best point of the grid, or one near it. */
function scan<Tensor>(search: Search<Tensor>): number[] {
  const { instant, operand, sign, over, grid } = search;
  if (over.length === 1 || hasManyAxes(grid) || productOf(shapeOn(grid)) <= MOST_SCANNED)
    return bestOn(search, grid).place;
  const tensor = linearOn(instant, operand, grid);
  if (tensor) return instant.space.format.peak(tensor, sign).map((index, axis) => grid[axis][index]);
  const count = MOST_SCANNED ** (1 / over.length);
  const thinned = grid.map((points, axis) =>
    over.includes(axis)
      ? withBreaks(instant, operand, axis, thinnedPoints(instant, operand, axis, count))
      : points,
  );
  let { place } = bestOn(search, thinned);
  for (let move = 0; move < MOST_MOVES; move++) {
    const before = String(place);
    for (const axis of over) ({ place } = bestOn(search, lineThrough(grid, place, axis)));
    if (String(place) === before) break;
  }
  return place;
}

function lineThrough(grid: Grid, place: readonly number[], along: number): Grid {
  return grid.map((points, axis) => (axis === along ? points : Float64Array.of(place[axis])));
}

/** Other peaks on the grid lines through a place, which may be the higher between the points. */
function rivalsOf<Tensor>(
  { instant, operand, sign, over, grid }: Search<Tensor>,
  place: number[],
): number[][] {
  const rivals = over.flatMap((axis) => {
    const line = instant.samples(operand, lineThrough(grid, place, axis)).data.map((value) => sign * value);
    const best = line[bestIndex(line, 1)];
    const found: { place: number[]; bound: number }[] = [];
    line.forEach((value, i) => {
      const [before, after] = [line[i - 1] ?? line[i + 1], line[i + 1] ?? line[i - 1]];
      if (value < before || value < after || grid[axis][i] === place[axis]) return;
      // A parabola rises above its highest sample by at most an eighth of the second difference.
      const bound = value + (2 * value - before - after) / 4;
      if (bound > best + 1e-12 * Math.abs(best))
        found.push({ place: place.with(axis, grid[axis][i]), bound });
    });
    return found;
  });
  return rivals
    .sort((a, b) => b.bound - a.bound)
    .slice(0, MOST_RIVALS)
    .map((rival) => rival.place);
}

/** The peak of the interpolant near a place, by sampling a window that shrinks around the best point. */
function refine<Tensor>(search: Search<Tensor>, start: number[]): number {
  const { instant, over, grid, sign } = search;
  const { axes } = instant.space;
  let radii = start.map((x, axis) => {
    const { points, from, to } = axes[axis];
    const next = countUpTo(points, x);
    return Math.max(x - (points[next - 2] ?? from), (points[next] ?? to) - x);
  });
  let best = { place: start, value: -sign * Infinity };
  for (let move = 0, round = 0; move < MOST_MOVES && round < ZOOM_ROUNDS; move++) {
    const centre = best.place;
    const window = grid.map((points, axis) => {
      if (!over.includes(axis)) return points;
      const offsets = Array.from({ length: 2 * ZOOM + 1 }, (_, k) => (radii[axis] * (k - ZOOM)) / ZOOM);
      return sortedDistinct(
        offsets.map((offset) => Math.min(Math.max(centre[axis] + offset, axes[axis].from), axes[axis].to)),
      );
    });
    const found = bestOn(search, window, centre);
    if (Number.isNaN(found.value)) return NaN;
    const gain = sign * (found.value - best.value);
    if (gain > 0) best = found;
    // On a slanted ridge the peak may lie outside the window, which then moves before it shrinks.
    const isAtEdge = over.some((axis) => Math.abs(found.place[axis] - centre[axis]) > 0.99 * radii[axis]);
    if (isAtEdge && gain > 1e-13 * Math.abs(found.value)) continue;
    radii = radii.map((radius) => radius / ZOOM);
    round++;
  }
  return best.value;
}

function peakOf<Tensor>(search: Search<Tensor>): number {
  const place = scan(search);
  const values = Float64Array.from([place, ...rivalsOf(search, place)], (start) => refine(search, start));
  return values[bestIndex(values, search.sign)];
}

/** The extremes along one axis for a whole grid of the others, refined on the polynomial through the nearest samples. */
function peaksOfLines<Tensor>({ instant, operand, sign, over: [axis], grid }: Search<Tensor>): Float64Array {
  const { from, to } = instant.space.axes[axis];
  const coarse = sortedDistinct([from, ...thinnedPoints(instant, operand, axis, POINTS_ON_LINE), to]);
  const parts = Math.min(ZOOM, Math.ceil(POINTS_ON_LINE / coarse.length));
  const fine = Float64Array.from({ length: (coarse.length - 1) * parts + 1 }, (_, i) => {
    const cell = Math.floor(i / parts);
    return i % parts === 0
      ? coarse[cell]
      : coarse[cell] + ((coarse[cell + 1] - coarse[cell]) * (i % parts)) / parts;
  });
  const points = withBreaks(instant, operand, axis, fine);
  const isSmooth = !isRough(operand) && breaksIn(instant, operand, axis).length === 0;
  const peakOfLine = (line: Float64Array): number => {
    const best = bestIndex(line, sign);
    if (!isSmooth) return line[best];
    const [lower, upper] = [points[best - 1] ?? from, points[best + 1] ?? to];
    const [slope, curvature] = [1, 2].map(
      (order) => localInterpolant(points, asColumn(line), 5, order)(points.subarray(best, best + 1)).data[0],
    );
    if (!(sign * curvature < 0)) return line[best];
    const place = Math.min(Math.max(points[best] - slope / curvature, lower), upper);
    return localInterpolant(points, asColumn(line), 6)(Float64Array.of(place)).data[0];
  };
  const remaining = operand.axes.filter((each) => each !== axis);
  return inSlabs(grid.with(axis, points), remaining, points.length, (slab) => {
    const peaks = mapLines(instant.samples(operand, slab), axis, ({ rows, columns, data }) =>
      FlatMatrix.tabulate(1, columns, (_, j) => peakOfLine(data.subarray(j * rows, (j + 1) * rows))),
    );
    return peaks.data;
  });
}

/** A maximum or a minimum, at each point of a grid of the axes that remain. */
export function extremeOver<Tensor>(
  instant: Instant<Tensor>,
  node: NodeOf<'reduction'>,
  outer: Grid,
): Float64Array {
  const [operand] = node.args;
  const over = node.over.filter((axis) => operand.axes.includes(axis));
  if (over.length === 0) return instant.samples(operand, outer).data;
  const grid = restricted(outer, node.axes).map((points, axis) =>
    over.includes(axis) ? withBreaks(instant, operand, axis, instant.space.grid[axis]) : points,
  );
  const search = { instant, operand, sign: node.reduction === 'maximum' ? 1 : -1, over, grid };
  const shape = shapeOn(grid, node.axes);
  if (over.length === 1 && productOf(shape) > MOST_SINGLE_SEARCHES) return peaksOfLines(search);
  return Float64Array.from({ length: productOf(shape) }, (_, entry) => {
    const indices = indicesOf(entry, shape);
    const own = grid.map((points, axis) =>
      over.includes(axis) ? points : points.subarray(indices[axis], indices[axis] + 1),
    );
    return peakOf({ ...search, grid: own });
  });
}
