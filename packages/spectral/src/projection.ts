// Data on an axis, for when samples at its points would miss something.
import { InputError } from '@rail/linalg';
import { requireFinite } from '@rail/linalg/internal';
import type { Axis, Profile } from './axis.js';
import { knownBasis, type Basis } from './basis.js';
import { checkedBreaks } from './breaks.js';
import { checkedProfile } from './checks.js';
import { genericBasis } from './generic-basis.js';

/** The basis of any axis. */
export function basisOf(axis: Axis): Basis {
  return knownBasis(axis) ?? genericBasis(axis);
}

/** A function's breaks together with the axis's own. */
export function allBreaks(axis: Axis, breaks: readonly number[] = []): number[] {
  const isPeriodic = !axis.walls;
  return checkedBreaks(
    [...checkedBreaks(breaks, axis, isPeriodic), ...(axis.breaks ?? [])],
    axis,
    isPeriodic,
  );
}

/**
 * The point values of the projection of f on an axis's functions. They keep the integral and the low moments of f,
 * and may overshoot beside a jump. `breaks` adds to the axis's own: a peak that no breaks bracket can be missed.
 */
export function projectOnAxis(
  axis: Axis,
  f: (x: number) => number,
  breaks?: readonly number[],
): Float64Array {
  return basisOf(axis).project(checkedProfile(f, 'The function'), allBreaks(axis, breaks));
}

/** Point values for a coefficient that multiplies u. They keep its integral and never leave its range. */
export function coefficientOnAxis(axis: Axis, c: Profile, breaks?: readonly number[]): Float64Array {
  return basisOf(axis).projectCoefficient(checkedProfile(c, 'The coefficient'), allBreaks(axis, breaks));
}

/** The point values of a filtered delta, with Σ weights·values = 1, also on a wall and at r = 0. */
export function deltaOnAxis(axis: Axis, at: number): Float64Array {
  requireFinite(at, 'The place of a delta');
  const { from, to } = axis;
  const slack = 1e-12 * (to - from);
  if (axis.walls && (at < from - slack || at > to + slack))
    throw new InputError(
      `A delta at ${at} is not between the walls; give a coordinate from ${from} to ${to}.`,
    );
  return basisOf(axis).delta(at);
}
