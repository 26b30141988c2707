// Under rtol, errors are relative to the signal: 300 K plus 0.01 K is a solution of size 0.01.
import { euclideanNorm } from '@rail/linalg/internal';
import { contract, type TuckerParts } from '@rail/tensor/internal';
import type { Grid } from '../space/grid.js';
import { asTerm, normOf, total } from '../space/term.js';
import { FADED_SIGNAL_PART, signalPart } from '../tolerances.js';

/** A field that differs from its mean by less than this part of its norm is uniform but for rounding. */
const UNIFORM = 1e-13;

export function meanOf({ ones }: Grid, u: TuckerParts): number {
  return ones.reduce((mean, { data }) => mean / euclideanNorm(data) ** 2, contract(u, ones).data[0]);
}

/** ‖u − level‖, for orthonormal factors. */
export function distanceFrom({ ones }: Grid, u: TuckerParts, level: number): number {
  const norm = normOf(u);
  const ofLevel = ones.reduce((product, { data }) => product * euclideanNorm(data), Math.abs(level));
  if (ofLevel === 0 || norm === 0) return norm + ofLevel;
  const ratio = ofLevel / norm;
  const square = 1 - 2 * (level / norm) * (contract(u, ones).data[0] / norm) + ratio ** 2;
  // The short way loses its digits where u is close to the level.
  if (square > 1e-6 && square < Infinity) return norm * Math.sqrt(square);
  const core = { shape: [1, 1, 1] as const, data: Float64Array.of(1) };
  return normOf(total([asTerm(u), { core, factors: ones, weight: -level }]));
}

export const isUniform = (grid: Grid, u: TuckerParts): boolean =>
  distanceFrom(grid, u, meanOf(grid, u)) <= UNIFORM * normOf(u);

/** The size of one field's signal. */
export interface Signal {
  /** The part of the solution's norm that relative errors refer to. */
  partOf(u: TuckerParts): number;
}

export const WHOLE_NORM: Signal = { partOf: () => 1 };

/**
 * The distance from the level at which the field started. A signal that fades, or has not come yet, counts as a part
 * of what it was or of what is `expected`, so that a solution near a constant is not solved to rounding.
 */
export function evolvingSignal(grid: Grid, initial: TuckerParts, rtol: number, expected: number): Signal {
  const background = meanOf(grid, initial);
  const least = FADED_SIGNAL_PART * Math.max(distanceFrom(grid, initial, background), expected);
  return { partOf: (u) => signalPart(Math.max(distanceFrom(grid, u, background), least), normOf(u), rtol) };
}

/** The distance from the field's own mean, where it has no past. A uniform guess has only what is `expected`. */
export function steadySignal(grid: Grid, rtol: number, expected: number): Signal {
  return {
    partOf(u) {
      const size = isUniform(grid, u) ? expected || normOf(u) : distanceFrom(grid, u, meanOf(grid, u));
      return signalPart(size, normOf(u), rtol);
    },
  };
}
