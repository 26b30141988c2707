import { operationNamed } from '../formula/operations.js';
import { tableNamed } from '../formula/tables.js';
import {
  absolute,
  add,
  between,
  contains,
  divide,
  EMPTY,
  hull,
  isEmpty,
  isPoint,
  isZero,
  multiply,
  ONE,
  point,
  square,
  subtract,
  WHOLE_LINE,
  ZERO,
  type Interval,
} from './interval.js';

export type Enclosure = (a: Interval, b: Interval, c: Interval) => Interval;

const EITHER: Interval = [0, 1];
/** sinc falls from 0 to here, where it takes its least value. */
const SINC_TROUGH = 4.493409457909064;

function scalar(name: string): (a: number) => number {
  return operationNamed(name) as (a: number) => number;
}

function monotone(name: string, [least, most]: Interval = WHOLE_LINE): Enclosure {
  const f = scalar(name);
  return (a) =>
    a[1] < least || a[0] > most ? EMPTY : between(f(Math.max(a[0], least)), f(Math.min(a[1], most)));
}

function even(name: string): Enclosure {
  const ofSize = monotone(name);
  return (a, b, c) => ofSize(absolute(a), b, c);
}

/** Whether the interval holds phase + k·period for a whole k. In doubt it does. */
function meets(a: Interval, phase: number, period: number): boolean {
  const first = (a[0] - phase) / period;
  const last = (a[1] - phase) / period;
  const doubt = 4 * Number.EPSILON * Math.max(Math.abs(first), Math.abs(last));
  return !(Math.ceil(first - doubt) > last + doubt);
}

function wave(f: (a: number) => number, crest: number): (a: Interval) => Interval {
  return (a) => {
    const ends = between(f(a[0]), f(a[1]));
    return [
      meets(a, crest + Math.PI, 2 * Math.PI) ? -1 : ends[0],
      meets(a, crest, 2 * Math.PI) ? 1 : ends[1],
    ];
  };
}

export const sine = wave(Math.sin, Math.PI / 2);
export const cosine = wave(Math.cos, 0);

function sinc(a: Interval): Interval {
  const f = scalar('sinc');
  const size = absolute(a);
  if (size[1] <= SINC_TROUGH) return between(f(size[0]), f(size[1]));
  return size[0] > 1 ? divide(sine(size), size) : [f(SINC_TROUGH), f(size[0])];
}

function powerOfSize(a: Interval, b: Interval): Interval {
  const corners = hull(between(a[0] ** b[0], a[0] ** b[1]), between(a[1] ** b[0], a[1] ** b[1]));
  return Number.isFinite(b[0]) && Number.isFinite(b[1]) ? corners : [0, Infinity];
}

export function power(a: Interval, b: Interval): Interval {
  const exponent = isPoint(b) ? b[0] : NaN;
  if (exponent === 1) return a;
  if (exponent === 2) return square(a);
  if (exponent === 3) return [a[0] * a[0] * a[0], a[1] * a[1] * a[1]];
  if (Number.isInteger(exponent)) {
    if (exponent % 2 === 0) return powerOfSize(absolute(a), b);
    return exponent < 0 && contains(a, 0) ? WHOLE_LINE : between(a[0] ** exponent, a[1] ** exponent);
  }
  // A negative base has a power only where the exponent is whole.
  if (a[0] < 0 && Math.ceil(b[0]) <= b[1]) {
    const most = powerOfSize(absolute(a), b)[1];
    return [-most, most];
  }
  return a[1] < 0 ? EMPTY : powerOfSize([Math.max(a[0], 0), Math.abs(a[1])], b);
}

/** Whether it holds the origin or crosses the negative axis, where atan2 jumps. */
export function meetsBranchCut(y: Interval, x: Interval): boolean {
  return x[0] <= 0 && contains(y, 0) && (y[0] < 0 || x[1] >= 0);
}

function angle(y: Interval, x: Interval): Interval {
  if (isPoint(y) && isPoint(x)) return point(Math.atan2(y[0], x[0]));
  if (meetsBranchCut(y, x)) return [-Math.PI, Math.PI];
  const along = (height: number): Interval => between(Math.atan2(height, x[0]), Math.atan2(height, x[1]));
  return hull(along(y[0]), along(y[1]));
}

