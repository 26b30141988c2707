// Data that samples at the grid's points would get wrong, marked so that it is projected instead.
import { InputError } from '@rail/linalg';
import { describe, requireFinite } from '@rail/linalg/internal';
import type { LineFunction } from './field.js';
import type { HasRole } from './role.js';
import { ignoresTime } from './steadiness.js';

/** The coordinates where a function jumps or bends, or which bracket a narrow peak. They may move with time. */
export type Breaks = readonly number[] | ((t: number) => readonly number[]);

/** A line function with what `piecewise` or `delta` says of it. */
export interface MarkedLine extends LineFunction, HasRole {
  readonly breaksAt?: (t: number) => readonly number[];
  readonly deltaAt?: (t: number) => number;
}

/**
 * Marks a factor of a {@link separable} field with its breaks. The factor is then projected on the axis instead of
 * sampled, so it keeps its integral. Give fixed breaks to a Legendre axis too, which then keeps its accuracy.
 */
export function piecewise(f: LineFunction, breaks: Breaks): LineFunction {
  if (typeof f !== 'function')
    throw new InputError(`The first argument of piecewise is ${describe(f)}; give a function.`);
  if (typeof breaks === 'function')
    return Object.assign((x: number, t: number) => f(x, t), { breaksAt: breaks });
  if (!Array.isArray(breaks))
    throw new InputError(
      `The breaks are ${describe(breaks)}; give an array of coordinates, or a function of time that returns one.`,
    );
  for (const x of breaks) requireFinite(x, 'A break');
  const line: LineFunction = ignoresTime(f, 1) ? (x) => f(x, 0) : (x, t) => f(x, t);
  return Object.assign(line, { breaksAt: () => breaks });
}

function refuseValue(coordinate: number): never {
  throw new InputError(
    `A delta has no value at ${coordinate} or anywhere else; use it as a factor of separable(…), along an axis of the data.`,
  );
}

/** Dirac's delta at a coordinate, which may move with time, as a factor of a {@link separable} field. Its integral is 1. */
export function delta(at: number | ((t: number) => number)): LineFunction {
  // The number of parameters tells whether a line is steady.
  if (typeof at === 'function')
    return Object.assign((...place: number[]) => refuseValue(place[0]), { deltaAt: at });
  requireFinite(at, 'The place of a delta');
  return Object.assign((x: number) => refuseValue(x), { deltaAt: () => at });
}
