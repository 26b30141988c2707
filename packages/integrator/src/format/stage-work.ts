// What a stage is expected to cost in Tucker form and on the full grid, in the units of stage/work.ts.
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import type { EquationSystem, Fields } from '../operator/equation-system.js';
import { shapeOf } from '../stage/full/conversion.js';
import type { GridEquation } from '../stage/full/grid-equation.js';
import { solveWork } from '../stage/full/grid-stages.js';
import { GRID_STAGE_WORK, LOOP, NEWTON_WORK, passWork, STENCIL } from '../stage/full/grid-work.js';
import { LOOPS_IN_ITERATION } from '../stage/full/implicit-grid-stages.js';
import { isPotential } from '../stage/full/potential.js';
import {
  basisWork,
  coreProductWork,
  pointwiseWork,
  splitStageWork,
  SWEEP_WORK,
  triangularFormWork,
} from '../stage/work.js';

/** In a typical fully implicit stage: the iterations of GMRES, the sweeps, and the iterations of Newton's method. */
const [ITERATIONS, SWEEPS, NEWTON_STEPS] = [12, 2, 3];
/** No split stage on a full grid takes less for each unknown. */
const LEAST_FOR_UNKNOWN = 14;

/** In paired runs, a compressed split stage takes this part of the time of the same counted work on the full grid. */
const COMPRESSED_PACE = 0.45;

/** The sum over the fields, given the size of each and of its bases, and the work of its nonlinear terms. */
function ofFields(
  system: EquationSystem,
  fields: Fields,
  workOf: (sizes: Triple<number>, rank: Triple<number>, ofTerms: number) => number,
): number {
  return fields.reduce((work, u) => {
    const sizes = shapeOf(u);
    const { shape } = u.core;
    // Within a step, the bases grow beyond the rank.
    const rank = perMode((mode) => Math.min(sizes[mode], 2 * shape[mode] + 2, shape[mode] + 10));
    return work + workOf(sizes, rank, system.isNonlinear ? pointwiseWork(sizes, rank) : 0);
  }, 0);
}

export function compressedStageWork(system: EquationSystem, fields: Fields, isCoupled: boolean): number {
  return ofFields(system, fields, (sizes, rank, ofTerms) => {
    if (!isCoupled) return splitStageWork(sizes, rank, 3) + ofTerms;
    const forms = rank.reduce((sum, size) => sum + triangularFormWork(size, false), 0);
    const sweep = SWEEP_WORK + 5 * basisWork(sizes, rank) + forms + 8 * ITERATIONS * coreProductWork(rank);
    return system.isNonlinear ? NEWTON_STEPS * (sweep + ofTerms) : SWEEPS * sweep;
  });
}

/** The work on the full grid that takes as long as a compressed split stage. */
export function breakEvenWork(system: EquationSystem, fields: Fields): number {
  const workOf = (sizes: Triple<number>, rank: Triple<number>, ofTerms: number): number =>
    COMPRESSED_PACE * splitStageWork(sizes, rank, 3) + ofTerms;
  return GRID_STAGE_WORK + ofFields(system, fields, workOf);
}

/** A bound that needs nothing to be set up. */
export function leastGridStageWork(unknowns: number, isCoupled: boolean): number {
  return LEAST_FOR_UNKNOWN * unknowns * (isCoupled ? 2 * ITERATIONS : 1);
}

/** Infinite where a field cannot be solved for on the full grid. */
export function gridStageWork(equations: readonly GridEquation[], isCoupled: boolean): number {
  return equations.reduce(
    (work, field, row) => {
      const { equation, diffusion, points, mapWork, functionWork } = field;
      if (!equation.evolves && !(isCoupled && isPotential(field, row))) return Infinity;
      if (!isCoupled) return work + solveWork(field) + mapWork + functionWork;
      const iteration = mapWork + diffusion.applyWork + passWork(points, STENCIL + LOOPS_IN_ITERATION * LOOP);
      return work + ITERATIONS * iteration + (NEWTON_STEPS + 1) * functionWork;
    },
    GRID_STAGE_WORK + (isCoupled ? NEWTON_WORK : 0),
  );
}
