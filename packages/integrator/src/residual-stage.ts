import { ComputationError, type FlatMatrix } from '@rail/linalg';
import { euclideanNorm, remainderTimesRoot } from '@rail/linalg/internal';
import type { AxisOperator } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, OTHER_MODES, perMode, unfoldingOf, weightedFactor, type Block } from '@rail/tensor/internal';
import { padded } from './cores.js';
import type { Frame } from './frame.js';
import { gStep, type ProjectedOperator } from './g-step.js';
import { shiftedSolve } from './k-step.js';

const MOST_SWEEPS = 60;
/** The ratio of one shift to the next, where a stiff stage needs several. */
const SHIFT_RATIO = 8;

/** What one mode's basis leaves out: the residual over γ, and a bound over γ on the error that it causes. */
interface Shortfall {
  readonly residual: FlatMatrix;
  readonly error: FlatMatrix;
}

function shortfall(
  projections: Triple<ProjectedOperator>,
  mode: Mode,
  gamma: number,
  core: Block,
  allowed: number,
): Shortfall | undefined {
  const { operator, basis, images, matrix } = projections[mode];
  if (basis.columns === basis.rows) return undefined;
  const residual = remainderTimesRoot(images, basis, matrix, unfoldingOf(core, mode), allowed);
  if (!residual) return undefined;
  const error = shiftedSolve(operator, gamma, 1, residual);
  // Only for symmetric operators does the one axis's solve bound that of all three.
  const isBound = projections.every((each) => each.eigen);
  return isBound && euclideanNorm(error.data) <= allowed ? undefined : { residual, error };
}

/** The K step of a mode has shifts from 1 up to the stiffness of the other two. Sweeps take them in turn. */
function shiftFor(sweep: number, projections: Triple<ProjectedOperator>, mode: Mode, gamma: number): number {
  const stiffness = OTHER_MODES[mode].reduce<number>(
    (sum, other) => sum + gamma * euclideanNorm(projections[other].matrix.data),
    1,
  );
  return SHIFT_RATIO ** (sweep % Math.max(1, Math.ceil(Math.log(stiffness) / Math.log(SHIFT_RATIO))));
}

/** K steps on the right-hand side. Unless the stage is stiff, they bring all that its solution lacks. */
function firstKSteps(
  frame: Frame,
  operators: Triple<AxisOperator>,
  gamma: number,
  rhs: Block,
  tolerance: number,
): void {
  const { core, factors } = frame.tensorOf(rhs);
  const budget = (tolerance * euclideanNorm(core.data)) / 4;
  for (const mode of MODES) {
    if (factors[mode].columns === factors[mode].rows) continue;
    frame.reach(
      mode,
      shiftedSolve(operators[mode], gamma, 1, weightedFactor(core, mode, factors[mode])),
      budget,
    );
  }
}

/**
 * Solves (I − γL)·U = B to a relative tolerance, for a B that the frame holds. G steps alternate with
 * K steps, first on B and then on the residual, which add to the frame only the directions that the solution lacks.
 */
export function residualStage(
  frame: Frame,
  operators: Triple<AxisOperator>,
  gamma: number,
  rhs: Block,
  tolerance: number,
): Block {
  firstKSteps(frame, operators, gamma, rhs, tolerance);
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const projections = perMode((mode) => frame.project(mode, operators[mode]));
    const core = gStep(projections, gamma, padded(rhs, frame.shape));
    const allowed = (tolerance * euclideanNorm(core.data)) / (Math.sqrt(3) * gamma);
    for (const mode of MODES) {
      const lack = shortfall(projections, mode, gamma, core, allowed);
      if (!lack) continue;
      frame.reach(mode, lack.error, allowed / 4);
      const shift = shiftFor(sweep, projections, mode, gamma);
      if (shift > 1)
        frame.reach(mode, shiftedSolve(operators[mode], gamma, shift, lack.residual), allowed / 4);
      // The error can lie within the basis while the residual, which never does, is still too large.
      if (frame.shape[mode] === core.shape[mode])
        frame.reach(mode, lack.residual, Math.max(allowed, euclideanNorm(lack.residual.data) / 2));
    }
    if (MODES.every((mode) => frame.shape[mode] === core.shape[mode])) return core;
  }
  throw new ComputationError(
    `A stage did not converge in ${MOST_SWEEPS} sweeps; shorten the step, or loosen the tolerance.`,
  );
}
