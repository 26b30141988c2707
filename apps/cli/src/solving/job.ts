import { axisNamesOf } from '@rail/io';
import { prepareRun, type Overrides } from '@rail/model';
import { Simulation, type SimulationState } from '@rail/study';
import { isCheckedByDefault } from '@rail/study/internal';
import type { Triple } from '@rail/tensor';
import { modelOf, type ProblemSource } from './problem-source.js';

/** One run to be made, as plain data that a checkpoint can hold and a worker can be sent. */
export interface Job {
  readonly source: ProblemSource;
  readonly overrides: Overrides;
  /** Whether to compare with the exact solution, if there is one. */
  readonly measuresError: boolean;
  /** Whether to estimate the whole error. Missing where the default stands. */
  readonly check?: boolean;
}

/** A simulation that keeps its job, so that a checkpoint can store the problem's files. */
export class JobSimulation extends Simulation {
  private namesOfAxes?: Triple<string>;

  constructor(
    readonly job: Job,
    resume?: SimulationState,
  ) {
    super(modelOf(job.source), job.overrides, { exact: job.measuresError, resume });
  }

  /** The user's names for the solver's x, y and z. */
  get axisNames(): Triple<string> {
    return (this.namesOfAxes ??= axisNamesOf(prepareRun(this.model, this.job.overrides)));
  }

  get isChecked(): boolean {
    return this.job.check ?? isCheckedByDefault(this.settings);
  }
}
