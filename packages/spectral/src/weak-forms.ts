// The factors of an equation's terms along one axis. They act on weighted values at all n points, and hold no wall terms.
// A coefficient has any sign, and may jump at the axis's breaks and at those given.
import { scaleRows } from '@rail/linalg/internal';
import type { Axis, Profile } from './axis.js';
import type { AxisMap } from './basis.js';
import { checkedProfile } from './checks.js';
import { areaAt } from './geometry.js';
import { allBreaks, basisOf } from './projection.js';

type Coefficient = number | Profile;

const checked = (c: Coefficient): Profile => checkedProfile(c, 'The coefficient');

/** u ↦ c·u, with the diagonal of its matrix. */
export function weakProduct(
  axis: Axis,
  c: Coefficient,
  breaks?: readonly number[],
): AxisMap & { readonly diagonal: Float64Array } {
  const diagonal = basisOf(axis).product(checked(c), allBreaks(axis, breaks));
  return { diagonal, apply: (columns) => scaleRows(columns, diagonal) };
}

/** u ↦ c·∂u */
export function weakGradient(axis: Axis, c: Coefficient, breaks?: readonly number[]): AxisMap {
  return basisOf(axis).gradient(checked(c), allBreaks(axis, breaks));
}

/** u ↦ div(c·u), with nothing passing the walls. It is minus the transpose of `weakGradient`. */
export function weakDivergence(axis: Axis, c: Coefficient, breaks?: readonly number[]): AxisMap {
  return basisOf(axis).divergence(checked(c), allBreaks(axis, breaks));
}

/** u ↦ div(c·∂u), with nothing passing the walls. It is symmetric. */
export function weakDiffusion(axis: Axis, c: Coefficient, breaks?: readonly number[]): AxisMap {
  return basisOf(axis).diffusion(checked(c), allBreaks(axis, breaks));
}

/**
 * What an inward flux of 1 through the lower and the upper wall adds to the rate of the weighted value at its end point:
 * the wall's area over the root of the point's weight. It is zero at r = 0 and on a periodic axis.
 */
export function wallFactors({ from, to, n, weights, walls, geometry }: Axis): [number, number] {
  if (!walls) return [0, 0];
  return [areaAt(geometry, from) / Math.sqrt(weights[0]), areaAt(geometry, to) / Math.sqrt(weights[n - 1])];
}
