import { tableNamed, type Table } from '../formula/tables.js';
import { cosine, enclosureNamed, meetsBranchCut, power, quotientOfMod, sine } from './enclosures.js';
import {
  add,
  contains,
  divide,
  hull,
  isEmpty,
  isPoint,
  isZero,
  multiply,
  negate,
  ONE,
  point,
  square,
  subtract,
  WHOLE_LINE,
  ZERO,
  type Interval,
} from './interval.js';

/** Bounds on a quantity and on its derivative. Where it may jump, the slope is the whole line. */
export interface Bounds {
  value: Interval;
  slope: Interval;
}

/** The slope of an operation's result, from its value and its arguments. */
export type SlopeRule = (value: Interval, a: Bounds, b: Bounds, c: Bounds) => Interval;

function unary(name: string): (a: Interval) => Interval {
  const enclose = enclosureNamed(name);
  return (a) => enclose(a, a, a);
}

const [exp, log, sqrt, sinh, cosh, tanh, sech] = ['exp', 'log', 'sqrt', 'sinh', 'cosh', 'tanh', 'sech'].map(
  unary,
);
const inverse = (a: Interval): Interval => divide(ONE, a);
const bell = (a: Interval): Interval => multiply(point(2 / Math.sqrt(Math.PI)), exp(negate(square(a))));

const DERIVATIVES: Readonly<Record<string, (a: Interval, value: Interval) => Interval>> = {
  sin: cosine,
  cos: (a) => negate(sine(a)),
  tan: (_, value) => (Number.isFinite(value[0]) ? add(ONE, square(value)) : WHOLE_LINE),
  asin: (a) => inverse(sqrt(subtract(ONE, square(a)))),
  acos: (a) => negate(inverse(sqrt(subtract(ONE, square(a))))),
  atan: (a) => inverse(add(ONE, square(a))),
  sinh: cosh,
  cosh: sinh,
  tanh: (a) => square(sech(a)),
  sech: (a, value) => negate(multiply(value, tanh(a))),
  asinh: (a) => inverse(sqrt(add(square(a), ONE))),
  acosh: (a) => inverse(sqrt(subtract(square(a), ONE))),
  atanh: (a) => inverse(subtract(ONE, square(a))),
  exp: (_, value) => value,
  expm1: exp,
  log: inverse,
  log1p: (a) => inverse(add(ONE, a)),
  log2: (a) => divide(point(Math.LOG2E), a),
  log10: (a) => divide(point(Math.LOG10E), a),
  sqrt: (_, value) => divide(point(1 / 2), value),
  cbrt: (_, value) => divide(point(1 / 3), square(value)),
  erf: bell,
  erfc: (a) => negate(bell(a)),
  abs: (a) => [a[0] >= 0 ? 1 : -1, a[0] >= 0 || a[1] > 0 ? 1 : -1],
  // Near zero the quotient cancels, and the derivative lies between −a/3 and −a/4.
  sinc: (a, value) => {
    if (a[0] >= -1 && a[1] <= 1) return multiply(a, [-1 / 3, -1 / 4]);
    return contains(a, 0) ? [-0.5, 0.5] : divide(subtract(cosine(a), value), a);
  },
};

function slopeOfPower(value: Interval, a: Bounds, b: Bounds): Interval {
  if (b.value[0] < 0 && a.value[0] < 0 && a.value[1] >= 0) return WHOLE_LINE;
  const byBase = multiply(multiply(b.value, power(a.value, subtract(b.value, ONE))), a.slope);
  if (isZero(b.slope)) return byBase;
  return a.value[0] < 0 ? WHOLE_LINE : add(byBase, multiply(multiply(value, log(a.value)), b.slope));
}

function slopeOfExtreme(first: Bounds, second: Bounds, isFirst: boolean, isSecond: boolean): Interval {
  if (isFirst) return first.slope;
  return isSecond ? second.slope : hull(first.slope, second.slope);
}

const RULES: Readonly<Record<string, SlopeRule>> = {
  '+': (_, a, b) => add(a.slope, b.slope),
  '-': (_, a, b) => subtract(a.slope, b.slope),
  '*': (_, a, b) => add(multiply(a.slope, b.value), multiply(a.value, b.slope)),
  '/': (value, a, b) =>
    contains(b.value, 0) ? WHOLE_LINE : divide(subtract(a.slope, multiply(value, b.slope)), b.value),
  '^': slopeOfPower,
  min: (_, a, b) => slopeOfExtreme(a, b, a.value[1] <= b.value[0], b.value[1] <= a.value[0]),
  max: (_, a, b) => slopeOfExtreme(a, b, a.value[0] >= b.value[1], b.value[0] >= a.value[1]),
  hypot: (value, a, b) => divide(add(multiply(a.value, a.slope), multiply(b.value, b.slope)), value),
  atan2: (_, y, x) => {
    if (meetsBranchCut(y.value, x.value)) return WHOLE_LINE;
    const turning = subtract(multiply(x.value, y.slope), multiply(y.value, x.slope));
    return divide(turning, add(square(x.value), square(y.value)));
  },
  mod: (_, a, b) => {
    const quotient = quotientOfMod(a.value, b.value);
    return isPoint(quotient) ? subtract(a.slope, multiply(b.slope, quotient)) : WHOLE_LINE;
  },
  if: (_, condition, ifTrue, ifFalse) => {
    if (isZero(condition.value)) return ifFalse.slope;
    if (!contains(condition.value, 0)) return ifTrue.slope;
    return isZero(condition.slope) ? hull(ifTrue.slope, ifFalse.slope) : WHOLE_LINE;
  },
};

function slopeOfData(table: Table, args: readonly Bounds[]): Interval {
  const box = args.map(({ value }) => value);
  if (box.some(isEmpty)) return WHOLE_LINE;
  return args.slice(0, table.dimensions).reduce((sum, { value, slope }, k) => {
    if (isZero(slope)) return sum;
    const knots = table.knots(k);
    if (knots?.kind === 'jump' && !isPoint(knots.counter.enclose([value]))) return WHOLE_LINE;
    return add(sum, multiply(table.partial(k)?.enclose(box) ?? ZERO, slope));
  }, ZERO);
}

/** The chain rule for an operator or function. */
export function slopeRuleNamed(name: string): SlopeRule {
  if (name in RULES) return RULES[name];
  const table = tableNamed(name);
  if (table?.dimensions) return (_, ...args) => slopeOfData(table, args);
  const derivative = DERIVATIVES[name];
  if (derivative) return (value, a) => multiply(derivative(a.value, value), a.slope);
  // Comparisons, logic and rounding are constant between their jumps.
  return (value) => (isPoint(value) ? ZERO : WHOLE_LINE);
}
