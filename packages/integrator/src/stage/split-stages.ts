import type { StageEquation } from '../seams/format.js';
import { residualStage } from './residual-stage.js';
import { TuckerStages, type Cores, type SolvedTuckerStage } from './tucker-stages.js';
import { splitStageWork } from './work.js';

/** Implicit diffusion beside explicit convection. Each stage is solved to the tolerance, so it cannot stall. */
export class SplitStages extends TuckerStages {
  protected solveStage(stage: StageEquation<Cores>): SolvedTuckerStage {
    const { known, gamma, time, slopeWeight } = stage;
    const cores = this.step.fields.map((field, row) => {
      const { equation } = field.context;
      const forcing = field.projectData(equation.forcing(time), slopeWeight);
      const rhs = forcing
        ? field.sum([
            [1, known[row]],
            [gamma, forcing],
          ])
        : known[row];
      const core = residualStage(field.bases, equation.diffusion(time), gamma, rhs, field.tolerances.inner);
      this.step.meter.add(splitStageWork(field.sizes, core.shape, 0));
      return core;
    });
    return this.solved(cores, stage);
  }
}
