import {
  errorNorms,
  integrate,
  type ErrorNorms,
  type Field,
  type RunState,
  type Step,
} from '@rail/integrator';
import { moments, type Moments } from '@rail/lomac';
import { prepareRun, type Overrides } from '@rail/model';
import { kindOf, messageOf } from '../errors.js';
import { modelOf, type ProblemSource } from './problem-source.js';
import { shownSettings, type Settings } from './settings.js';

/** One run to be made, as plain data. */
export interface Job {
  readonly source: ProblemSource;
  readonly overrides: Overrides;
  /** Whether to compare with the exact solution, if there is one. */
  readonly measuresError: boolean;
}

/** What a run has added up so far. */
export interface Tally {
  readonly initial: Moments;
  /** The largest absolute change from the start, over all steps and components. */
  readonly drift: { readonly mass: number; readonly momentum: number; readonly energy: number };
  /** Set-up and stepping. */
  readonly seconds: number;
}

/** A step, with what the command measures of it. */
export interface Reading {
  readonly step: Step;
  readonly moments: Moments;
  readonly tally: Tally;
}

function readingOf(step: Step, before: Tally | undefined, since: number): Reading {
  const now = moments(step.solution, step.solution.axes);
  const { initial = now, drift = { mass: 0, momentum: 0, energy: 0 }, seconds = 0 } = before ?? {};
  const momentum = now.momentum.map((value, mode) => Math.abs(value - initial.momentum[mode]));
  return {
    step,
    moments: now,
    tally: {
      initial,
      drift: {
        mass: Math.max(drift.mass, Math.abs(now.mass - initial.mass)),
        momentum: Math.max(drift.momentum, ...momentum),
        energy: Math.max(drift.energy, Math.abs(now.energy - initial.energy)),
      },
      seconds: seconds + (performance.now() - since) / 1000,
    },
  };
}

/** A run under way. The constructor sets it up, and so finds most bad input. */
export class Simulation {
  readonly settings: Settings;
  /** Missing where there is none, or the job does not want it. */
  readonly exact?: Field;
  /** The last step that succeeded. */
  current: Reading;
  private readonly steps: Iterator<Step>;
  private measured?: { error: ErrorNorms | null; warnings: string[] };

  constructor(
    readonly job: Job,
    resume?: { state: RunState; tally: Tally },
  ) {
    const model = modelOf(job.source);
    const since = performance.now();
    const { problem, options, settings } = prepareRun(model, job.overrides);
    this.settings = shownSettings(settings);
    this.exact = job.measuresError ? problem.exact : undefined;
    this.steps = integrate(problem, { ...options, resume: resume?.state });
    this.current = readingOf(this.steps.next().value, resume?.tally, since);
  }

  get isDone(): boolean {
    return this.current.step.time >= this.settings.end;
  }

  /** How much of the time has passed, from 0 to 1. */
  get fraction(): number {
    const { start, end } = this.settings;
    return this.isDone ? 1 : (this.current.step.time - start) / (end - start);
  }

  get warnings(): readonly string[] {
    return [...this.current.step.warnings, ...(this.measured?.warnings ?? [])];
  }

  advance(): void {
    const since = performance.now();
    this.current = readingOf(this.steps.next().value, this.current.tally, since);
  }

  /** Null before the end. An exact solution that cannot be evaluated costs a warning, and not the run. */
  finalError(): ErrorNorms | null {
    if (!this.isDone || this.exact === undefined) return null;
    const { solution, time } = this.current.step;
    try {
      this.measured ??= { error: errorNorms(solution, this.exact, time), warnings: [] };
    } catch (error) {
      if (!kindOf(error)) throw error;
      this.measured = { error: null, warnings: [`The error could not be measured. ${messageOf(error)}`] };
    }
    return this.measured.error;
  }
}
