import type { Coordinates } from '@rail/study';
import type { Mode, Triple } from '@rail/tensor';

export const MODES = [0, 1, 2] as const;
export const AXIS_NAMES = ['x', 'y', 'z'] as const;

export type Range = readonly [from: number, to: number];

/** The extent and the size of a grid. An axis of one point has no extent. */
export interface Box {
  readonly ranges: Triple<Range>;
  readonly n: Triple<number>;
}

/** What is drawn of one field, with the user's names. */
export interface FieldBox extends Box {
  readonly field: string;
  readonly axisNames: Triple<string>;
  /** For a field on more axes than are drawn: the others are either integrated over or fixed. */
  readonly hidden?: {
    readonly projection: Projection;
    readonly integrated?: readonly string[];
    readonly fixed?: Coordinates;
  };
}

/** One field on all of the problem's axes. An axis that it lacks has one point. */
export interface Domain {
  readonly field: string;
  readonly axisNames: readonly string[];
  readonly ranges: readonly Range[];
  readonly n: readonly number[];
  /** For a tensor train: the axis of each core. */
  readonly order?: readonly number[];
}

/** A marginal or a slice of a field on more than three axes. */
export interface Projection {
  /** The axes that are drawn. */
  readonly kept: readonly string[];
  /** Whether the other axes are fixed. If not, they are integrated over. */
  readonly isSlice: boolean;
  /** Where a slice fixes them. Default: at the field's peak. */
  readonly at?: Coordinates;
}

export const perMode = <T>(make: (mode: Mode) => T): Triple<T> => [make(0), make(1), make(2)];

/** The field of that name, or else the first, since two compared problems may have different fields. */
export const chosenIndex = (domains: readonly Domain[], name?: string): number =>
  Math.max(
    0,
    domains.findIndex(({ field }) => field === name),
  );

export const freeAxisNames = ({ axisNames, n }: Domain): string[] =>
  axisNames.filter((_, axis) => n[axis] > 1);

/** The axes that have more than one point. */
export const modesOf = ({ n }: Box): Mode[] => MODES.filter((mode) => n[mode] > 1);

export const clamp = (value: number, least: number, most: number): number =>
  Math.min(most, Math.max(least, value));

export const along = ([from, to]: Range, fraction: number): number =>
  clamp(from * (1 - fraction) + to * fraction, from, to);

export const fractionOf = ([from, to]: Range, value: number): number =>
  to > from ? (value - from) / (to - from) : 0.5;

/** `count` even points from one end to the other, or a single one if the range is a point. */
export function evenPoints(range: Range, count: number): Float64Array {
  if (range[0] === range[1]) return Float64Array.of(range[0]);
  return Float64Array.from({ length: count }, (_, i) => along(range, i / (count - 1)));
}

export const contains = ({ ranges }: Box, place: Triple<number>): boolean =>
  MODES.every((mode) => place[mode] === clamp(place[mode], ...ranges[mode]));

export const clampTo = ({ ranges }: Box, place: Triple<number>): Triple<number> =>
  perMode((mode) => clamp(place[mode], ...ranges[mode]));

/** The part of a box whose sides are `zoom` times shorter, as nearly about `centre` as it fits. */
export function zoomed(box: FieldBox, zoom: number, centre: Triple<number>): FieldBox {
  const ranges = perMode((mode): Range => {
    const range = box.ranges[mode];
    const from = clamp(fractionOf(range, centre[mode]) - 0.5 / zoom, 0, 1 - 1 / zoom);
    return [along(range, from), along(range, from + 1 / zoom)];
  });
  return { ...box, ranges };
}

/** As in the command line's reports. */
const MOST_STRETCH = 3;

/** The drawn lengths of some sides, with 1 for the longest. A side that would be a sliver is stretched. */
export function proportions(ranges: readonly Range[]): { sides: number[]; isToScale: boolean } {
  const lengths = ranges.map(([from, to]) => to - from);
  const shares = lengths.map((length) => length / Math.max(...lengths));
  return {
    sides: shares.map((share) => Math.max(share, 1 / MOST_STRETCH)),
    isToScale: shares.every((share) => share >= 1 / MOST_STRETCH),
  };
}
