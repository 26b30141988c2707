import { integrate, type RunState } from '@rail/integrator';
import { isTrainRun, type AnyRun } from '@rail/model';
import type { OutputTracker } from '../outputs/tracker.js';
import type { AnyStep } from '../solution/any-solution.js';

/** Times that differ by less than this part of the span count as one. The integrator merges closer save times. */
const TIME_ROUNDING = 1e-12;

/**
 * Takes the steps of a run and shows each to the tracker of its outputs. A step in which the stop condition
 * first holds is taken again, shorter, so that the run ends at that time.
 */
export class Stepper {
  /** The last step that succeeded. */
  step: AnyStep;
  /** The time at which the stop condition first holds, once that is known. The step may not be there yet. */
  stopTime?: number;
  readonly residual = null;
  private steps: Iterator<AnyStep>;

  constructor(
    private readonly run: AnyRun,
    private readonly tracker: OutputTracker,
    resume?: { readonly integrator: RunState; readonly stopTime?: number },
  ) {
    this.stopTime = resume?.stopTime;
    this.steps = this.stepsFrom(resume?.integrator);
    this.step = this.nextStep();
    const holdsAlready = tracker.observe(this.step) !== undefined;
    if (holdsAlready && !resume) this.stopAt(this.step);
  }

  get hasStopped(): boolean {
    return this.stopTime !== undefined && this.step.time >= this.stopTime;
  }

  get isDone(): boolean {
    return this.hasStopped || this.step.time >= this.run.settings.end;
  }

  advance(): void {
    const step = this.nextStep();
    if (this.stopTime !== undefined && step.time >= this.stopTime) return this.stopAt(step);
    const firstHolds = this.tracker.observe(step);
    if (firstHolds === undefined) {
      this.step = step;
      return;
    }
    const { start, end } = this.run.settings;
    const rounding = TIME_ROUNDING * Math.max(end - start, -start, end);
    const stopTime = Math.max(firstHolds, this.step.time + rounding);
    if (this.stopTime !== undefined || stopTime >= step.time - rounding) return this.stopAt(step);
    this.stopTime = stopTime;
    this.steps = this.stepsFrom(this.step.state);
    // A resumed run first yields the step that it starts from.
    this.steps.next();
    this.advance();
  }

  private stopAt(step: AnyStep): void {
    this.tracker.finish(step);
    this.step = step;
    this.stopTime = step.time;
  }

  /** Steps land on save times, so the stop time is passed as one. */
  private stepsFrom(resume: RunState | undefined): Iterator<AnyStep> {
    const { run } = this;
    const { settings } = run;
    const saveAt = this.stopTime === undefined ? settings.saveAt : [...settings.saveAt, this.stopTime];
    if (isTrainRun(run)) return integrate(run.problem, { ...run.options, saveAt, resume });
    return integrate(run.problem, { ...run.options, saveAt, resume });
  }

  private nextStep(): AnyStep {
    const step: AnyStep = this.steps.next().value;
    if (step.time !== this.stopTime) return step;
    return { ...step, isSaveTime: this.run.settings.saveAt.includes(step.time) };
  }
}
