// A stage whose implicit operator is the diffusion alone: a Kronecker sum, with a direct G step.
import { ComputationError, type FlatMatrix } from '@rail/linalg';
import { euclideanNorm, remainderTimesRoot } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, OTHER_MODES, perMode, unfoldingOf, weightedFactor, type Block } from '@rail/tensor/internal';
import type { DiffusionFactor } from '../operator/diffusion.js';
import { enrichmentTolerance, perAxis } from '../tolerances.js';
import type { Bases } from './bases.js';
import { padded } from './cores.js';
import { gStep, type ProjectedOperator } from './g-step.js';
import { SHIFT_RATIO, shiftedSolve } from './k-step.js';

const MOST_SWEEPS = 60;

/** The part of a stage's residual that lies outside one basis. Both matrices are divided by γ. */
interface Residual {
  readonly columns: FlatMatrix;
  /** Its norm bounds the error that the residual causes. */
  readonly error: FlatMatrix;
}

/** Nothing if the residual, or the error that it causes, is within `allowed`. */
function residualOutside(
  projections: Triple<ProjectedOperator>,
  mode: Mode,
  gamma: number,
  core: Block,
  allowed: number,
): Residual | undefined {
  const { operator, basis, images, matrix } = projections[mode];
  if (basis.columns === basis.rows) return undefined;
  const columns = remainderTimesRoot(images, basis, matrix, unfoldingOf(core, mode), allowed);
  if (!columns) return undefined;
  const error = shiftedSolve(operator, gamma, 1, columns);
  // The solve along one axis bounds the solve along all of them only if the operators are symmetric.
  const isBound = projections.every((each) => each.eigen);
  return isBound && euclideanNorm(error.data) <= allowed ? undefined : { columns, error };
}

/** An exact K step has shifts from 1 up to the stiffness of the other axes. Each sweep takes the next of them. */
function shiftFor(sweep: number, projections: Triple<ProjectedOperator>, mode: Mode, gamma: number): number {
  const stiffness = OTHER_MODES[mode].reduce<number>(
    (sum, other) => sum + gamma * euclideanNorm(projections[other].matrix.data),
    1,
  );
  return SHIFT_RATIO ** (sweep % Math.max(1, Math.ceil(Math.log(stiffness) / Math.log(SHIFT_RATIO))));
}

/** K steps on the right-hand side. Unless the stage is stiff, they add all the directions that its solution needs. */
function firstKSteps(
  bases: Bases,
  diffusion: Triple<DiffusionFactor>,
  gamma: number,
  rhs: Block,
  tolerance: number,
): void {
  const { core, factors } = bases.tensorOf(rhs);
  const allowed = enrichmentTolerance(tolerance * euclideanNorm(core.data));
  for (const mode of MODES) {
    if (bases.isComplete(mode)) continue;
    bases.enrich(
      mode,
      shiftedSolve(diffusion[mode], gamma, 1, weightedFactor(core, mode, factors[mode])),
      allowed,
    );
  }
}

/**
 * Solves (I − γ·diffusion)·U = B to a relative tolerance, for a core B in the bases. G steps alternate with
 * K steps, first on B and then on the residual. The K steps add the directions that the solution lacks.
 */
export function residualStage(
  bases: Bases,
  diffusion: Triple<DiffusionFactor>,
  gamma: number,
  rhs: Block,
  tolerance: number,
): Block {
  firstKSteps(bases, diffusion, gamma, rhs, tolerance);
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const projections = perMode((mode) => bases.projectDiffusion(mode, diffusion[mode]));
    const core = gStep(projections, gamma, padded(rhs, bases.shape));
    const allowed = perAxis(tolerance * euclideanNorm(core.data), MODES.length) / gamma;
    const enrichment = enrichmentTolerance(allowed);
    for (const mode of MODES) {
      const residual = residualOutside(projections, mode, gamma, core, allowed);
      if (!residual) continue;
      bases.enrich(mode, residual.error, enrichment);
      const shift = shiftFor(sweep, projections, mode, gamma);
      if (shift > 1)
        bases.enrich(mode, shiftedSolve(diffusion[mode], gamma, shift, residual.columns), enrichment);
      // If the K steps added nothing, the residual itself does: it always lies outside the basis.
      if (bases.shape[mode] === core.shape[mode])
        bases.enrich(mode, residual.columns, Math.max(allowed, euclideanNorm(residual.columns.data) / 2));
    }
    if (MODES.every((mode) => bases.shape[mode] === core.shape[mode])) return core;
  }
  throw new ComputationError(
    `A stage did not converge in ${MOST_SWEEPS} sweeps; shorten the step, or loosen the tolerance.`,
  );
}
