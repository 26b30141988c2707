import { middleOf, type Interval } from './interval.js';
import type { Search } from './search.js';

/** What is known of a feature over an interval of the variable, with the other variables anywhere. */
export interface Presence {
  readonly isPossible: boolean;
  /** The width of the bounds on the quantity that places the feature, such as x − v·t. */
  readonly spread: number;
}

/**
 * The intervals outside which a feature in several variables is surely absent, with ends good to `resolution`.
 * An interval is taken whole once the variable moves the feature less than the other variables do. Then the
 * feature has no time to leave the box and come back.
 */
export function findExtents(
  search: Search,
  [start, end]: Interval,
  resolution: number,
  presence: (from: number, to: number) => Presence,
): Interval[] {
  const extents: [number, number][] = [];
  function keep(from: number, to: number): void {
    const last = extents.at(-1);
    if (last && last[1] >= from) last[1] = to;
    else {
      search.countFinding();
      extents.push([from, to]);
    }
  }
  function visit(from: number, to: number): void {
    search.countTrial();
    const { isPossible, spread } = presence(from, to);
    if (!isPossible) return;
    const middle = middleOf(from, to);
    const fills = (place: number): boolean => {
      const there = presence(place, place);
      return there.isPossible && spread <= 2 * there.spread;
    };
    const isResolved = to - from <= resolution && presence(middle, middle).isPossible;
    if (isResolved || middle === from || middle === to || [from, to, middle].every(fills))
      return keep(from, to);
    visit(from, middle);
    visit(middle, to);
  }
  visit(start, end);
  return extents;
}
