import { modulated, separable, type Amplitude, type Field, type LineFunction } from '@rail/integrator';
import type { Mode, Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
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
import { expressionOf, filterTerm, partsOf, type Term } from './terms.js';

/** An exponent up to this size is left where it is: a product of four such factors is still in range. */
const SAFE_EXPONENT = 100;

/** Where and when a formula will be evaluated. */
export interface Region {
  readonly points: Triple<Float64Array>;
  readonly start: number;
  readonly end: number;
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
  /** Its functions throw an error with this place when a value is not finite. */
  field(place: Place): Field;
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

function amplitudeOf(at: (t: number) => number, uses: number, place: Place): Amplitude {
  const guarded = guardedLine((_, t) => at(t), uses & TIME, place);
  return uses & TIME ? (t) => guarded(0, t) : guarded(0, 0);
}

/** What to take out of an axis's exponent at a time, so that its exponential stays in range. */
function shiftOf(exponent: Expression, points: Float64Array): (t: number) => number {
  if (exponent.kind === 'number') return () => 0;
  const line = lineOf(exponent);
  let [known, shift] = [NaN, 0];
  return (t) => {
    const time = exponent.uses & TIME ? t : 0;
    if (time === known) return shift;
    const largest = points.reduce((most, point) => Math.max(most, line(point, time)), -Infinity);
    [known, shift] = [time, Number.isFinite(largest) && Math.abs(largest) > SAFE_EXPONENT ? largest : 0];
    return shift;
  };
}

interface Factor {
  readonly uses: number;
  /** Times exp(shift(t)), it is the product of the term's parts along the axis. */
  readonly line: LineFunction;
  readonly shift: (t: number) => number;
}

function factorAlong(term: Term, mode: Mode, { points }: Region): Factor | undefined {
  const own = filterTerm(term, (part) => (part.uses & SPACE) === 1 << mode);
  const uses = usesOf(partsOf(own));
  if (uses === 0) return undefined;
  const exponent = sumOf(own.exponents);
  const [plain, power, shift] = [
    lineOf(expressionOf({ ...own, exponents: [] })),
    lineOf(exponent),
    shiftOf(exponent, points[mode]),
  ];
  return {
    uses,
    shift,
    line: own.exponents.length > 0 ? (s, t) => plain(s, t) * Math.exp(power(s, t) - shift(t)) : plain,
  };
}

function separablePiece(term: Term, factors: Triple<Factor | undefined>): Omit<Piece, 'lines'> {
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
    field(place) {
      const [x, y, z] = factors.map((each) => each && guardedLine(each.line, each.uses, place));
      const scale = amplitudeOf(amplitude, usesOf([...partsOf(uniform), ...term.exponents]), place);
      return typeof scale === 'number' && !x && !y && !z ? scale : separable(scale, { x, y, z });
    },
  };
}

function coupledPiece(term: Term, { start }: Region): Omit<Piece, 'lines'> {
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
    field(place) {
      const guarded = (x: number, y: number, z: number, t: number): number => {
        const value = at(x, y, z, t);
        if (Number.isFinite(value)) return value;
        throw notFinite(value, coordinatesOf(shape.uses, [x, y, z, t]), place);
      };
      const field: Field = shape.uses & TIME ? guarded : (x, y, z) => guarded(x, y, z, 0);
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
  const piece = partsOf(term).some(couplesAxes) ? coupledPiece(term, region) : separablePiece(term, factors);
  return { ...piece, lines: perMode((mode) => factors[mode]?.line) };
}
