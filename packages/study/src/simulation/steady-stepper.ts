import { iterateSteady, type RunState, type SteadyStep } from '@rail/integrator';
import type { PreparedRun } from '@rail/model';
import type { OutputTracker } from '../outputs/tracker.js';

/** Takes the iterations towards a steady state, and shows each to the tracker of its outputs. */
export class SteadyStepper {
  /** The last iterate that succeeded. */
  step: SteadyStep;
  /** A steady state has no stop condition. */
  readonly hasStopped = false;
  readonly stopTime = undefined;
  private readonly steps: Iterator<SteadyStep>;

  constructor(
    { problem, options }: PreparedRun,
    private readonly tracker: OutputTracker,
    resume?: { readonly integrator: RunState },
  ) {
    const { start: time, step, tolerance, truncation, maxRank } = options;
    this.steps = iterateSteady(problem, {
      ...step,
      time,
      tolerance,
      truncation,
      maxRank,
      resume: resume?.integrator,
    });
    this.step = this.nextStep();
  }

  get isDone(): boolean {
    return this.step.isSteady;
  }

  get residual(): number {
    return this.step.residual;
  }

  advance(): void {
    this.step = this.nextStep();
  }

  private nextStep(): SteadyStep {
    const step: SteadyStep = this.steps.next().value;
    this.tracker.observe(step);
    return step;
  }
}
