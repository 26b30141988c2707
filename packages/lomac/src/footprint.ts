import { dot, euclideanNorm } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import {
  leverages,
  MODES,
  perMode,
  scaleBlock,
  weightedFactor,
  type TuckerParts,
} from '@rail/tensor/internal';
import type { Grid } from './grid.js';

/** Where |u| lives and how much of it there is: exact for rank one, and an estimate otherwise. */
export interface Footprint {
  /** ∫|u| */
  readonly amount: number;
  readonly centre: Triple<number>;
  /** Standard deviations. */
  readonly spread: Triple<number>;
  /** The fraction of ∫u² at each point of each axis. */
  readonly shares: Triple<Float64Array>;
}

/** For a tensor scaled by root weights, with orthonormal factors. Undefined if it is zero. */
export function footprint({ core, factors }: TuckerParts, grid: Grid): Footprint | undefined {
  const norm = euclideanNorm(core.data);
  if (norm < 1e-300) return undefined;
  const unitCore = scaleBlock(core, 1 / norm);
  const shares = perMode((mode) => leverages(weightedFactor(unitCore, mode, factors[mode])));
  const profiles = perMode((mode) =>
    shares[mode].map((share, i) => Math.sqrt(share * grid[mode].weights[i])),
  );
  const totals = perMode((mode) => profiles[mode].reduce((sum, value) => sum + value));
  const centre = perMode((mode) => dot(profiles[mode], grid[mode].points) / totals[mode]);
  const spread = perMode((mode) => {
    const squares = grid[mode].points.map((x) => (x - centre[mode]) ** 2);
    return Math.sqrt(dot(profiles[mode], squares) / totals[mode]);
  });
  return {
    amount: MODES.reduce<number>((amount, mode) => amount * totals[mode], norm),
    centre,
    spread,
    shares,
  };
}
