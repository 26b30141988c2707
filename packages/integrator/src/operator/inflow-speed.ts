// The speed at which a wall exchanges the solution for the value outside, as a sum of few products.
import { euclideanNorm } from '@rail/linalg/internal';
import {
  MODES,
  perMode,
  sampleSubgrid,
  truncateBlock,
  truncateParts,
  type TuckerParts,
} from '@rail/tensor/internal';
import { normOf } from '../space/term.js';
import { ROUNDING_TOLERANCE } from '../tolerances.js';
import { productsOf, type RankOne } from './coefficient.js';

/** A product is positive where an even number of its lines is negative. */
function positivePartOf({ weight, lines, labels }: RankOne): RankOne[] {
  const signs = MODES.reduce<number[][]>(
    (choices) => choices.flatMap((choice) => [1, -1].map((sign) => [...choice, sign])),
    [[]],
  );
  return signs
    .filter(([a, b, c]) => a * b * c * weight > 0)
    .map((choice) => ({
      weight: Math.abs(weight),
      lines: perMode((mode) => lines[mode].map((value) => Math.max(0, choice[mode] * value))),
      labels,
    }))
    .filter((part) => part.lines.every((line) => line.some((value) => value > ROUNDING_TOLERANCE)));
}

/** The diffusive flux across a gap, for a unit difference, of which a flow sweeps away all but this much. */
export function sweptConductance(conductance: number, speed: number): number {
  const peclet = Math.abs(speed) / conductance;
  return conductance === 0 || peclet === 0 ? conductance : (conductance * peclet) / Math.expm1(peclet);
}

/**
 * max(inward, 0), for the inward velocity on a wall with orthonormal factors. A `conductance` adds the diffusion
 * that holds the wall's value where the flow is slow. `tolerance` is relative, and counts only where no exact form is short.
 */
export function inflowSpeed(inward: TuckerParts, conductance: number, tolerance: number): RankOne[] {
  const velocity = truncateParts(inward, ROUNDING_TOLERANCE * normOf(inward));
  if (conductance === 0 && velocity.core.data.length === 1)
    return productsOf(velocity, 0).flatMap(positivePartOf);
  const { shape, data } = sampleSubgrid(
    velocity,
    perMode((mode) => Array.from({ length: velocity.factors[mode].rows }, (_, i) => i)),
  );
  const speeds = data.map((speed) => Math.max(speed, 0) + sweptConductance(conductance, speed));
  const size = euclideanNorm(speeds);
  if (size <= ROUNDING_TOLERANCE * normOf(velocity)) return [];
  const hasOneSign = conductance === 0 && data.every((speed) => speed >= 0);
  return productsOf(
    hasOneSign ? velocity : truncateBlock({ shape, data: speeds }, tolerance * size),
    tolerance,
  );
}
