// What the operations of a step cost, in units of roughly a nanosecond. Only their ratios matter.
import type { Triple } from '@rail/tensor';

/** One call of a kernel on small operands, with its copies. */
const CALL = 4e3;

/** Setting up one sweep of a fully implicit stage, whatever its size. */
export const SWEEP_WORK = 7e5;
/** The same for a split stage. */
const STAGE_WORK = 3e5;

/** One matrix applied along each mode of a core. */
export const coreProductWork = (rank: Triple<number>): number =>
  0.25 * rank[0] * rank[1] * rank[2] * (rank[0] + rank[1] + rank[2]) + 500;

/** One factor of an operator applied to three bases, and projected on them. */
export function basisWork(sizes: Triple<number>, rank: Triple<number>): number {
  let work = 0;
  for (let mode = 0; mode < 3; mode++) work += 2 * CALL + sizes[mode] * rank[mode] * (5 + 0.25 * rank[mode]);
  return work;
}

/** An explicit slope of this many terms. */
export function slopeWork(sizes: Triple<number>, rank: Triple<number>, terms: number): number {
  return (terms / 2) * (basisWork(sizes, rank) + coreProductWork(rank));
}

/** A split stage with its truncation, and an explicit slope of this many terms. */
export function splitStageWork(sizes: Triple<number>, rank: Triple<number>, terms: number): number {
  return STAGE_WORK + (4 + terms / 2) * basisWork(sizes, rank) + (14 + terms / 2) * coreProductWork(rank);
}

/** One cross approximation of a pointwise function. */
export function pointwiseWork(sizes: Triple<number>, rank: Triple<number>): number {
  const scan = sizes.reduce((count, n) => count * Math.min(n, 40), 1);
  return 150 * scan + 6 * basisWork(sizes, rank) + 10 * coreProductWork(rank);
}

/** The Schur forms, or else the eigenvectors, of one matrix for each mode. */
export const triangularFormWork = (size: number, isSymmetric: boolean): number =>
  CALL + (isSymmetric ? 1.5 : 15) * size ** 3;

/** The LU factors of a band matrix. */
export const factorizationWork = (n: number, bandwidth: number): number =>
  CALL + 0.15 * n * (bandwidth + 10) ** 2;
