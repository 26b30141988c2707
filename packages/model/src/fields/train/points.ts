// Formulas at points of a box with any number of axes.
import { compileWithInputs } from '../../formula/compile.js';
import type { Expression } from '../../formula/expression.js';
import { sizeOf } from '../../split/probes.js';
import type { Direction } from '../../survey/cuts.js';
import { replaced, variable } from '../algebra/arithmetic.js';

/** A function of a point, which has a coordinate for each of some directions, and of time. */
export type AtPoint = (point: ArrayLike<number>, t: number) => number;

const SCATTERED = 40;
/** A search along a line tries no more of the grid's points than this. */
const MOST_TRIED = 256;
const MOST_SWEEPS = 24;
/** These narrow two cells down to a millionth. */
const GOLDEN_SECTIONS = 28;
const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** An axis may be named x or u, so each gets a name that no variable has. */
export const inputName = (index: number): string => `#${index}`;

export function inInputs(expression: Expression, names: readonly string[]): Expression {
  const inputs = new Map(names.map((name, k) => [name, variable(inputName(k))]));
  return replaced(expression, (name) => inputs.get(name));
}

/** `names` are those of the point's entries. */
export function compileOn(expression: Expression, names: readonly string[]): AtPoint {
  const at = compileWithInputs(
    inInputs(expression, names),
    names.map((_, k) => inputName(k)),
  );
  return (point, t) => at(point, 0, 0, 0, t);
}

export const namesOf = (directions: readonly Direction[]): string[] => directions.map(({ name }) => name);

/** An axis with a single point has no other. */
export function rangeOf({ axis: { n, from, to, points } }: Direction): [number, number] {
  return n > 1 ? [from, to] : [points[0], points[0]];
}

/** NaN counts as the largest of all, so that a search for a peak finds it. */
export function largest<T>(items: Iterable<T>, value: (item: T) => number): T {
  let [best, most] = [undefined as T, -1];
  for (const item of items) {
    const size = sizeOf(value(item));
    if (size > most) [best, most] = [item, size];
  }
  return best;
}

/** The point of the grid nearest the origin, two opposite corners, and points scattered evenly over the grid. */
export function scatteredPoints(directions: readonly Direction[]): Float64Array[] {
  const pointAt = (fraction: (k: number) => number): Float64Array =>
    Float64Array.from(directions, ({ axis: { points, n } }, k) => points[Math.round(fraction(k) * (n - 1))]);
  return [
    Float64Array.from(directions, ({ axis }) => largest(axis.points, (point) => 1 / point)),
    pointAt(() => 0),
    pointAt(() => 1),
    ...Array.from({ length: directions.length > 0 ? SCATTERED : 0 }, (_, sample) =>
      pointAt((k) => (0.5 + sample * Math.log(2 * k + 3) * Math.SQRT2) % 1),
    ),
  ];
}

/** The best place on a line: among the grid's points and `start`, and then between its neighbours if that is allowed. */
function bestAlong(
  score: (s: number) => number,
  direction: Direction,
  start: number,
  isFree: boolean,
): number {
  const { points } = direction.axis;
  let [best, most] = [start, score(start)];
  const tryAt = (place: number): number => {
    const value = score(place);
    if (value > most || Number.isNaN(most)) [best, most] = [place, value];
    return value;
  };
  const stride = Math.ceil(points.length / MOST_TRIED);
  for (let j = 0; j < points.length; j += stride) tryAt(points[j]);
  if (!isFree) return best;
  const [from, to] = rangeOf(direction);
  const next = points.findLastIndex((point) => point <= best) + stride;
  const previous = points.findLastIndex((point) => point < best) - stride + 1;
  let [lower, upper] = [points[previous] ?? from, points[next] ?? to];
  let inner = lower + GOLDEN * (upper - lower);
  let height = tryAt(inner);
  for (let round = 0; round < GOLDEN_SECTIONS; round++) {
    const other = inner + GOLDEN * (upper - inner);
    const value = tryAt(other);
    if (value > height) [lower, inner, height] = [inner, other, value];
    else [lower, upper] = [other, lower];
  }
  return best;
}

/** The point with the highest score. */
export function bestOf(
  points: readonly Float64Array[],
  score: (point: Float64Array) => number,
): Float64Array {
  const scores = points
    .map((point) => score(point))
    .map((value) => (Number.isNaN(value) ? -Infinity : value));
  return points[scores.indexOf(Math.max(...scores))];
}

/** How {@link climb} searches. */
export interface Climb {
  /** The entries of the point that may change. Default: all. */
  readonly moving?: readonly number[];
  /** Whether it may leave the grid's points, and goes on until it gains nothing. */
  readonly isFree?: boolean;
}

/** Goes on along the last sweep's move while that gains, as single axes make slow headway along a tilted ridge. */
function followRidge(
  score: (point: Float64Array) => number,
  directions: readonly Direction[],
  before: Float64Array,
  after: Float64Array,
): Float64Array {
  const ranges = directions.map(rangeOf);
  let [best, most] = [after, score(after)];
  for (let factor = 1; factor <= 2 ** 20; factor *= 2) {
    const point = after.map((s, k) =>
      Math.min(Math.max(s + factor * (s - before[k]), ranges[k][0]), ranges[k][1]),
    );
    const value = score(point);
    if (!(value > most)) break;
    [best, most] = [point, value];
  }
  return best;
}

/** A point where a score is high, by searches along one axis after another. */
export function climb(
  score: (point: Float64Array) => number,
  directions: readonly Direction[],
  start: Float64Array,
  { moving = [...directions.keys()], isFree = false }: Climb = {},
): Float64Array {
  let point: Float64Array = start.slice();
  let swept: Float64Array | undefined;
  for (let sweep = 0; sweep < (isFree ? MOST_SWEEPS : 2); sweep++) {
    const before = score(point);
    for (const k of moving) {
      const along = (s: number): number => {
        point[k] = s;
        return score(point);
      };
      point[k] = bestAlong(along, directions[k], point[k], isFree);
    }
    if (!(score(point) - before > 1e-6 * Math.abs(before)) && Number.isFinite(before)) break;
    const last = point.slice();
    if (isFree && swept) point = followRidge(score, directions, swept, point);
    swept = last;
  }
  return point;
}
