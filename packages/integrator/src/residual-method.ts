import type { TuckerParts } from '@rail/tensor/internal';
import { residualStage } from './residual-stage.js';
import type { Run } from './run.js';
import { StepWork, type Stage, type StageEquation } from './step-work.js';

const [LEAST_SHARE, LARGEST_SHARE] = [1 / 500, 1 / 4];
/** Inner errors below this are not worth their cost in rounding noise. */
const ROUNDING = 1e-11;

/**
 * The part of a truncation's error that each inner approximation may add. What those leave out is lost in
 * every step alike, so many steps get a small part each. Large cores make that too dear, and a tolerance
 * that follows rtol has allowed for the number of steps already.
 */
function innerShare({ settings }: Run, { core }: TuckerParts, size: number, tolerance: number): number {
  if (settings.tolerance === undefined) return LARGEST_SHARE / 4;
  const ofRun = size / (2 * (settings.end - settings.start));
  return Math.min(
    LARGEST_SHARE,
    Math.max(LEAST_SHARE, ofRun, core.data.length / 40 ** 3, ROUNDING / tolerance),
  );
}

/** The default method: each stage is solved to the tolerance, so it needs no prediction and cannot stall. */
export class ResidualMethod extends StepWork {
  constructor(run: Run, solution: TuckerParts, time: number, size: number) {
    super(run, solution, time, size, (tolerance) => innerShare(run, solution, size, tolerance));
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
