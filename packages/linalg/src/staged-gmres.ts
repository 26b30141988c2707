// Adaptive simpler GMRES (Jiránek and Rozložník). It keeps the residual itself, and allows any preconditioner.
import type { Pointer } from './kernels.js';
import type { Workspace } from './workspace.js';

export interface StagedSystem {
  readonly length: number;
  /** The most directions that are held at once. Default: 60. */
  readonly restart?: number;
  apply(from: Pointer, to: Pointer): void;
  precondition(from: Pointer, to: Pointer): void;
}

const RESTART = 60;
/** After a step that leaves more of the residual than this, the residual is no new direction. */
const STAGNATION = 0.9;
/** A cycle that leaves more of the residual than this has stalled, and so would the next. */
const STALL = 0.95;
const DEPENDENT = 1e-14;
/** Images lie side by side in groups of this many, which share each pass over a new one. */
const GROUP = 4;

/** Improves x in place until ‖rhs − A·x‖ is within the goal for the first residual. Returns the last residual. */
export function stagedGmres(
  space: Workspace,
  { length, restart = RESTART, apply, precondition }: StagedSystem,
  rhs: Pointer,
  x: Pointer,
  goalOf: (firstResidual: number) => number,
  maxIterations: number,
): number {
  const { kernels } = space;
  const normOf = (vector: Pointer): number => Math.sqrt(kernels.dot(vector, vector, length));
  const [residual, overlaps] = [space.reserve(length), space.reserve(GROUP)];
  // The images A·direction are kept orthonormal. Room for them is taken as it is needed.
  const directions: Pointer[] = [];
  const images: Pointer[] = [];
  for (let iterations = 0, atRestart = Infinity, goal = 0; ;) {
    apply(x, residual);
    kernels.scale(-1, residual, length);
    kernels.axpy(1, rhs, residual, length);
    let size = normOf(residual);
    if (iterations === 0) goal = goalOf(size);
    if (size <= goal || !(size < STALL * atRestart) || iterations >= maxIterations) return size;
    atRestart = size;

    const triangle: number[][] = [];
    const weights: number[] = [];
    for (let k = 0, before = Infinity; k < restart && size > goal && iterations++ < maxIterations; k++) {
      const direction = (directions[k] ??= space.reserve(length));
      const image = (images[k] ??= k % GROUP ? images[k - 1] + 8 * length : space.reserve(GROUP * length));
      precondition(size < STAGNATION * before ? residual : images[k - 1], direction);
      apply(direction, image);
      const column: number[] = [];
      for (let first = 0; first < k; first += GROUP) {
        const count = Math.min(GROUP, k - first);
        kernels.columnDots(images[first], length, count, image, length, overlaps);
        kernels.addColumns(images[first], length, count, -1, overlaps, image, length);
        for (let j = 0; j < count; j++) column.push(space.numbers[(overlaps >> 3) + j]);
      }
      const rest = normOf(image);
      const whole = Math.hypot(rest, ...column);
      if (!(rest > DEPENDENT * whole)) break;
      kernels.scale(1 / rest, image, length);
      triangle.push([...column, rest]);
      weights.push(kernels.dot(image, residual, length));
      kernels.axpy(-weights[k], image, residual, length);
      [before, size] = [size, normOf(residual)];
    }
    for (let j = weights.length - 1; j >= 0; j--) {
      const weight = weights[j] / triangle[j][j];
      for (let i = 0; i < j; i++) weights[i] -= triangle[j][i] * weight;
      kernels.axpy(weight, directions[j], x, length);
    }
    // The sweeps end only after small corrections, for which the updated residual has not drifted.
    if (size <= goal) return size;
  }
}
