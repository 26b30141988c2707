import type { RunState } from '@rail/integrator';
import type { AnyRun, Model, Overrides } from '@rail/model';
import { prepareTunedRun, type Tuning } from '@rail/model/internal';
import { OutputTracker, type OutputState } from '../outputs/tracker.js';
import { momentsOf, type Moments } from '../solution/moments.js';
import { stopwatch } from './clock.js';
import { driftOf, largerDrift, type Drift } from './drift.js';
import { extentAfter, noExtent, type Extent } from './extent.js';
import { recordedSettings, type Settings } from './settings.js';
import { SteadyStepper } from './steady-stepper.js';
import { Stepper } from './stepper.js';

/** What a run has added up so far. */
export interface Tally {
  readonly initial: Moments;
  /** The largest over all steps. */
  readonly drift: Drift;
  /** Spent on set-up and steps. */
  readonly seconds: number;
}

interface SavedCourse {
  readonly integrator: RunState;
  readonly tally: Tally;
  readonly outputs?: OutputState;
  readonly stopTime?: number;
  readonly extent?: Extent;
}

/** The steps of one attempt at a run, and what is gathered from them. */
export class Course {
  readonly run: AnyRun;
  readonly settings: Settings;
  readonly tracker: OutputTracker;
  readonly stepper: Stepper | SteadyStepper;
  /** Of the current step. */
  moments: Moments;
  tally: Tally;
  extent: Extent;

  constructor(model: Model, overrides: Overrides, tuning: Tuning, resume?: SavedCourse) {
    const elapsed = stopwatch();
    this.run = prepareTunedRun(model, overrides, tuning);
    this.settings = recordedSettings(this.run.settings);
    this.tracker = new OutputTracker(this.run, resume?.outputs);
    this.stepper = new (this.settings.steady ? SteadyStepper : Stepper)(this.run, this.tracker, resume);
    const { step } = this.stepper;
    this.moments = momentsOf(step.solution);
    this.tally = resume?.tally ?? {
      initial: this.moments,
      drift: { mass: 0, momentum: 0, energy: 0 },
      seconds: 0,
    };
    this.extent = resume?.extent ?? extentAfter(noExtent(this.tracker.values()), step, this.moments.mass);
    this.addToTally(elapsed());
  }

  advance(): void {
    const elapsed = stopwatch();
    this.stepper.advance();
    const { step } = this.stepper;
    this.moments = momentsOf(step.solution);
    // The iterates on the way to a steady state say nothing of its size.
    const before = this.settings.steady ? { ...this.extent, fields: [] } : this.extent;
    this.extent = extentAfter(before, step, this.moments.mass);
    this.addToTally(elapsed());
  }

  private addToTally(seconds: number): void {
    const { initial, drift } = this.tally;
    this.tally = {
      initial,
      drift: largerDrift(drift, driftOf(this.moments, initial)),
      seconds: this.tally.seconds + seconds,
    };
  }
}
