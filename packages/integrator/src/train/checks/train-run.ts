import { dataClock } from '../../time/landing.js';
import type { Progress } from '../../time/progress.js';
import type { Run } from '../../time/run.js';
import type { Trains } from '../operator/train-system.js';
import type { TrainProblem } from '../problem/train-problem.js';
import type { TrainFormat } from '../stage/train-format.js';
import type { TrainContext } from '../stage/train-step.js';

export interface TrainRun extends Run<Trains>, TrainContext {
  readonly problem: TrainProblem;
  readonly format: TrainFormat;
}

/** A checked point of a run. */
export interface CheckedTrains {
  readonly progress: Progress<Trains>;
  /** The fields with the values on their walls. */
  readonly wholes: Trains;
  /** When the walls' data is taken. At a switch, that is the end of the step that has just ended. */
  readonly dataTime: number;
}

export function withTrainWalls({ system, settings }: TrainRun, progress: Progress<Trains>): CheckedTrains {
  const { solution, time, size } = progress;
  const dataTime = dataClock(settings, time - size, time)(time);
  return { progress, dataTime, wholes: system.wholes(solution, dataTime) };
}
