import type { ErrorNorms, Field, ImplicitTerms, RunState, TrainField } from '@rail/integrator';
import { axisNamesOf } from '@rail/io';
import { InputError } from '@rail/linalg';
import { isTrainRun, type AnyRun, type Model, type Overrides } from '@rail/model';
import { explanationOf, type Tuning } from '@rail/model/internal';
import type { OutputState, Profile } from '../outputs/tracker.js';
import { isOnTrain, type AnyStep } from '../solution/any-solution.js';
import { errorOf } from '../solution/distance.js';
import type { Moments } from '../solution/moments.js';
import { attemptUntil, type Attempt, type Verdict } from './attempt.js';
import { Course, type Tally } from './course.js';
import { driftOf, type Drift } from './drift.js';
import { isForeseen } from './errors.js';
import type { Extent } from './extent.js';
import { fieldSummaries } from './field-summaries.js';
import { seamWarnings } from './seam-warnings.js';
import { gridOf, ruleOf, type Settings } from './settings.js';
import { SUMMARY_VERSION, type Summary } from './summary.js';
import { samplingWarnings, warningsExcept } from './warnings.js';

/** All that a simulation needs to go on with the same bits. Apart from the integrator's tensors, it is JSON. */
export interface SimulationState {
  readonly integrator: RunState;
  readonly tally: Tally;
  readonly outputs?: OutputState;
  /** When the stop condition first holds, once that is known. */
  readonly stopTime?: number;
  /** What the check has found, and needs. Treat it as opaque. */
  readonly check?: object;
}

export interface SimulationOptions {
  /** Whether to compare with the problem's exact solution, if it has one. Default: true. */
  readonly exact?: boolean;
  /** The `state` of a simulation of the same model. */
  readonly resume?: SimulationState;
  /** @internal */
  readonly tuning?: Tuning;
}

interface CheckState {
  readonly attempt: Attempt;
  readonly extent: Extent;
}

/**
 * A run that takes a step when it is asked to. The constructor sets it up, and throws an InputError on bad input.
 * `runToEnd` also checks it, and chooses any n that is left to rail.
 */
export class Simulation {
  readonly model: Model;
  /** The names of the outputs that are profiles. */
  readonly profileNames: readonly string[];
  /** @internal */
  readonly overrides: Overrides;
  /** @internal */
  attempt: Attempt;
  private readonly measuresError: boolean;
  private course: Course;
  private final?: { errors: (ErrorNorms | null)[]; warnings: string[] };

  constructor(model: Model, overrides: Overrides = {}, options: SimulationOptions = {}) {
    // A pattern among the parameters would put the internal `tuning` into the published types, which lack it.
    const { exact = true, resume, tuning = {} } = options;
    const saved = resume?.check as CheckState | undefined;
    this.model = model;
    this.overrides = overrides;
    this.measuresError = exact;
    this.course = new Course(
      model,
      overrides,
      saved?.attempt.tuning ?? tuning,
      resume && { ...resume, extent: saved?.extent },
    );
    const { end } = this.settings;
    this.attempt = saved
      ? attemptUntil(end, saved.attempt)
      : { tuning: { ...tuning, ...gridOf(this.settings) }, index: 0, end, checkSeconds: 0 };
    this.profileNames = this.run.outputs.filter(({ axes }) => axes.length > 0).map(({ name }) => name);
  }

  /** As they were asked for, with the grid that is in use. */
  get settings(): Settings {
    return this.course.settings;
  }

  /** The name of each axis of a field, in the file's order. A problem on fewer than three gets names for those that it omits. */
  get axisNames(): readonly string[] {
    const { run } = this;
    return isTrainRun(run) ? run.problem.axisNames : axisNamesOf(run);
  }

  /** Undefined if the problem has none, or the options turn it off. */
  get exact(): Field | TrainField | undefined {
    return this.measuresError ? this.run.problem.exact : undefined;
  }

  /** Which terms the steps take implicitly. Null for a steady state. */
  get implicit(): ImplicitTerms | null {
    return this.settings.steady ? null : (this.run.options.implicit ?? null);
  }

  /** @internal */
  get run(): AnyRun {
    return this.course.run;
  }

  /** @internal */
  get extent(): Extent {
    return this.course.extent;
  }

  /** The start, or the last step that succeeded. */
  get step(): AnyStep {
    return this.course.stepper.step;
  }

  /** Of the current step. */
  get moments(): Moments {
    return this.course.moments;
  }

  /** Of the current step. The summary has the largest so far. */
  get drift(): Drift {
    return driftOf(this.moments, this.course.tally.initial);
  }

  /** Whether the run has reached its end or its steady state, or the time at which its stop condition first holds. */
  get isDone(): boolean {
    return this.course.stepper.isDone;
  }

  /** The relative residual of a steady state. Null for a run through time. */
  get residual(): number | null {
    return this.course.stepper.residual;
  }

  /** How much of the time has passed, from 0 to 1. For a steady state, it is how many digits of rtol the residual has. */
  get fraction(): number {
    const { residual, settings } = this;
    if (this.isDone) return 1;
    if (residual === null) return (this.step.time - settings.start) / (settings.end - settings.start);
    return Math.min(0.99, Math.max(0, Math.log(residual) / Math.log(ruleOf(settings)[1]) || 0));
  }

  /** Spent on set-up and steps so far. */
  get seconds(): number {
    return this.course.tally.seconds;
  }

