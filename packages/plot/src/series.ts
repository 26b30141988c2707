import { InputError, requireOneOf, requireOptions } from './checks.js';
import { decimal } from './format.js';

/** One curve of a line chart. It breaks at a value that cannot be drawn. */
export interface Series {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Its name in the legend. Default: it is not in the legend. */
  readonly label?: string;
  /** `step` holds each value until the next x. Default: `solid`. */
  readonly line?: 'solid' | 'dashed' | 'dotted' | 'step' | 'none';
  /** A dot at each point. Default: only where there is no line. */
  readonly markers?: boolean;
  /** Series with the same number share a colour, of which there are eight. Default: its position. */
  readonly color?: number;
}

/** A dashed line y ∝ x^slope on logarithmic axes, drawn below a series and in its colour. */
export interface ReferenceSlope {
  readonly slope: number;
  /** Default: "slope" and the number. */
  readonly label?: string;
  /** The position of the series that it goes with. Default: its own position, or the last series. */
  readonly series?: number;
}

/** A series with its look settled. */
export interface Curve {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly label: string;
  readonly line: NonNullable<Series['line']>;
  readonly markers: boolean;
  readonly stroke: string;
  readonly strokeWidth: number;
  readonly dashes: string | undefined;
}

// Okabe and Ito's colours, which colour-blind readers tell apart, with grey and violet for black and yellow.
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#777777', '#7a4fb5'];
const DASHES = { solid: undefined, dashed: '6 4', dotted: '1 4', step: undefined, none: undefined };
const SLOPE_GAP = 2;

function numbersOf(values: ArrayLike<number>): Float64Array {
  // A plain conversion would draw null as zero.
  return values instanceof Float64Array ? values : Float64Array.from(values, (value) => value ?? NaN);
}

export function curvesOf(series: readonly Series[]): Curve[] {
  if (!Array.isArray(series)) throw new InputError('The series must be an array, as in [{ x, y }].');
  let stepsLeft = series.filter((each) => each?.line === 'step').length;
  return series.map((each: Series, position): Curve => {
    if (each?.x?.length === undefined || each.x.length !== each.y?.length) {
      throw new InputError(`Series ${position} needs arrays x and y of one length.`);
    }
    requireOptions(each, ['x', 'y', 'label', 'line', 'markers', 'color']);
    requireOneOf(each.line, Object.keys(DASHES), 'line');
    const { label = '', line = 'solid', markers = line === 'none', color = position } = each;
    if (!Number.isInteger(color) || color < 0) {
      throw new InputError(`The colour of series ${position} is ${color}; give a whole number, 0 or more.`);
    }
    // Ranks often coincide, so each step curve is wider than those drawn over it.
    const strokeWidth = line === 'step' ? 1.4 + 1.4 * Math.min(--stepsLeft, 2) : 1.6;
    const [x, y, stroke] = [numbersOf(each.x), numbersOf(each.y), COLORS[color % COLORS.length]];
    return { x, y, label: String(label), line, markers, stroke, strokeWidth, dashes: DASHES[line] };
  });
}

/** Each line spans its series, and passes below all of its points. */
export function slopeCurves(slopes: readonly ReferenceSlope[], curves: readonly Curve[]): Curve[] {
  if (curves.length === 0) return [];
  return slopes.flatMap((reference, position): Curve[] => {
    requireOptions(reference, ['slope', 'label', 'series']);
    const { slope, series = Math.min(position, curves.length - 1) } = reference;
    if (!Number.isFinite(slope) || !curves[series]) {
      throw new InputError(
        `Reference slope ${position} needs a finite slope, and a series from 0 to ${curves.length - 1}.`,
      );
    }
    const { x, y, stroke } = curves[series];
    let [from, to, level] = [Infinity, 0, Infinity];
    x.forEach((at, i) => {
      if (!(at > 0 && y[i] > 0 && at < Infinity && y[i] < Infinity)) return;
      [from, to] = [Math.min(from, at), Math.max(to, at)];
      level = Math.min(level, Math.log(y[i]) - slope * Math.log(at));
    });
    if (!(from < to)) return [];
    const ends = Float64Array.of(from, to);
    const heights = ends.map((at) => Math.exp(level + slope * Math.log(at)) / SLOPE_GAP);
    const label = reference.label ?? `slope ${decimal(slope, 3)}`;
    return [
      {
        x: ends,
        y: heights,
        label,
        line: 'dashed',
        markers: false,
        stroke,
        strokeWidth: 1,
        dashes: DASHES.dashed,
      },
    ];
  });
}
