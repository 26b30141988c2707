import { erf, erfc } from './error-function.js';
import { tableNamed } from './tables.js';

export type Operation = (a: number, b: number, c: number) => number;

/** A comparison with NaN is NaN, so that a fault inside it is still reported. */
function comparison(holds: (a: number, b: number) => boolean): Operation {
  return (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b)));
}

function choose(condition: number, ifTrue: number, ifFalse: number): number {
  if (Number.isNaN(condition)) return NaN;
  return condition === 0 ? ifFalse : ifTrue;
}

const MATH_NAMES = [
  ...(['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2'] as const),
  ...(['sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'] as const),
  ...(['exp', 'expm1', 'log', 'log1p', 'log2', 'log10', 'sqrt', 'cbrt', 'hypot'] as const),
  ...(['abs', 'sign', 'floor', 'ceil', 'round', 'min', 'max'] as const),
];

/** What a formula can call. Each takes as many arguments as it declares. */
export const FUNCTIONS: ReadonlyMap<string, Operation> = new Map<string, Operation>([
  ...MATH_NAMES.map((name): [string, Operation] => [name, Math[name]]),
  ['sech', (a) => 1 / Math.cosh(a)],
  ['sinc', (a) => (a === 0 ? 1 : Math.sin(a) / a)],
  ['erf', erf],
  ['erfc', erfc],
  ['step', (a) => (Math.sign(a) + 1) / 2],
  ['mod', (a, b) => a - b * Math.floor(a / b)],
  ['if', choose],
]);

/** The functions that take two arguments or more. */
export const VARIADIC = ['min', 'max', 'hypot'];

export const ALIASES: ReadonlyMap<string, string> = new Map([
  ['ln', 'log'],
  ['arcsin', 'asin'],
  ['arccos', 'acos'],
  ['arctan', 'atan'],
  ['heaviside', 'step'],
  ['where', 'if'],
  ['pow', '^'],
]);

export const ORDERINGS = ['<', '<=', '>', '>='];

export const OPERATORS: ReadonlyMap<string, Operation> = new Map<string, Operation>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['^', (a, b) => (Number.isNaN(a) ? NaN : a ** b)],
  ['<', comparison((a, b) => a < b)],
  ['<=', comparison((a, b) => a <= b)],
  ['>', comparison((a, b) => a > b)],
  ['>=', comparison((a, b) => a >= b)],
  ['==', comparison((a, b) => a === b)],
  ['!=', comparison((a, b) => a !== b)],
  ['&&', (a, b) => choose(a, choose(b, 1, 0), 0)],
  ['||', (a, b) => choose(a, 1, choose(b, 1, 0))],
]);

export function operationNamed(name: string): Operation {
  return (OPERATORS.get(name) ?? FUNCTIONS.get(name) ?? tableNamed(name)?.at) as Operation;
}
