import { requireKnownKeys, requireNonNegative } from '@rail/linalg/internal';
import type { Tucker } from '@rail/tensor';
import { asTucker, orthonormalParts } from '@rail/tensor/internal';
import { requireOnGrid, weighted, type Grid } from './grid.js';
import { requireConservationOptions, type ConservationOptions } from './options.js';
import { MomentProjection } from './projection.js';
import { errorBudget, truncateConserving } from './truncate.js';

/** What {@link conservativeTruncation} keeps, and how much it may cut. */
export interface ConservativeTruncationOptions extends ConservationOptions {
  /** The L² error, relative to the smaller of the tensor and its part without moments. */
  readonly tolerance: number;
}

/**
 * Cuts the rank of a tensor of point values, and keeps its moments to rounding. The result is within
 * tolerance·‖u‖ of u in the grid's L² norm, and has orthonormal factors. Each conserved degree can add one to the rank.
 */
export function conservativeTruncation(
  u: Tucker,
  grid: Grid,
  options: ConservativeTruncationOptions,
): Tucker {
  requireOnGrid(u, grid, 'The tensor');
  requireKnownKeys(options, ['conserve', 'tolerance', 'weight'], 'the options of conservativeTruncation');
  requireConservationOptions(options);
  requireNonNegative(options.tolerance, 'tolerance');
  const scaled = orthonormalParts(weighted(u, grid, 0.5));
  const projection = new MomentProjection(grid, scaled, options);
  const budget = errorBudget(scaled, projection, options.tolerance);
  const result = truncateConserving(scaled, projection, projection.measure(scaled), budget);
  return asTucker(orthonormalParts(weighted(result, grid, -0.5)));
}
