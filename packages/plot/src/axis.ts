import { max, min, range, tickStep, ticks } from 'd3-array';
import { InputError, requireOptions } from './checks.js';
import { decimal, scientific, tickWidth, withMinus } from './format.js';

/** One axis of a line chart. */
export interface DataAxisOptions {
  /** Default: none. */
  readonly label?: string;
  /** Logarithmic. Values ≤ 0 are left out and counted in a note; if none is positive, the axis is linear. Default: false. */
  readonly log?: boolean;
  /** Values that the axis covers besides the data, such as 0 or the end time. Default: none. */
  readonly include?: readonly number[];
  /** For whole numbers such as ranks: no ticks between them. Default: false. */
  readonly integer?: boolean;
}

/** An axis in drawing units: decades if logarithmic, and else values shifted and scaled to a safe size. */
export interface Axis {
  readonly label: string;
  /** Follows the label where the ticks show differences, as in " − 1.5". */
  readonly shift?: string;
  readonly isLog: boolean;
  readonly domain: readonly [number, number];
  /** Labels by position. */
  readonly ticks: ReadonlyMap<number, string>;
  /** Not finite for a value that cannot be drawn. */
  readonly place: (value: number) => number;
}

/** The space that an axis has. */
export interface Room {
  readonly pixels: number;
  readonly isHorizontal: boolean;
  /** The margin beyond the data, as a fraction of their range. */
  readonly padding: number;
}

/** Below this range relative to the values, ticks show the difference from a round number. */
const NARROW = 1e-5;
const LEAST_DECADES = 0.5;

/** The least and greatest finite values above `floor`. */
export function extentOf(
  lists: readonly ArrayLike<number>[],
  floor = -Infinity,
): [number, number] | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const value = list[i];
      if (!Number.isFinite(value) || value <= floor) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : undefined;
}

/** The densest ticks whose labels do not touch. */
function fitTicks(
  make: (count: number) => Map<number, string>,
  span: number,
  room: Room,
): Map<number, string> {
  let fitted = new Map<number, string>();
  for (let count = 1; count <= Math.max(4, room.pixels / (room.isHorizontal ? 60 : 40)); count++) {
    const candidate = make(count);
    const places = [...candidate.keys()];
    const gap = min(places.slice(1), (place, i) => place - places[i]) ?? span;
    const needed = room.isHorizontal ? (max(candidate.values(), tickWidth) ?? 0) + 8 : 16;
    if (fitted.size < 2 || (gap / span) * room.pixels >= needed) fitted = candidate;
  }
  return fitted;
}

function roundOffset(low: number, high: number): number {
  for (let digits = 1; digits < 17; digits++) {
    const offset = Number(low.toPrecision(digits));
    if (Math.abs(offset - low) <= high - low) return offset;
  }
  return low;
}

export function linearAxis(
  [low, high]: readonly [number, number],
  options: DataAxisOptions,
  room: Room,
): Axis {
  const isNarrow = low < high && high - low < NARROW * Math.abs(low);
  const offset = isNarrow ? roundOffset(low, high) : 0;
  const size = Math.max(Math.abs(low - offset), Math.abs(high - offset));
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e6);
  const exponent = isPlain ? 0 : Math.max(-300, Math.floor(Math.log10(size)));
  const unit = 10 ** exponent;
  const place = (value: number): number => (value - offset) / unit;
  const isWhole = options.integer && isPlain && Number.isInteger(low) && Number.isInteger(high);
  const [from, to] = [place(low), place(high)];
  const margin = from < to ? room.padding * (to - from) : (!isWhole && Math.abs(from) / 10) || 1;
  const domain = [from - margin, to + margin] as const;
  const make = (count: number): Map<number, string> => {
    const places = ticks(...domain, count).filter((tick) => !isWhole || Number.isInteger(tick));
    return new Map(places.map((tick) => [tick, isPlain ? decimal(tick) : scientific(tick, exponent)]));
  };
  const { label = '' } = options;
  const shift = ` ${offset > 0 ? '−' : '+'} ${withMinus(String(Math.abs(offset)))}`;
  return {
    ...(isNarrow ? { label: label || 'value', shift } : { label }),
    isLog: false,
    domain,
    ticks: fitTicks(make, domain[1] - domain[0], room),
    place,
  };
}

function logAxis([low, high]: readonly [number, number], { label = '' }: DataAxisOptions, room: Room): Axis {
  const [least, most] = [Math.log10(low), Math.log10(high)];
  const margin = Math.max(room.padding * (most - least), (LEAST_DECADES - (most - least)) / 2);
  const [from, to] = [least - margin, most + margin];
  const span = to - from;
  const isPlain = from > -3.3 && to < 4.3 && span < 3.5;
  const make = (count: number): Map<number, string> => {
    const perDecade = count / span;
    const mantissas = perDecade > 7 ? range(1, 10) : perDecade > 2 ? [1, 2, 5] : [1];
    const stride = Math.max(1, tickStep(from, to, count));
    const labels = new Map<number, string>();
    for (const decade of range(stride * Math.floor(from / stride), to + 1, stride)) {
      for (const mantissa of mantissas) {
        const place = decade + Math.log10(mantissa);
        if (place < from || place > to) continue;
        labels.set(
          place,
          isPlain ? decimal(mantissa * 10 ** decade) : scientific(mantissa, decade).replace(/^1×/, ''),
        );
      }
    }
    return labels;
  };
  return { label, isLog: true, domain: [from, to], ticks: fitTicks(make, span, room), place: Math.log10 };
}

export function dataAxis(lists: readonly ArrayLike<number>[], options: DataAxisOptions, room: Room): Axis {
  requireOptions(options, ['label', 'log', 'include', 'integer']);
  const { log = false, include = [] } = options;
  if (!Array.isArray(include)) throw new InputError("An axis's include must be an array of numbers.");
  const positive = log && extentOf(lists, 0) && extentOf([...lists, include], 0);
  if (positive) return logAxis(positive, options, room);
  return linearAxis(extentOf([...lists, include]) ?? [0, 1], options, room);
}
