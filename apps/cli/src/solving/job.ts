import type { Overrides } from '@rail/model';
import { Simulation, type SimulationState } from '@rail/study';
import { isCheckedByDefault } from '@rail/study/internal';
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
  constructor(
    readonly job: Job,
    resume?: SimulationState,
  ) {
    super(modelOf(job.source), job.overrides, { exact: job.measuresError, resume });
  }

  get isChecked(): boolean {
    return this.job.check ?? isCheckedByDefault(this.settings);
  }
}
