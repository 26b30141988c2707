// A stage whose implicit operator is the diffusion alone: a Kronecker sum, with a direct G step.
import { ComputationError } from '@rail/linalg';
import type { SweepRule } from '@rail/linalg/internal';
import { outgrownStep } from '@rail/spectral/internal';
import type { Triple } from '@rail/tensor';
import type { Block } from '@rail/tensor/internal';
import type { DiffusionFactor } from '../operator/diffusion.js';
import { enrichmentTolerance } from '../tolerances.js';
import type { Bases } from './bases.js';
import { SHIFT_RATIO } from './k-step.js';

const RULE: SweepRule = { enrichment: enrichmentTolerance(1), shiftRatio: SHIFT_RATIO, mostSweeps: 60 };

/**
 * Solves (I − γ·diffusion)·U = B to a relative tolerance, for a core B in the bases. G steps alternate with K steps,
 * first on B and then on the residual. They are in assembly/resident/sum-stage.ts of the linalg package.
 */
export function residualStage(
  bases: Bases,
  diffusion: Triple<DiffusionFactor>,
  gamma: number,
  rhs: Block,
  tolerance: number,
): Block {
  const core = bases.solveSum(diffusion, gamma, rhs, tolerance, RULE);
  if (core === 'outgrown') throw outgrownStep();
  if (core !== 'unsettled') return core;
  throw new ComputationError(
    `A stage did not converge in ${RULE.mostSweeps} sweeps; shorten the step, or loosen the tolerance.`,
  );
}
