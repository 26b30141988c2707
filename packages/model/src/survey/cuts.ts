// What a formula does along one axis that the grid's points could miss.
import type { Axis } from '@rail/spectral';
import { findFeatures, type Features, type Peak, type Ranges } from '../features/find-features.js';
import { compile } from '../formula/compile.js';
import { VARIABLES, type Expression } from '../formula/expression.js';
import { zeroOfDivisor } from './poles.js';

/** One axis of the box, with the name of its coordinate. */
export interface Direction {
  readonly name: string;
  readonly axis: Axis;
}

/** A formula along one line through the box, at one time. */
export interface Cut {
  readonly features: Features;
  valueAt(coordinate: number): number;
}

/** A smooth feature is looked for if it is narrower than this many of the grid's widest gaps. */
const NARROW_GAPS = 1.5;
/** Samples serve beside a jump or a kink if their interpolant misses by less than this part of the variation. */
const MISS_AT_SWITCH = 1e-6;
/** Samples integrate a smooth peak far better than they interpolate it, so there they may miss by this part. */
const MISS_AT_PEAK = 2e-2;
/** The same for a peak far below the grid's scale, whose mass the samples get wholly wrong. */
const MISS_AT_SPIKE = 1e-3;
/** Where a formula is small, a miss is relative to its size there, down to this part of its variation. */
const FAINTEST = 1e-3;
/** With more features on one line than this, the samples are not examined, and count as missing some. */
const MOST_EXAMINED = 64;
const MOST_MARKS = 4096;
/** The part of a peak's variation that lies beyond each end of its core. */
const TAIL = 1e-3;

export function widestGap({ points, from, to }: Axis): number {
  return points.reduce((widest, x, j) => Math.max(widest, j > 0 ? x - points[j - 1] : 0), 0) || to - from;
}

export function featuresAlong(expression: Expression, { name, axis }: Direction, ranges: Ranges): Features {
  return findFeatures(expression, name, ranges, NARROW_GAPS * widestGap(axis));
}

export function ascending(values: Iterable<number>): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** The jumps, and the kinks that are more than the knots of a measured curve. */
export function sharpPlaces({ jumps, kinks, marks }: Features): number[] {
  return [...jumps, ...kinks.filter((x) => !marks?.has(x))];
}

/** Every place that a quadrature, or a step in time, should end on. */
export function breaksOf({ jumps, kinks, peaks }: Features): number[] {
  return ascending([...jumps, ...kinks, ...peaks.flatMap(({ points }) => points)]);
}

/** Each variable but the direction's own is held at the middle of its range. */
export function cutThrough(expression: Expression, direction: Direction, ranges: Ranges): Cut {
  const { name } = direction;
  const point = VARIABLES.map((each) => (ranges[each] ? (ranges[each][0] + ranges[each][1]) / 2 : 0));
  const held = Object.fromEntries(VARIABLES.map((each, k) => [each, [point[k], point[k]] as const]));
  const at = compile(expression);
  const index = VARIABLES.indexOf(name);
  return {
    features: featuresAlong(expression, direction, { ...held, [name]: ranges[name] }),
    valueAt(coordinate) {
      point[index] = coordinate;
      return at(point[0], point[1], point[2], point[3], point[4]);
    },
  };
}

/** The places, with each gap between them cut into equal parts. */
function subdivided(places: readonly number[], parts: number): number[] {
  const filled = places
    .slice(1)
    .flatMap((upper, i) =>
      Array.from({ length: parts }, (_, k) => places[i] + (k * (upper - places[i])) / parts),
    );
  return [...filled, places[places.length - 1]];
}

/** Where the interpolant is compared with a peak, and by what part it may miss. */
function testOfPeak(peak: Peak, axis: Axis): { places: number[]; fraction: number } {
  const { from, to } = axis;
  const gap = widestGap(axis);
  const zero = zeroOfDivisor(peak, [from, to]);
  if (zero === undefined)
    return {
      places: subdivided(peak.points, 4),
      fraction: peak.width < gap / 2 ? MISS_AT_SPIKE : MISS_AT_PEAK,
    };
  // Any nearer to the zero, a quotient that is smooth there would be lost in rounding.
  const places = [-0.1, -0.001, 0.001, 0.1].map((part) => zero + part * gap);
  return { places: places.filter((x) => from < x && x < to), fraction: MISS_AT_PEAK };
}

/** Whether the interpolant of the samples misses the formula beside one of its features. */
export function isMissed({ features, valueAt }: Cut, axis: Axis): boolean {
  const { peaks, marks = new Set(), incomplete } = features;
  const sharp = sharpPlaces(features);
  if (incomplete || sharp.length + peaks.length > MOST_EXAMINED || marks.size > MOST_MARKS) return true;
  const { from, to, points } = axis;
  const switches = ascending([from, ...sharp, to]);
  const nudge = 1e-3 * axis.spacing;
  // A thin layer shows between its edges, and any other switch right beside it.
  const nearSwitches = switches
    .slice(1)
    .flatMap((upper, i) => [switches[i] + nudge, (switches[i] + upper) / 2, upper - nudge])
    .filter((x) => from < x && x < to);
  const groups = peaks.map((peak) => testOfPeak(peak, axis));
  if (sharp.length > 0) groups.push({ places: nearSwitches, fraction: MISS_AT_SWITCH });
  if (marks.size > 0) groups.push({ places: [...marks], fraction: MISS_AT_SPIKE });

  const samples = points.map((x) => valueAt(x));
  if (!samples.every(Number.isFinite)) return true;
  const column = Array.from(samples, (value) => [value]);
  return groups.some(({ places, fraction }) => {
    const values = places.map((x) => valueAt(x));
    const known = values.filter(Number.isFinite);
    const all = [...samples, ...known];
    const variation = all.reduce((a, b) => Math.max(a, b)) - all.reduce((a, b) => Math.min(a, b));
    const size = known.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const allowed = fraction * Math.min(variation, Math.max(size, FAINTEST * variation)) + 1e-12 * size;
    const interpolated = axis.interpolate(column, places).data;
    return values.some((value, k) => Math.abs(interpolated[k] - value) > allowed);
  });
}

/** The two ends and the middle of the part of a peak that holds nearly all its variation. */
export function coreOf({ valueAt }: Cut, peak: Peak): number[] {
  const places = subdivided(peak.points, 16);
  const values = places.map((x) => valueAt(x));
  const climbed = [0];
  for (let k = 1; k < values.length; k++)
    climbed.push(climbed[k - 1] + (Math.abs(values[k] - values[k - 1]) || 0));
  const total = climbed[climbed.length - 1];
  if (!(total > 0 && total < Infinity)) return [];
  return [TAIL, 0.5, 1 - TAIL].map((part) => places[climbed.findIndex((height) => height >= part * total)]);
}
