import type { TuckerParts } from '@rail/tensor/internal';
import { residualStage } from './residual-stage.js';
import type { Run } from './run.js';
import { StepWork, type Stage, type StageEquation } from './step-work.js';

/**
 * The part of a truncation's error that each inner approximation may add. What they leave out is lost in
 * every step alike, where the truncation would have turned its bases towards it. That bias is worth
 * removing while it is cheap to, so small cores get a smaller part, down to where rounding sets in.
 */
function innerShare({ core }: TuckerParts, tolerance: number): number {
  return Math.min(1 / 4, Math.max(1 / 500, core.data.length / 40 ** 3, 1e-11 / tolerance));
}

/** The default method: each stage is solved to the tolerance, so it needs no prediction and cannot stall. */
export class ResidualMethod extends StepWork {
  constructor(run: Run, solution: TuckerParts, time: number, size: number) {
    super(run, solution, time, size, innerShare);
  }

  protected solveStage({ known, gamma, time, isLast, forcing }: StageEquation): Stage {
    const rhs = forcing
      ? this.sum([
          [1, known],
          [gamma, forcing],
        ])
      : known;
    const core = residualStage(
      this.frame,
      this.run.equation.operators(time),
      gamma,
      rhs,
      this.share * this.tolerance,
    );
    const implicitSlope = this.sum([
      [1 / gamma, core],
      [-1 / gamma, known],
    ]);
    return { ...this.settle(core, isLast), implicitSlope };
  }
}
