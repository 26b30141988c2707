import { sdirk4 } from '@rail/imex';
import { norm, truncateSum } from '@rail/train';
import type { Settings } from '../../problem/settings.js';
import type { Format } from '../../seams/format.js';
import { WorkMeter } from '../../seams/work-meter.js';
import { innerTolerance, trainSolveTolerance } from '../../tolerances.js';
import type { Trains } from '../operator/train-system.js';
import { LinearSolves } from './linear-solves.js';
import { Newton } from './newton.js';
import { constrained, TrainStages } from './train-stages.js';
import { workOf, type TrainContext, type TrainStepSetup } from './train-step.js';

export interface TrainFormat extends Format<Trains> {
  /** Solves the fields without a time derivative, as closely as a step of this size would. */
  constrain(solution: Trains, time: number, size: number): Trains;
}

/** Fields on any number of axes, each as a tensor train of its weighted unknowns. */
export function trainFormat(context: TrainContext, settings: Settings, isSteady: boolean): TrainFormat {
  const { system, fields } = context;

  function stepFrom(
    start: Trains,
    time: number,
    size: number,
    isImplicit: boolean,
    meter: WorkMeter,
  ): TrainStepSetup {
    const tolerances = fields.map(({ rounding }, row) => {
      const isSdirk4 = isImplicit && settings.implicitScheme === sdirk4;
      const truncation = rounding.toleranceFor(start[row], size, isSdirk4);
      const inner = trainSolveTolerance(truncation, innerTolerance(settings, truncation, size, 0));
      // A step of sdirk4 may have five times the error of its truncation, or more.
      return { truncation, inner, estimate: isSdirk4 ? 1.5 * truncation : inner / 2 };
    });
    return { ...context, start, time, size, tolerances, meter };
  }

  return {
    norms: (solution) => solution.map(norm),
    combine: (summands) =>
      fields.map((_, row) => truncateSum(summands.map(([weight, solution]) => [weight, solution[row]]))),
    truncate: (solution, from, stepSize) =>
      fields.map(({ rounding }, row) =>
        rounding.result([[1, solution[row]]], rounding.toleranceFor(from[row], stepSize)),
      ),
    // Every step makes its cores orthogonal anew.
    orthonormalize: (solution) => solution,
    beginStep: (solution, time, size, { isImplicit, meter }) =>
      new TrainStages(stepFrom(solution, time, size, isImplicit, meter), isImplicit, isSteady),
    splitWork: (solution) =>
      system.equations.reduce((work, { diffusionFactors, nonlinear }, row) => {
        const { rounding, sweep, cross } = workOf(solution[row]);
        return (
          work + 3 * rounding + (diffusionFactors.some(Boolean) ? 3 * sweep : 0) + nonlinear.length * cross
        );
      }, 0),
    constrain(solution, time, size) {
      const step = stepFrom(solution, time, size, false, new WorkMeter());
      return constrained(step, new Newton(step, new LinearSolves(step, true)), solution, time).map(
        (u, row) =>
          system.equations[row].evolves
            ? u
            : fields[row].rounding.result([[1, u]], step.tolerances[row].truncation),
      );
    },
  };
}
