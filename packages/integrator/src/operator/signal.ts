// Under rtol, errors are relative to the signal: 300 K plus 0.01 K is a solution of size 0.01.
import { euclideanNorm } from '@rail/linalg/internal';
import type { AxisGrid } from '../space/grid.js';
import { FADED_SIGNAL_PART, signalPart } from '../tolerances.js';

/** A field that differs from its mean by less than this part of its norm is uniform but for rounding. */
const UNIFORM = 1e-13;

/** What is needed of a format to compare one field's unknowns with a constant. */
export interface Levels<Tensor> {
  readonly grid: AxisGrid;
  norm(u: Tensor): number;
  mass(u: Tensor): number;
  /** ‖u − level‖, from the difference itself. */
  distance(u: Tensor, level: number): number;
}

function meanOf<Tensor>({ grid, mass }: Levels<Tensor>, u: Tensor): number {
  return grid.ones.reduce((mean, { data }) => mean / euclideanNorm(data) ** 2, mass(u));
}

/** ‖u − level‖ */
function distanceFrom<Tensor>(levels: Levels<Tensor>, u: Tensor, level: number): number {
  const norm = levels.norm(u);
  const ofLevel = levels.grid.ones.reduce(
    (product, { data }) => product * euclideanNorm(data),
    Math.abs(level),
  );
  if (ofLevel === 0 || norm === 0) return norm + ofLevel;
  const ratio = ofLevel / norm;
  const square = 1 - 2 * (level / norm) * (levels.mass(u) / norm) + ratio ** 2;
  // The short way loses its digits where u is close to the level.
  return square > 1e-6 && square < Infinity ? norm * Math.sqrt(square) : levels.distance(u, level);
}

export const isUniform = <Tensor>(levels: Levels<Tensor>, u: Tensor): boolean =>
  distanceFrom(levels, u, meanOf(levels, u)) <= UNIFORM * levels.norm(u);

/** The size of one field's signal. */
export interface Signal<Tensor> {
  /** The part of the solution's norm that relative errors refer to. */
  partOf(u: Tensor): number;
}

export const WHOLE_NORM: Signal<unknown> = { partOf: () => 1 };

/**
 * The distance from the level at which the field started. A signal that fades, or has not come yet, counts as a part
 * of what it was or of what is `expected`, so that a solution near a constant is not solved to rounding.
 */
export function evolvingSignal<Tensor>(
  levels: Levels<Tensor>,
  initial: Tensor,
  rtol: number,
  expected: number,
): Signal<Tensor> {
  const background = meanOf(levels, initial);
  const least = FADED_SIGNAL_PART * Math.max(distanceFrom(levels, initial, background), expected);
  return {
    partOf: (u) => signalPart(Math.max(distanceFrom(levels, u, background), least), levels.norm(u), rtol),
  };
}

/** The distance from the field's own mean, where it has no past. A uniform guess has only what is `expected`. */
export function steadySignal<Tensor>(levels: Levels<Tensor>, rtol: number, expected: number): Signal<Tensor> {
  return {
    partOf(u) {
      const norm = levels.norm(u);
      const size = isUniform(levels, u) ? expected || norm : distanceFrom(levels, u, meanOf(levels, u));
      return signalPart(size, norm, rtol);
    },
  };
}
