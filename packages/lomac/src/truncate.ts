// f₁ + (I − P)·T(f₂), for tensors scaled by root quadrature weights.
//
// The result holds the carriers of f₁ whatever T does, so T keeps them too and cuts only what lies outside them.
// Then f₁ + T(f₂) = T(f): f₂ is never formed, and no carrier enters the rank twice.
import { FlatMatrix, multiply, qr } from '@rail/linalg';
import {
  columnRange,
  euclideanNorm,
  extendBasisFully,
  joinColumns,
  rightSingular,
  takeRows,
  transposed,
  zeros,
} from '@rail/linalg/internal';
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

interface Cut extends TuckerParts {
  /** The norm of what was cut. */
  readonly lost: number;
}

/** basis·rotation is orthonormal, spans a factor and the carriers, and starts with the carriers. */
interface Frame {
  readonly basis: FlatMatrix;
  readonly rotation: FlatMatrix;
  readonly factorCoordinates: FlatMatrix;
  readonly carrierCoordinates: FlatMatrix;
}

function frameOf(factor: FlatMatrix, carriers: FlatMatrix): Frame {
  const { basis, coordinates } = extendBasisFully(factor, carriers);
  const count = carriers.columns;
  // The zero columns make Q square.
  const { q, r } = qr(joinColumns([coordinates, zeros(basis.columns, basis.columns - count)]));
  return {
    basis,
    rotation: q,
    factorCoordinates: columnRange(transposed(q), 0, factor.columns),
    carrierCoordinates: takeRows(columnRange(r, 0, count), [0, 1, 2].slice(0, count)),
  };
}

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

/** Sequentially truncated HOSVD that spares the first `fixed` columns of each factor. */
function cutOutside({ core, factors }: TuckerParts, fixed: Triple<number>, budget: number): Cut {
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
 * The factors of u must be orthonormal, and those of the result are.
 */
export function truncateConserving(
  u: TuckerParts,
  projection: MomentProjection,
  target: Block,
  budget: number,
): TuckerParts {
  const fixed = target.shape;
  const frames = perMode((mode) => frameOf(u.factors[mode], projection.carriers[mode]));
  const rotated = {
    core: multilinear(
      u.core,
      perMode((mode) => frames[mode].factorCoordinates),
    ),
    factors: perMode((mode) => frames[mode].rotation),
  };
  const carrierCoordinates = perMode((mode) => frames[mode].carrierCoordinates);
  const cut = (allowed: number): Cut => {
    const { core, factors, lost } = cutOutside(rotated, fixed, allowed);
    return { core, factors: perMode((mode) => multiply(frames[mode].basis, factors[mode])), lost };
  };
  /** What to add to the corner of a core, to take its moments from `present` to `wanted`. */
  const correction = (present: Block, wanted: Block): Block => {
    const missing = scaleBlock(present, -1);
    addToCorner(missing, 1, wanted);
    return multilinear(missing, carrierCoordinates);
  };

  const norm = euclideanNorm(u.core.data);
  const own = projection.measure(u);
  let result = cut(Math.max(budget, NOISE * norm));
  let present = projection.measure(result);
  // P is oblique, so restoring the moments of what was cut can cost more than the cut itself.
  for (let cuts = 1; cuts < MOST_CUTS && result.lost > NOISE * norm; cuts++) {
    const error = Math.hypot(result.lost, euclideanNorm(correction(present, own).data));
    if (error <= budget) break;
    result = cut(Math.max(result.lost * Math.min(0.5, budget / error), NOISE * norm));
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
