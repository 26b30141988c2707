import { deltaOnAxis, projectOnAxis, type Axis } from '@rail/spectral';
import { coefficientOnAxis } from '@rail/spectral/internal';
import type { MarkedLine } from '../problem/piecewise.js';
import type { Role } from '../problem/role.js';

/**
 * The point values that stand for a line function which has breaks, or lies on an axis that has some.
 * Any other function gives undefined, since its samples serve.
 *
 * @param valueAt - The function at this time, checked to be finite.
 */
export function projectedLine(
  { breaksAt, deltaAt, role: ownRole }: MarkedLine,
  valueAt: (x: number) => number,
  axis: Axis,
  role: Role,
  time: number,
): Float64Array | undefined {
  if (deltaAt) return deltaOnAxis(axis, deltaAt(time));
  if (!breaksAt && !axis.breaks?.length) return undefined;
  const project = (ownRole ?? role) === 'data' ? projectOnAxis : coefficientOnAxis;
  return project(axis, valueAt, breaksAt?.(time));
}
