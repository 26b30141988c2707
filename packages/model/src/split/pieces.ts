import {
  modulated,
  separable,
  type Amplitude,
  type Field,
  type LineFunction,
  type PointFunction,
} from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { dataShapeOf } from '../data/on-grid.js';
import { compile, type Compiled } from '../formula/compile.js';
import { notFinite, type Place } from '../errors.js';
import {
  call,
  constant,
  coordinatesOf,
  couplesAxes,
  SPACE,
  substitute,
  sumOf,
  TIME,
  usesOf,
  valueOf,
  type Expression,
} from '../formula/expression.js';
import type { Survey, Use } from '../survey/survey.js';
import { expressionOf, filterTerm, partsOf, type Term } from './terms.js';

/** An exponent up to this size is left where it is: a product of four such factors is still in range. */
const SAFE_EXPONENT = 100;
/** These narrow a cell down to rounding. */
const TRISECTIONS = 90;

type Extent = Pick<Axis, 'from' | 'to'>;

/** Where and when a formula will be evaluated. */
export interface Region {
  readonly points: Triple<Float64Array>;
  readonly start: number;
  readonly end: number;
  readonly survey?: Survey;
}

/** One term, ready for the integrator. */
export interface Piece {
  readonly term: Term;
  /** Whether it is held exactly, and not by cross approximation. */
  readonly isSeparable: boolean;
  /** Its factors in one coordinate, which show where it is large. */
  readonly lines: Triple<LineFunction | undefined>;
  /** The value of its field, in the same arithmetic. */
  readonly at: Compiled;
  /** Its functions throw an error with this place when a value is not finite. With a `use` they are surveyed. */
  field(place: Place, use?: Use): Field;
}

export function lineOf(expression: Expression): LineFunction {
  const at = compile(expression);
  return (coordinate, t) => at(coordinate, coordinate, coordinate, t);
}

/** The integrator tells a steady function by the number of its parameters. */
export function guardedLine(line: LineFunction, uses: number, place: Place): LineFunction {
  const guarded: LineFunction = (s, t) => {
    const value = line(s, t);
    if (Number.isFinite(value)) return value;
    throw notFinite(value, coordinatesOf(uses, [s, s, s, t]), place);
  };
  return uses & TIME ? guarded : (s) => guarded(s, 0);
}

export function amplitudeOf(at: (t: number) => number, uses: number, place: Place): Amplitude {
  const guarded = guardedLine((_, t) => at(t), uses & TIME, place);
  return uses & TIME ? (t) => guarded(0, t) : guarded(0, 0);
}

/** The largest value at the points or, if that is far less, beside the best of them. A narrow peak may lie there. */
function largestExponent(
  exponent: (s: number) => number,
  points: Float64Array,
  safe: number,
  extent?: Extent,
): number {
  const values = points.map(exponent);
  const largest = values.reduce((most, value) => Math.max(most, value), -Infinity);
  if (!extent || !(largest < -safe)) return largest;
  const best = values.indexOf(largest);
  let [lower, upper] = [points[best - 1] ?? extent.from, points[best + 1] ?? extent.to];
  for (let round = 0; round < TRISECTIONS; round++) {
    const third = (upper - lower) / 3;
    if (exponent(lower + third) < exponent(upper - third)) lower += third;
    else upper -= third;
  }
  const between = exponent(lower);
  return between > largest + safe ? between : largest;
}

/** What to take out of an axis's exponent at a time, so that its exponential stays in range. */
function shiftOf(
  exponent: Expression,
  points: Float64Array,
  safe: number,
  extent?: Extent,
): (t: number) => number {
  if (exponent.kind === 'number') return () => 0;
  const line = lineOf(exponent);
  let [known, shift] = [NaN, 0];
  return (t) => {
    const time = exponent.uses & TIME ? t : 0;
    if (time === known) return shift;
    const largest = largestExponent((s) => line(s, time), points, safe, extent);
    [known, shift] = [time, Number.isFinite(largest) && Math.abs(largest) > safe ? largest : 0];
    return shift;
  };
}

export interface Factor {
  readonly uses: number;
  readonly formula: Expression;
  /** Times exp(shift(t)), it is the product of the term's parts along the axis. */
  readonly line: LineFunction;
  readonly shift: (t: number) => number;
}