export function quotientOfMod(a: Interval, b: Interval): Interval {
  const ratio = divide(a, b);
  return [Math.floor(ratio[0]), Math.floor(ratio[1])];
}

function mod(a: Interval, b: Interval): Interval {
  const quotient = quotientOfMod(a, b);
  return isPoint(quotient) ? subtract(a, multiply(b, quotient)) : hull(ZERO, b);
}

function verdict(always: boolean, never: boolean): Interval {
  if (always) return ONE;
  return never ? ZERO : EITHER;
}

function choose(condition: Interval, ifTrue: Interval, ifFalse: Interval): Interval {
  if (isEmpty(condition)) return EMPTY;
  if (isZero(condition)) return ifFalse;
  return contains(condition, 0) ? hull(ifTrue, ifFalse) : ifTrue;
}

const areSame = (a: Interval, b: Interval): boolean => isPoint(a) && isPoint(b) && a[0] === b[0];
const areApart = (a: Interval, b: Interval): boolean => a[1] < b[0] || b[1] < a[0];

const MONOTONE = [
  ...['atan', 'sinh', 'tanh', 'asinh', 'exp', 'expm1', 'cbrt', 'erf', 'erfc'],
  ...['sign', 'step', 'floor', 'ceil', 'round'],
];

/** These have no value where an argument has none. */
const STRICT: Readonly<Record<string, Enclosure>> = {
  ...Object.fromEntries(MONOTONE.map((name) => [name, monotone(name)])),
  ...Object.fromEntries(
    ['log', 'log2', 'log10', 'sqrt'].map((name) => [name, monotone(name, [0, Infinity])]),
  ),
  ...Object.fromEntries(['asin', 'acos', 'atanh'].map((name) => [name, monotone(name, [-1, 1])])),
  acosh: monotone('acosh', [1, Infinity]),
  log1p: monotone('log1p', [-1, Infinity]),
  cosh: even('cosh'),
  sech: even('sech'),
  abs: absolute,
  sin: sine,
  cos: cosine,
  tan: (a) => (meets(a, Math.PI / 2, Math.PI) ? WHOLE_LINE : between(Math.tan(a[0]), Math.tan(a[1]))),
  sinc,
  atan2: angle,
  hypot: (a, b) => {
    const [p, q] = [absolute(a), absolute(b)];
    return [Math.hypot(p[0], q[0]), Math.hypot(p[1], q[1])];
  },
  min: (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])],
  max: (a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])],
  mod,
  '+': add,
  '-': subtract,
  '*': multiply,
  '/': divide,
  '^': power,
  '<': (a, b) => verdict(a[1] < b[0], a[0] >= b[1]),
  '<=': (a, b) => verdict(a[1] <= b[0], a[0] > b[1]),
  '>': (a, b) => verdict(a[0] > b[1], a[1] <= b[0]),
  '>=': (a, b) => verdict(a[0] >= b[1], a[1] < b[0]),
  '==': (a, b) => verdict(areSame(a, b), areApart(a, b)),
  '!=': (a, b) => verdict(areApart(a, b), areSame(a, b)),
};

const CONDITIONAL: Readonly<Record<string, Enclosure>> = {
  if: choose,
  '&&': (a, b) => choose(a, choose(b, ONE, ZERO), ZERO),
  '||': (a, b) => choose(a, ONE, choose(b, ONE, ZERO)),
};

/**
 * The interval form of an operator or function. Its result holds every finite value that the operation takes
 * on its arguments, to rounding. Ends are not rounded outwards, so that a condition can be decided to the last
 * bit.
 */
export function enclosureNamed(name: string): Enclosure {
  if (name in CONDITIONAL) return CONDITIONAL[name];
  const table = tableNamed(name);
  if (table) return (...box) => (box.some(isEmpty) ? EMPTY : table.enclose(box));
  const enclose = STRICT[name];
  return (a, b, c) => (isEmpty(a) || isEmpty(b) ? EMPTY : enclose(a, b, c));
}
