import type { Pointer } from './kernels.js';
import { stagedGmres } from './staged-gmres.js';
import { Workspace } from './workspace.js';

/** A linear map that fills `to`. Both arrays are valid only during the call. */
export type ArrayMap = (from: Float64Array, to: Float64Array) => void;

/** The Krylov vectors hold about this many numbers. */
const BASIS_NUMBERS = 3e7;
const [LEAST_RESTART, LARGEST_RESTART] = [8, 60];

// The maps call kernels of their own, so the Krylov vectors need a memory that those leave alone.
let own: Workspace | undefined;

/** GMRES from zero, until ‖rhs − A·x‖ ≤ goal. Nothing if it does not get there. The maps may not call this function. */
export function arrayGmres(
  apply: ArrayMap,
  precondition: ArrayMap,
  rhs: Float64Array,
  goal: number,
  maxIterations: number,
): Float64Array | undefined {
  const space = (own ??= new Workspace()).reset();
  const { length } = rhs;
  const [b, x] = [space.push(rhs), space.reserve(length)];
  space.kernels.clear(x, length);
  let isFirst = true;
  const system = {
    length,
    restart: Math.max(LEAST_RESTART, Math.min(LARGEST_RESTART, Math.floor(BASIS_NUMBERS / (2 * length)))),
    apply(from: Pointer, to: Pointer): void {
      if (isFirst) space.kernels.clear(to, length);
      else apply(space.view(from, length), space.view(to, length));
      isFirst = false;
    },
    precondition: (from: Pointer, to: Pointer) =>
      precondition(space.view(from, length), space.view(to, length)),
  };
  return stagedGmres(space, system, b, x, () => goal, maxIterations) <= goal
    ? space.read(x, length)
    : undefined;
}
