import type { Block } from '@rail/tensor/internal';
import type { StageEquation } from '../seams/format.js';
import { residualStage } from './residual-stage.js';
import { TuckerStages, type SolvedTuckerStage } from './tucker-stages.js';

/** Implicit diffusion beside explicit convection. Each stage is solved to the tolerance, so it cannot stall. */
export class SplitStages extends TuckerStages {
  protected solveStage(equation: StageEquation<Block>): SolvedTuckerStage {
    const { known, gamma, time, isLast } = equation;
    const forcing = this.forcing(equation);
    const rhs = forcing
      ? this.sum([
          [1, known],
          [gamma, forcing],
        ])
      : known;
    const diffusion = this.context.equation.diffusion(time);
    const core = residualStage(this.bases, diffusion, gamma, rhs, this.step.innerTolerance);
    const implicitSlope = this.sum([
      [1 / gamma, core],
      [-1 / gamma, known],
    ]);
    return { ...this.truncate(core, isLast), implicitSlope };
  }
}
