import type { Line, Node } from './graph.js';
import { between, isEmpty, magnitudeOf, middleOf, widthOf, type Interval } from './interval.js';
import type { Search } from './search.js';
import type { Shape } from './shapes.js';
import type { Switch } from './switches.js';

/** A narrow smooth feature. */
export interface Peak {
  /** The distance in which its steepest side climbs from 10% to 90%. That is 1.2·w for exp(−(t/w)²). */
  readonly width: number;
  /** Ascending places within the range. The first and the last bracket the feature, and the rest subdivide it. */
  readonly points: readonly number[];
}

/** One side of a pulse, or a smooth step. */
export interface Flank extends Peak {
  readonly rise: number;
  /** Where it climbs from 10% to 90%. */
  readonly core: Interval;
}

/** A flank ends where this fraction of its rise is left. */
export const FOOT = 1e-12;
/** A part that varies by less than this fraction of its size is level. */
const LEVEL = 1e-6;
/** A flank that fills more of its run than this is a plain wave, such as a sine at 0.59, which steps do not miss. */
const WAVE = 1 / 3;
/** Each point of a flank is this many times further out than the last. */
const GRADING = 4;
/** A divisor that rises by more than this is flat in the formula. */
const HUGE_DIVISOR = 1e3;

/** Intervals on which the node is monotone. A level stretch belongs to the runs on both its sides. */
function monotoneRuns(search: Search, node: Node, line: Line, [start, end]: Interval): Interval[] {
  const runs: Interval[] = [];
  let runStart = start;
  let levelSince = start;
  let direction = 0;
  function extend(from: number, to: number, next: number): void {
    if (next !== 0 && next !== direction) {
      if (direction !== 0) {
        search.countFinding();
        runs.push([runStart, from]);
        runStart = levelSince;
      }
      direction = next;
    }
    if (next !== 0) levelSince = to;
  }
  function visit(from: number, to: number): void {
    search.countTrial();
    const values = line.over(from, to);
    const { slope } = node;
    // A stretch without values is a run of its own, so that it spoils no other.
    if (isEmpty(values)) return extend(from, to, 2);
    if (widthOf(values) === 0) return extend(from, to, 0);
    if (slope[0] >= 0 || slope[1] <= 0) return extend(from, to, Math.sign(slope[0] + slope[1]));
    const variation = Math.min(widthOf(values), magnitudeOf(slope) * (to - from));
    if (variation < LEVEL * magnitudeOf(values)) return extend(from, to, 0);
    const middle = middleOf(from, to);
    if (middle === from || middle === to) return extend(from, to, 0);
    visit(from, middle);
    visit(middle, to);
  }
  visit(start, end);
  return [...runs, [runStart, end]];
}

/** Places at growing distances from `origin` towards `limit`, up to the first at which the feature is over. */
export function gradedPoints(
  origin: number,
  limit: number,
  width: number,
  narrow: number,
  isOver: (place: number) => boolean,
): number[] {
  const points: number[] = [];
  const room = Math.abs(limit - origin);
  for (let distance = Math.max(width, Number.MIN_VALUE); distance < room; distance *= GRADING) {
    const place = origin + Math.sign(limit - origin) * distance;
    points.push(place);
    // A tail that falls like a power has no foot, but beyond `narrow` it is plain data.
    if (isOver(place) || (distance > narrow && points.length > 1)) return points;
  }
  return [...points, limit];
}

function flankOf(line: Line, [start, end]: Interval, narrow: number): Flank | undefined {
  const first = line.at(start);
  const last = line.at(end);
  const rise = Math.abs(last - first);
  if (!(rise > 0 && rise < Infinity)) return undefined;
  const progress = (place: number): number => (line.at(place) - first) / (last - first);
  const climbing = [1, 2, 3, 4, 5].filter(
    (k) => Math.abs(progress(start + (k * (end - start)) / 6) - 0.5) < 0.4,
  );
  if (climbing.length > 2) return undefined;
  function crossing(level: number): Interval {
    let [from, to] = [start, end];
    for (let middle = middleOf(from, to); from < middle && middle < to; middle = middleOf(from, to)) {
      const excess = progress(middle) - level;
      if (Math.abs(excess) < 0.005) return [middle, middle];
      if (excess < 0) from = middle;
      else to = middle;
    }
    return [from, to];
  }
  const core = between(crossing(0.1)[0], crossing(0.9)[1]);
  const width = widthOf(core);
  if (width >= narrow || width > WAVE * (end - start)) return undefined;
  const [centre] = crossing(0.5);
  const before = gradedPoints(centre, start, width, narrow, (place) => progress(place) < FOOT);
  const after = gradedPoints(centre, end, width, narrow, (place) => 1 - progress(place) < FOOT);
  return { rise, core, width, points: [...before.reverse(), centre, ...after] };
}

/** The narrow flanks of a shape whose other variables are each held at one value. */
export function findFlanks(search: Search, shape: Shape, switches: readonly Switch[]): Flank[] {
  const [start, end] = search.range;
  const line = search.lineOf(shape.profile);
  line.over(start, end);
  if (shape.isGentle()) return [];
  const hasInfluence = search.influenceOf(shape.owner);
  const flanks: Flank[] = [];
  let tallest = 0;
  for (let k = 0; k <= switches.length; k++) {
    const from = switches[k - 1] ?? { at: start, after: start };
    const to = switches[k] ?? { at: end, before: end };
    if (from.after >= to.before) continue;
    search.countStretch();
    const snap = (place: number): number =>
      place === from.after ? from.at : place === to.before ? to.at : place;
    for (const run of monotoneRuns(search, shape.profile, line, [from.after, to.before])) {
      const flank = flankOf(line, run, search.narrow);
      if (!flank || (shape.isDivisor && flank.rise > HUGE_DIVISOR) || !hasInfluence(...flank.core)) continue;
      flanks.push({ ...flank, points: flank.points.map(snap) });
      tallest = Math.max(tallest, flank.rise);
    }
  }
  // Switches cut a pulse's far tails into pieces, each of which looks like a flank by itself.
  const isTail = ({ rise }: Flank): boolean => rise < FOOT * Math.min(tallest, 1);
  return flanks.filter((flank) => !isTail(flank));
}

/** Joins peaks that overlap, and drops points that nearly coincide. */
export function joinPeaks(peaks: readonly Peak[]): Peak[] {
  const groups: Peak[][] = [];
  let reach = -Infinity;
  for (const peak of peaks.toSorted((a, b) => a.points[0] - b.points[0])) {
    if (peak.points[0] > reach) groups.push([]);
    groups[groups.length - 1].push(peak);
    reach = Math.max(reach, peak.points[peak.points.length - 1]);
  }
  return groups.map((group) => {
    const all = group.flatMap(({ points, width }) => points.map((place) => ({ place, width })));
    const [first, ...rest] = all.sort((a, b) => a.place - b.place);
    const kept = [first];
    for (const next of rest) {
      const last = kept[kept.length - 1];
      if (next.place - last.place > Math.min(next.width, last.width) / 8) kept.push(next);
    }
    if (kept.length > 1) kept[kept.length - 1] = all[all.length - 1];
    const width = group.reduce((least, peak) => Math.min(least, peak.width), Infinity);
    return { width, points: kept.map(({ place }) => place) };
  });
}