  get warnings(): readonly string[] {
    const { verdict } = this;
    const own = warningsExcept(this.step, (topic) => verdict?.replaces.includes(topic) ?? false);
    const seams = seamWarnings(this.run, this.isDone ? this.step : undefined);
    const sampled = this.isDone ? samplingWarnings(this.samplingErrors()) : [];
    return [...seams, ...own, ...sampled, ...(verdict?.warnings ?? []), ...(this.final?.warnings ?? [])];
  }

  /** The names of the outputs that are numbers, in the order of the file. */
  get outputNames(): readonly string[] {
    return this.course.tracker.names;
  }

  get state(): SimulationState {
    const { stepper, tally, tracker, extent } = this.course;
    const check: CheckState = { attempt: this.attempt, extent };
    return {
      integrator: stepper.step.state,
      tally,
      outputs: tracker.state,
      stopTime: stepper.stopTime,
      check,
    };
  }

  /** Takes one step. Throws a ComputationError if that fails, and then keeps the step before. */
  advance(): void {
    if (this.isDone) throw new InputError('This run has ended; look at isDone before each step.');
    this.course.advance();
  }

  /**
   * Goes back to the start, with other settings. If their set-up throws, nothing has changed.
   * @internal
   */
  restart(tuning: Tuning, known: Pick<Attempt, 'previous' | 'verdict'>): void {
    const { index, end, checkSeconds, isGridPinned } = this.attempt;
    const { seconds } = this;
    this.course = new Course(this.model, this.overrides, tuning);
    this.attempt = {
      tuning: { ...tuning, ...gridOf(this.settings) },
      index: index + 1,
      end,
      checkSeconds: checkSeconds + seconds,
      isGridPinned,
      ...known,
    };
    this.final = undefined;
  }

  /** @internal */
  conclude(verdict: Verdict): void {
    this.attempt = { ...this.attempt, verdict };
  }

  /** @internal */
  addCheckSeconds(seconds: number): void {
    this.attempt = { ...this.attempt, checkSeconds: this.attempt.checkSeconds + seconds };
  }

  /** The outputs that are numbers, at the current step. */
  outputs(): Record<string, number | null> {
    return this.course.tracker.values();
  }

  /**
   * The relative standard error of each output that was last found from random points.
   * @internal
   */
  samplingErrors(): Map<string, number> {
    return this.course.tracker.samplingErrors();
  }

  /** The outputs that depend on one or two axes, at the current step. */
  profiles(): Profile[] {
    return this.course.tracker.profiles();
  }

  /**
   * The error against the exact solution at the current step, or null if there is none. Before the end only
   * its L² norm is found, which needs no pass over the grid.
   */
  error(): ErrorNorms | null {
    if (this.exact === undefined) return null;
    const { solution, time } = this.step;
    return errorOf(solution, this.exact, time, this.isDone ? {} : { everyPoint: false });
  }

  /** `failure` says why the run failed, if it did. */
  summary(failure?: string): Summary {
    const { settings, tally, stepper } = this.course;
    const { time, steps, rejectedSteps, rank, maxRank, norm } = this.step;
    const error = this.finalError();
    const { data } = explanationOf(this.run);
    return {
      version: SUMMARY_VERSION,
      ...(failure === undefined
        ? { status: this.isDone ? 'done' : 'interrupted' }
        : { status: 'failed', message: failure }),
      problem: this.model.name,
      scheme: settings.scheme,
      method: settings.method,
      implicit: this.implicit,
      ...this.trainAxes(),
      n: settings.n,
      time,
      stopped: this.run.stop ? stepper.hasStopped : null,
      steps,
      rejectedSteps,
      implicitSteps: this.step.implicitSteps,
      residual: this.residual,
      rank,
      maxRank,
      norm,
      ...this.moments,
      drift: tally.drift,
      error,
      ...(this.run.fieldNames.length > 1 && { fields: fieldSummaries(this.step, this.final?.errors) }),
      estimatedError: this.verdict?.estimatedError ?? null,
      tightened: tightenedOf(this.attempt.tuning),
      outputs: this.outputs(),
      outputErrors: this.verdict?.outputErrors ?? null,
      profiles: this.profileNames,
      seconds: tally.seconds,
      checkSeconds: this.attempt.checkSeconds,
      ...(data && { data }),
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
      this.final ??= { errors: [this.error(), ...this.coupledErrors()], warnings: [] };
    } catch (error) {
      if (!isForeseen(error)) throw error;
      this.final = { errors: [null], warnings: [`The error could not be measured. ${error.message}`] };
    }
    return this.final.errors[0];
  }

  private trainAxes(): Pick<Summary, 'axes' | 'order'> {
    const { solution } = this.step;
    if (!isOnTrain(solution)) return {};
    return { axes: solution.axisNames, order: solution.order.map((axis) => solution.axisNames[axis]) };
  }

  private coupledErrors(): (ErrorNorms | null)[] {
    const { fields, time } = this.step;
    return (this.run.problem.coupled ?? []).map(({ name = 'u', exact }) =>
      this.measuresError && exact !== undefined ? errorOf(fields[name], exact, time) : null,
    );
  }

  private get verdict(): Verdict | undefined {
    return this.isDone ? this.attempt.verdict : undefined;
  }
}

function tightenedOf({ step, tolerance }: Tuning): Summary['tightened'] {
  return step && 'rtol' in step ? { rtol: step.rtol, ...(tolerance && { tolerance }) } : null;
}
