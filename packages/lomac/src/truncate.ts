// f₁ + (I − P)·T(f₂), for tensors scaled by root quadrature weights.
//
// The result holds the carriers of f₁ whatever T does, so T keeps them too and cuts only what lies outside them.
// Then f₁ + T(f₂) = T(f): f₂ is never formed, and no carrier enters the rank twice.
import { multiply, qr, type FlatMatrix } from '@rail/linalg';
import {
  columnRange,
  euclideanNorm,
  extendBasisFully,
  joinColumns,
  takeRows,
  transposed,
  zeros,
} from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import {
  addToCorner,
  countKept,
  cutBlock,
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

/** The HOSVD of a core that spares the first `fixed` slices of each mode. */
function cutOutside(core: Block, fixed: Triple<number>, budget: number): Cut {
  let lost = 0;
  const parts = cutBlock(core, fixed, (values) => {
    const count = countKept(values, budget / Math.sqrt(3), 0);
    for (let i = count; i < values.length; i++) lost = Math.hypot(lost, values[i]);
    return count;
  });
  return { core: parts.core, factors: parts.factors, lost };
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
  const rotated = multilinear(
    u.core,
    perMode((mode) => frames[mode].factorCoordinates),
  );
  const carrierCoordinates = perMode((mode) => frames[mode].carrierCoordinates);
  const cut = (allowed: number): Cut => {
    const { core, factors, lost } = cutOutside(rotated, fixed, allowed);
    return {
      core,
      factors: perMode((mode) =>
        multiply(frames[mode].basis, multiply(frames[mode].rotation, factors[mode])),
      ),
      lost,
    };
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
