import { InputError } from '@rail/linalg';
import { describe, requireFinite, requireKnownKeys } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { MODE_NAMES } from '@rail/tensor/internal';
import type { PointFunction } from './field.js';
import type { HasRole } from './role.js';

/**
 * For each axis on which a {@link patch} depends, two or more ascending coordinates. The first and the last
 * bound the patch. Those between them are planes where it jumps or bends, or which bracket a narrow part.
 */
export interface PatchBox {
  readonly x?: readonly number[];
  readonly y?: readonly number[];
  readonly z?: readonly number[];
}

/** A point function with what `patch` says of it. */
export interface MarkedShape extends PointFunction, HasRole {
  readonly box?: PatchBox;
}

/**
 * A steady field that is f inside a box and zero outside it, such as a ball or a narrow tilted peak. It is projected
 * by a fine quadrature over the box instead of sampled, so it keeps its integral however small it is.
 */
export function patch(f: (x: number, y: number, z: number) => number, box: PatchBox): PointFunction {
  if (typeof f !== 'function')
    throw new InputError(`The first argument of patch is ${describe(f)}; give a function of x, y and z.`);
  requireKnownKeys(box, MODE_NAMES, 'the box of a patch');
  const [isInX, isInY, isInZ] = MODE_NAMES.map((name) => {
    const breaks = box[name];
    if (breaks === undefined) return () => true;
    if (!Array.isArray(breaks) || breaks.length < 2 || breaks.some((x, i) => x <= breaks[i - 1]))
      throw new InputError(
        `The ${name} extent of a patch is ${describe(breaks)}; give two or more ascending coordinates.`,
      );
    for (const x of breaks) requireFinite(x, `The ${name} extent of a patch`);
    return (x: number) => breaks[0] <= x && x <= breaks[breaks.length - 1];
  });
  const shape: PointFunction = (x, y, z) => (isInX(x) && isInY(y) && isInZ(z) ? f(x, y, z) : 0);
  return Object.assign(shape, { box });
}

/** Whether about this many panels can cover a patch along an axis, with one at least for each cell and break. */
export function fitsPanels({ points }: Axis, breaks: readonly number[], panels: number): boolean {
  const inside = points.filter((x) => breaks[0] <= x && x <= breaks[breaks.length - 1]);
  return inside.length + breaks.length <= 1.5 * panels;
}
