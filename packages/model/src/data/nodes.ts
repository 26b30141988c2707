// Where the values of an array lie along one of its dimensions.
import { InputError } from '@rail/linalg';
import type { Axis } from '@rail/spectral';
import { makeAxis, type StatedAxis } from '../sections/make-axis.js';

export interface Nodes {
  /** Ascending. */
  readonly points: Float64Array;
  /** For each point, its index in the array. */
  readonly indices: readonly number[];
  /** The stretch that the data stands for. Values at the centres of cells reach half a cell beyond them. */
  readonly from: number;
  readonly to: number;
  /** Set if the data repeats, as on a periodic axis. */
  readonly period?: number;
  /** The axis of a snapshot, which interpolates as its run did. */
  readonly axis?: Axis;
  /** Where they lie, in words. */
  readonly text: string;
}

/** Coordinates that were written with six digits still meet the walls. */
const SLACK = 1e-5;

export const rounded = (value: number): number => Number(value.toPrecision(6));
const spanText = (points: Float64Array): string =>
  `from ${rounded(points[0])} to ${rounded(points[points.length - 1])}`;

export function evenPoints(from: number, step: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, j) => from + j * step);
}

function inOrder(
  points: Float64Array,
  kind: string,
  rest: Pick<Nodes, 'from' | 'to' | 'period' | 'axis'>,
): Nodes {
  return {
    ...rest,
    points,
    indices: [...points.keys()],
    text: `${points.length} ${kind} ${spanText(points)}`,
  };
}

function onAxis(points: Float64Array, kind: string, { from, to, grid }: StatedAxis): Nodes {
  return inOrder(points, kind, { from, to, period: grid ? undefined : to - from });
}

/** With a point on each wall. On a periodic axis the upper end is the lower again, so it has none. */
export function evenNodes(axis: StatedAxis, count: number, repeatsEnd: boolean): Nodes {
  const length = axis.to - axis.from;
  if (axis.grid) return onAxis(evenPoints(axis.from, length / (count - 1), count), 'even points', axis);
  const distinct = count - Number(repeatsEnd);
  const nodes = onAxis(evenPoints(axis.from, length / distinct, distinct), 'even points', axis);
  return repeatsEnd ? { ...nodes, text: `${nodes.text}, and a last one that repeats the first` } : nodes;
}

export function cellNodes(axis: StatedAxis, count: number): Nodes {
  const cell = (axis.to - axis.from) / count;
  return onAxis(evenPoints(axis.from + cell / 2, cell, count), 'cell centres', axis);
}

/** The points that rail's own grid has with n = count. */
export function gridNodes(axis: StatedAxis, count: number): Nodes {
  if (!axis.grid) return cellNodes(axis, count);
  const kind = axis.grid === 'legendre' ? 'Legendre points' : 'grid points';
  return onAxis(makeAxis(axis, count, axis.place, []).points, kind, axis);
}

export function snapshotNodes(own: Axis, axis: StatedAxis | undefined): Nodes {
  const { from, to, walls, points } = own;
  const repeats = !walls && !!axis && !axis.grid;
  return inOrder(points, 'points', { from, to, period: repeats ? to - from : undefined, axis: own });
}

/** Throws on a coordinate that is given twice. */
export function listedNodes(
  coordinates: ArrayLike<number>,
  axis: StatedAxis | undefined,
  name: string,
): Nodes {
  const indices = Array.from(coordinates, (_, j) => j).sort((i, j) => coordinates[i] - coordinates[j]);
  const points = Float64Array.from(indices, (j) => coordinates[j]);
  const repeated = points.find((point, j) => point === points[j - 1]);
  if (repeated !== undefined)
    throw new InputError(
      `The data has ${name} = ${repeated} twice; give each coordinate once. For jumps, add interpolation = "previous".`,
    );
  const last = points.length - 1;
  const text = `${points.length} points ${spanText(points)}`;
  const [lowerGap, upperGap] = [points[1] - points[0], points[last] - points[last - 1]];
  const plain = { points, indices, text, from: points[0], to: points[last] };
  if (!axis) return plain;
  const length = axis.to - axis.from;
  const seam = points[0] + length - points[last];
  if (!axis.grid && seam > SLACK * length && seam <= 1.01 * Math.max(lowerGap, upperGap))
    return { ...plain, period: length };
  const reaches = (distance: number, gap: number): boolean => distance > 0 && distance <= 0.505 * gap;
  return {
    ...plain,
    from: reaches(plain.from - axis.from, lowerGap) ? axis.from : plain.from,
    to: reaches(axis.to - plain.to, upperGap) ? axis.to : plain.to,
  };
}

export function covers({ from, to, period }: Nodes, [least, most]: readonly [number, number]): boolean {
  const slack = SLACK * (to - from);
  return period !== undefined || (least >= from - slack && most <= to + slack);
}

/** How many of the ascending places are at or before this one. */
export function countUpTo(places: ArrayLike<number>, place: number): number {
  let low = 0;
  for (let high = places.length; low < high;) {
    const middle = (low + high) >> 1;
    if (places[middle] <= place) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** {@link countUpTo} for places that go on through the periods, on both sides. */
export function countThroughPeriods(
  places: ArrayLike<number>,
  period: number | undefined,
  place: number,
): number {
  if (!period || places.length === 0) return countUpTo(places, place);
  const turns = Math.floor((place - places[0]) / period);
  return turns * places.length + countUpTo(places, place - turns * period);
}

/** The place of any whole index, where indices go on through the periods. */
export function placeAt(places: ArrayLike<number>, period: number | undefined, index: number): number {
  const turns = Math.floor(index / places.length);
  return places[index - turns * places.length] + turns * (period ?? 0);
}
