import { errorNorms, type ErrorNorms, type Field, type RunState, type Step } from '@rail/integrator';
import { InputError } from '@rail/linalg';
import { moments, type Moments } from '@rail/lomac';
import { prepareRun, type Model, type Overrides } from '@rail/model';
import { OutputTracker, type OutputState, type Profile } from '../outputs/tracker.js';
import { driftOf, largerDrift, type Drift } from './drift.js';
import { isForeseen } from './errors.js';
import { recordedSettings, type Settings } from './settings.js';
import { Stepper } from './stepper.js';
import { SUMMARY_VERSION, type Summary } from './summary.js';

// Node and browsers both have this, but TypeScript declares it only with the DOM.
declare const performance: { now(): number };

/** What a run has added up so far. */
export interface Tally {
  readonly initial: Moments;
  /** The largest over all steps. */
  readonly drift: Drift;
  /** Spent on set-up and steps. */
  readonly seconds: number;
}

/** All that a simulation needs to go on with the same bits. Apart from the integrator's tensors, it is JSON. */
export interface SimulationState {
  readonly integrator: RunState;
  readonly tally: Tally;
  readonly outputs?: OutputState;
  /** When the stop condition first holds, once that is known. */
  readonly stopTime?: number;
}

export interface SimulationOptions {
  /** Whether to compare with the problem's exact solution, if it has one. Default: true. */
  readonly exact?: boolean;
  /** The `state` of a simulation of the same model. */
  readonly resume?: SimulationState;
}

const secondsSince = (milliseconds: number): number => (performance.now() - milliseconds) / 1000;

/** A run that takes a step when it is asked to. The constructor sets it up, and throws an InputError on bad input. */
export class Simulation {
  readonly model: Model;
  readonly settings: Settings;
  /** Missing if the problem has none, or the options turn it off. */
  readonly exact?: Field;
  /** The names of the outputs that are profiles. */
  readonly profileNames: readonly string[];
  private readonly hasStop: boolean;
  private readonly tracker: OutputTracker;
  private readonly stepper: Stepper;
  private currentMoments: Moments;
  private tally: Tally;
  private final?: { error: ErrorNorms | null; warnings: string[] };

  constructor(model: Model, overrides: Overrides = {}, { exact = true, resume }: SimulationOptions = {}) {
    const since = performance.now();
    const run = prepareRun(model, overrides);
    this.model = model;
    this.settings = recordedSettings(run.settings);
    this.exact = exact ? run.problem.exact : undefined;
    this.hasStop = run.stop !== undefined;
    this.tracker = new OutputTracker(run, resume?.outputs);
    this.profileNames = run.outputs.filter(({ axes }) => axes.length > 0).map(({ name }) => name);
    this.stepper = new Stepper(run, this.tracker, resume);
    this.currentMoments = moments(this.step.solution, this.step.solution.axes);
    this.tally = resume?.tally ?? {
      initial: this.moments,
      drift: { mass: 0, momentum: 0, energy: 0 },
      seconds: 0,
    };
    this.addToTally(since);
  }

  /** The start, or the last step that succeeded. */
  get step(): Step {
    return this.stepper.step;
  }

  /** Of the current step. */
  get moments(): Moments {
    return this.currentMoments;
  }

  /** Of the current step. The summary has the largest so far. */
  get drift(): Drift {
    return driftOf(this.moments, this.tally.initial);
  }

  /** Whether the run has reached its end, or the time at which its stop condition first holds. */
  get isDone(): boolean {
    return this.stepper.hasStopped || this.step.time >= this.settings.end;
  }

  /** How much of the time has passed, from 0 to 1. */
  get fraction(): number {
    const { start, end } = this.settings;
    return this.isDone ? 1 : (this.step.time - start) / (end - start);
  }

  /** Spent on set-up and steps so far. */
  get seconds(): number {
    return this.tally.seconds;
  }

  get warnings(): readonly string[] {
    return [...this.step.warnings, ...(this.final?.warnings ?? [])];
  }

  /** The names of the outputs that are numbers, in the order of the file. */
  get outputNames(): readonly string[] {
    return this.tracker.names;
  }

  get state(): SimulationState {
    const { stepper, tally, tracker } = this;
    return { integrator: stepper.step.state, tally, outputs: tracker.state, stopTime: stepper.stopTime };
  }

  /** Takes one step. Throws a ComputationError if that fails, and then keeps the step before. */
  advance(): void {
    if (this.isDone) throw new InputError('This run has ended; look at isDone before each step.');
    const since = performance.now();
    this.stepper.advance();
    this.currentMoments = moments(this.step.solution, this.step.solution.axes);
    this.addToTally(since);
  }

  /** The outputs that are numbers, at the current step. */
  outputs(): Record<string, number | null> {
    return this.tracker.values();
  }

  /** The outputs that depend on one or two axes, at the current step. */
  profiles(): Profile[] {
    return this.tracker.profiles();
  }

  /**
   * The error against the exact solution at the current step, or null if there is none. Before the end only
   * its L² norm is found, which needs no pass over the grid.
   */
  error(): ErrorNorms | null {
    if (this.exact === undefined) return null;
    const { solution, time } = this.step;
    return errorNorms(solution, this.exact, time, this.isDone ? {} : { everyPoint: false });
  }

  /** `failure` says why the run failed, if it did. */
  summary(failure?: string): Summary {
    const { settings, tally } = this;
    const { time, steps, rejectedSteps, rank, maxRank, norm } = this.step;
    const error = this.finalError();
    return {
      version: SUMMARY_VERSION,
      ...(failure === undefined
        ? { status: this.isDone ? 'done' : 'interrupted' }
        : { status: 'failed', message: failure }),
      problem: this.model.name,
      scheme: settings.scheme,
      method: settings.method,
      n: settings.n,
      time,
      stopped: this.hasStop ? this.stepper.hasStopped : null,
      steps,
      rejectedSteps,
      rank,
      maxRank,
      norm,
      ...this.moments,
      drift: tally.drift,
      error,
      outputs: this.outputs(),
      profiles: this.profileNames,
      seconds: tally.seconds,
      warnings: this.warnings,
      settings,
    };
  }

  /**
   * Null before the end. An exact solution that cannot be evaluated gives a warning, so that the run is not lost.
   * @internal
   */
  finalError(): ErrorNorms | null {
    if (!this.isDone) return null;
    try {
      this.final ??= { error: this.error(), warnings: [] };
    } catch (error) {
      if (!isForeseen(error)) throw error;
      this.final = { error: null, warnings: [`The error could not be measured. ${error.message}`] };
    }
    return this.final.error;
  }

  private addToTally(since: number): void {
    const { initial, drift, seconds } = this.tally;
    this.tally = { initial, drift: largerDrift(drift, this.drift), seconds: seconds + secondsSince(since) };
  }
}
