import { findExtents, type Presence } from './extents.js';
import { findFlanks, FOOT, gradedPoints, type Flank, type Peak } from './flanks.js';
import type { Ranges } from './graph.js';
import { middleOf, point, widthOf, type Interval } from './interval.js';
import type { Search } from './search.js';
import type { Shape } from './shapes.js';
import { findSwitches } from './switches.js';

/** Where a narrow smooth feature in several variables can be, along one of them. */
export interface Visit {
  readonly extent: Interval;
  readonly width: number;
  /** Points for a visit so short that it could be missed. */
  readonly peaks: readonly Peak[];
}

const BOXES_KEPT = 8;
const MOST_HALVINGS = 50;
/** A feature is present where it varies by this fraction of its rise. */
const PRESENT = 1e-3;
/** A visit that lasts this many times `narrow` cannot be missed. */
export const LONG_VISIT = 2;

/** A quarter, a half and three quarters of the way, and the ends. */
export function quartersOf([from, to]: Interval): number[] {
  return [from, ...[1, 2, 3].map((k) => from + (k * (to - from)) / 4), to];
}

/** An unbounded variable, such as the solution, is probed at values of order one. */
function finiteRanges(search: Search, names: readonly string[]): Ranges {
  const finite = (range?: Interval): Interval => (range && widthOf(range) < Infinity ? range : [0, 2]);
  return {
    ...search.ranges,
    ...Object.fromEntries(names.map((name) => [name, finite(search.ranges[name])])),
  };
}

/** Halves the box again and again, and follows the parts in which the shape varies most. */
function steepestBox(search: Search, { profile }: Shape, whole: Ranges, names: readonly string[]): Ranges {
  let boxes = [{ box: whole, variation: Infinity }];
  let smoothRounds = 0;
  for (let round = 0; round < MOST_HALVINGS && smoothRounds < 2; round++) {
    const earlier = boxes[0].variation;
    for (const name of names) {
      const halves = boxes.flatMap(({ box }) => {
        const [from, , middle, , to] = quartersOf(box[name]);
        return [[from, middle] as const, [middle, to] as const].map((half): Ranges => ({
          ...box,
          [name]: half,
        }));
      });
      boxes = halves
        .map((box) => ({ box, variation: widthOf(search.graph.enclose(profile, box)) }))
        .sort((a, b) => b.variation - a.variation || 0)
        .slice(0, BOXES_KEPT);
    }
    // Once the shape is resolved, half the box holds half the variation.
    smoothRounds = Math.abs(boxes[0].variation / earlier - 0.5) < 0.1 ? smoothRounds + 1 : 0;
  }
  return boxes[0].box;
}

/** The shape's flanks on a line through its steepest place, or failing that through the middle of the box. */
function probeFlanks(search: Search, shape: Shape): Flank[] {
  const partners = search.partnersOf(shape.profile);
  const whole = finiteRanges(search, partners);
  for (const box of [steepestBox(search, shape, whole, [search.variable, ...partners]), whole]) {
    const centres = partners.map((name) => [name, point(quartersOf(box[name])[2])]);
    const ranges: Ranges = { ...search.ranges, ...Object.fromEntries(centres) };
    const probe = search.within(ranges);
    const { switches } = findSwitches(probe);
    let flanks: Flank[] = [];
    probe.attempt(() => (flanks = findFlanks(probe, shape, switches)));
    search.shortcoming ??= probe.shortcoming;
    if (flanks.length > 0) return flanks;
  }
  return [];
}

/** The visits of a shape that depends on other variables too, if it is narrow along this one. */
export function findVisits(search: Search, shape: Shape): Visit[] {
  const { range, narrow } = search;
  const bounds = search.lineOf(shape.profile).over(...range);
  if (shape.isGentle()) return [];
  const flanks = probeFlanks(search, shape);
  if (flanks.length === 0) return [];
  const rise = flanks.reduce((most, flank) => Math.max(most, flank.rise), 0);
  const width = flanks.reduce((least, flank) => Math.min(least, flank.width), Infinity);
  const line = search.lineOf(shape.profile);
  const hasInfluence = search.influenceOf(shape.owner);
  const presence = (from: number, to: number): Presence => ({
    isPossible: widthOf(line.over(from, to)) > PRESENT * rise && hasInfluence(from, to),
    spread: widthOf(shape.argument.value),
  });
  // Where the argument jumps, as mod does, it passes over the feature in no time.
  const isPassedOver = ([from, to]: Interval): boolean =>
    [from, to].includes(middleOf(from, to)) &&
    !presence(from, from).isPossible &&
    !presence(to, to).isPossible;
  const extents = findExtents(search, range, width / 4, presence).filter((extent) => !isPassedOver(extent));
  const isOver = (place: number): boolean => widthOf(line.over(place, place)) < FOOT * rise;
  const visits = extents.map((core): Visit => {
    const before = gradedPoints(core[0], range[0], 4 * width, narrow, isOver).reverse();
    const after = gradedPoints(core[1], range[1], 4 * width, narrow, isOver);
    const points = [...before, ...quartersOf(core), ...after];
    const peaks = widthOf(core) < LONG_VISIT * narrow ? [{ width, points }] : [];
    return { extent: [before[before.length - 1], after[0]], width, peaks };
  });
  // The probe's own flanks stand in where the extents say little. A shape that hardly depends on the other
  // variables has none, and one such as exp(−x² − x·t − t²) has bounds that are too wide to close in on it.
  const areBoundsWide = widthOf(bounds) > 10 * rise && visits.some(({ peaks }) => peaks.length === 0);
  let next = 0;
  for (const flank of flanks) {
    while (next < extents.length && extents[next][1] < flank.core[0]) next++;
    if (!areBoundsWide && next < extents.length && extents[next][0] <= flank.core[1]) continue;
    visits.push({ extent: [flank.points[0], flank.points[flank.points.length - 1]], width, peaks: [flank] });
  }
  return visits;
}