/** A term's parts along one axis. An exponent up to the size `safe` is left in the line. */
export function factorAlong(
  term: Term,
  mode: Mode,
  { points, survey }: Region,
  safe = SAFE_EXPONENT,
): Factor | undefined {
  const own = filterTerm(term, (part) => (part.uses & SPACE) === 1 << mode);
  const uses = usesOf(partsOf(own));
  if (uses === 0) return undefined;
  const exponent = sumOf(own.exponents);
  const [plain, power, shift] = [
    lineOf(expressionOf({ ...own, exponents: [] })),
    lineOf(exponent),
    shiftOf(exponent, points[mode], safe, survey?.axes[mode]),
  ];
  return {
    uses,
    formula: expressionOf(own),
    shift,
    line: own.exponents.length > 0 ? (s, t) => plain(s, t) * Math.exp(power(s, t) - shift(t)) : plain,
  };
}

function separablePiece(
  term: Term,
  factors: Triple<Factor | undefined>,
  { survey }: Region,
): Omit<Piece, 'lines'> {
  const uniform = filterTerm(term, (part) => !(part.uses & SPACE));
  const [plain, power] = [
    lineOf(expressionOf({ ...uniform, exponents: [] })),
    lineOf(sumOf(uniform.exponents)),
  ];
  const amplitude = (t: number): number =>
    plain(0, t) * Math.exp(factors.reduce((sum, each) => sum + (each?.shift(t) ?? 0), power(0, t)));
  const [fx, fy, fz] = factors.map((each) => each?.line ?? (() => 1));
  return {
    term,
    isSeparable: true,
    at: (x, y, z, t) => amplitude(t) * fx(x, t) * fy(y, t) * fz(z, t),
    field(place, use) {
      const [x, y, z] = factors.map((each) => {
        if (!each) return undefined;
        const line = guardedLine(each.line, each.uses, place);
        return survey && use ? survey.markLine(line, each.formula, { use, place }) : line;
      });
      const scale = amplitudeOf(amplitude, usesOf([...partsOf(uniform), ...term.exponents]), place);
      return typeof scale === 'number' && !x && !y && !z ? scale : separable(scale, { x, y, z });
    },
  };
}

function coupledPiece(term: Term, { start, survey }: Region): Omit<Piece, 'lines'> {
  const inTime = filterTerm(term, (part) => part.uses === TIME);
  const inSpace = filterTerm(term, (part) => part.uses !== TIME);
  const first = valueOf(substitute(sumOf(inTime.exponents), new Map([['t', start]])));
  const shifts = Number.isFinite(first) && Math.abs(first) > SAFE_EXPONENT ? [constant(first)] : [];
  const scale = expressionOf({
    ...inTime,
    exponents: shifts.length > 0 ? [call('-', sumOf(inTime.exponents), shifts[0])] : inTime.exponents,
  });
  const shape = expressionOf({ ...inSpace, exponents: [...inSpace.exponents, ...shifts] });
  const [amplitude, at] = [lineOf(scale), compile(shape)];
  return {
    term,
    isSeparable: false,
    at: (x, y, z, t) => amplitude(0, t) * at(x, y, z, t),
    field(place, use) {
      const guarded = (x: number, y: number, z: number, t: number): number => {
        const value = at(x, y, z, t);
        if (Number.isFinite(value)) return value;
        throw notFinite(value, coordinatesOf(shape.uses, [x, y, z, t]), place);
      };
      const sampled: PointFunction = shape.uses & TIME ? guarded : (x, y, z) => guarded(x, y, z, 0);
      const field = survey && use ? survey.markShape(sampled, shape, { use, place }) : sampled;
      const data = field === sampled && dataShapeOf(shape, use === 'coefficient');
      if (data) Object.assign(sampled, { onGrid: data.onGrid });
      if (data && use) survey?.noteSampledData(data.undersampled(survey.axes), place);
      return scale.uses
        ? modulated(
            amplitudeOf((t) => amplitude(0, t), TIME, place),
            field,
          )
        : field;
    },
  };
}

export function pieceOf(term: Term, region: Region): Piece {
  const factors = perMode((mode) => factorAlong(term, mode, region));
  const piece = partsOf(term).some(couplesAxes)
    ? coupledPiece(term, region)
    : separablePiece(term, factors, region);
  return { ...piece, lines: perMode((mode) => factors[mode]?.line) };
}
