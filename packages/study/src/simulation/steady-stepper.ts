import { iterateSteady, type RunState, type SteadyStep, type TrainSteadyStep } from '@rail/integrator';
import { isTrainRun, type AnyRun } from '@rail/model';
import type { OutputTracker } from '../outputs/tracker.js';

type AnySteadyStep = SteadyStep | TrainSteadyStep;

/** Takes the iterations towards a steady state, and shows each to the tracker of its outputs. */
export class SteadyStepper {
  /** The last iterate that succeeded. */
  step: AnySteadyStep;
  /** A steady state has no stop condition. */
  readonly hasStopped = false;
  readonly stopTime = undefined;
  private readonly steps: Iterator<AnySteadyStep>;

  constructor(
    run: AnyRun,
    private readonly tracker: OutputTracker,
    resume?: { readonly integrator: RunState },
  ) {
    const { start: time, step, tolerance, maxRank } = run.options;
    const options = { ...step, time, tolerance, maxRank, resume: resume?.integrator };
    this.steps = isTrainRun(run)
      ? iterateSteady(run.problem, { ...options, conserve: run.options.conserve })
      : iterateSteady(run.problem, { ...options, truncation: run.options.truncation });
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

  private nextStep(): AnySteadyStep {
    const step: AnySteadyStep = this.steps.next().value;
    this.tracker.observe(step);
    return step;
  }
}
