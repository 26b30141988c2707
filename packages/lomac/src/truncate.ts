// f₁ + (I − P)·T(f₂), for tensors scaled by root quadrature weights.
//
// The result holds the carriers of f₁ whatever T does, so T keeps them too and cuts only what lies outside them.
// Then f₁ + T(f₂) = T(f): f₂ is never formed, and no carrier enters the rank twice.
import { FlatMatrix, multiply, qr } from '@rail/linalg';
import { columnRange, euclideanNorm, joinColumns, rightSingular, zeros } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import {
  addToCorner,
  multilinear,
  perMode,
  scaleBlock,
  type Block,
  type TuckerParts,
} from '@rail/tensor/internal';
import type { MomentProjection } from './projection.js';

/** Directions below this fraction of the norm are rounding, and would raise the rank with every call. */
const NOISE = 4e-15;
/** Halving takes any budget below the noise in fewer steps than this. */
const MOST_CUTS = 60;

/** An orthonormal basis of the first `fixed` columns and the leading right singular vectors of the others. */
function keptDirections(
  fibres: FlatMatrix,
  fixed: number,
  allowed: number,
): { kept: FlatMatrix; lost: number } {
  const size = fibres.columns;
  const { values, v } = rightSingular(columnRange(fibres, fixed, size));
  let count = values.length;
  let lost = 0;
  while (count > 0 && Math.hypot(lost, values[count - 1]) <= allowed)
    lost = Math.hypot(lost, values[--count]);
  const kept = zeros(size, fixed + count);
  for (let j = 0; j < fixed; j++) kept.data[j + j * size] = 1;
  for (let j = 0, from = 0; j < count; j++)
    for (let i = fixed; i < size; i++) kept.data[i + (fixed + j) * size] = v.data[from++];
  return { kept, lost };
}

/** Sequentially truncated HOSVD that spares the first `fixed` columns of each factor. `lost` is its exact error. */
function cutOutside(
  { core, factors }: TuckerParts,
  fixed: Triple<number>,
  budget: number,
): TuckerParts & { lost: number } {
  let { data } = core;
  let lost = 0;
  const [z, y, x] = [2, 1, 0].map((mode) => {
    const fibres = new FlatMatrix(data.length / core.shape[mode], core.shape[mode], data);
    const cut = keptDirections(fibres, fixed[mode], budget / Math.sqrt(3));
    // The product also moves the mode to the front, so three of them restore the order.
    data = multiply(cut.kept, fibres, { transposeA: true, transposeB: true }).data;
    lost = Math.hypot(lost, cut.lost);
    return multiply(factors[mode], cut.kept);
  });
  return { core: { shape: [x.columns, y.columns, z.columns], data }, factors: [x, y, z], lost };
}

/**
 * Cuts u to within `budget`, the correction included, and gives it the moments `target`.
 * The result's factors are orthonormal; those of u need not be.
 */
export function truncateConserving(
  u: TuckerParts,
  projection: MomentProjection,
  target: Block,
  budget: number,
): TuckerParts {
  const { carriers } = projection;
  const fixed = target.shape;
  const split = perMode((mode) => qr(joinColumns([carriers[mode], u.factors[mode]])));
  const coordinates = perMode((mode) => columnRange(split[mode].r, fixed[mode], split[mode].r.columns));
  const whole = { core: multilinear(u.core, coordinates), factors: perMode((mode) => split[mode].q) };
  const carrierCoordinates = perMode((mode) =>
    FlatMatrix.tabulate(fixed[mode], fixed[mode], (i, j) => split[mode].r.get(i, j)),
  );
  /** What to add to the corner of a core, to take its moments from `present` to `wanted`. */
  const correction = (present: Block, wanted: Block): Block => {
    const missing = scaleBlock(present, -1);
    addToCorner(missing, 1, wanted);
    return multilinear(missing, carrierCoordinates);
  };

  const norm = euclideanNorm(whole.core.data);
  const own = projection.measure(whole);
  let result = cutOutside(whole, fixed, Math.max(budget, NOISE * norm));
  let present = projection.measure(result);
  // P is oblique, so restoring the moments of what was cut can cost more than the cut itself.
  for (let cuts = 1; cuts < MOST_CUTS && result.lost > NOISE * norm; cuts++) {
    const error = Math.hypot(result.lost, euclideanNorm(correction(present, own).data));
    if (error <= budget) break;
    result = cutOutside(whole, fixed, Math.max(result.lost * Math.min(0.5, budget / error), NOISE * norm));
    present = projection.measure(result);
  }

  const change = correction(present, target);
  addToCorner(result.core, 1, change);
  // A large change leaves rounding errors of its own.
  if (euclideanNorm(change.data) > 1e-3 * norm)
    addToCorner(result.core, 1, correction(projection.measure(result), target));
  return result;
}

/** The absolute error that a relative tolerance allows, for orthonormal factors. */
export function errorBudget(u: TuckerParts, projection: MomentProjection, tolerance: number): number {
  const norm = euclideanNorm(u.core.data);
  return Math.min(tolerance * norm, Math.max(tolerance * projection.remainderNorm(u), 1e-10 * norm));
}
