import type { ErrorNorms, Step } from '@rail/integrator';
import {
  conservedMoments,
  firmWarnings,
  momentsOf,
  Simulation,
  stagesOf,
  type AnySolution,
  type Drift,
  type Profile,
  type Settings,
  type Stage,
  type Summary,
} from '@rail/study';
import { attempt, type Fault } from '../fault.js';
import type { PackedGrid, PackedSolution } from '../packed.js';
import type { Attachments, ProblemText } from '../problems/source.js';
import { packedGrids, packedSolution } from './pack.js';
import { readProblem } from './read-problem.js';

/** The figures of one field. */
export interface FieldReading {
  /** For each axis, or for each bond of a train. */
  readonly rank: readonly number[];
  readonly norm: number;
  readonly mass: number;
}

/** What is measured after every step. */
export interface Reading extends Pick<Step, 'time' | 'steps' | 'rejectedSteps' | 'stepSize'> {
  readonly maxRank: readonly number[];
  readonly fields: readonly FieldReading[];
  /** Of the first field. */
  readonly drift: Drift;
  /** Null, unless a steady state is sought. */
  readonly residual: number | null;
  /** The outputs that are numbers. Only the last step of a report has them, since only it can be shown. */
  readonly outputs?: Readonly<Record<string, number | null>>;
}

/** The steps since the last report. */
export interface Progress {
  readonly readings: readonly Reading[];
  /** Each field after the last of them. */
  readonly solutions: readonly PackedSolution[];
  /** The moments whose drift is an error of the solver. */
  readonly conserved: readonly (keyof Drift)[];
  readonly warnings: readonly string[];
  /** Whether the run has reached its end, or its stop condition holds. */
  readonly isDone: boolean;
  /** Spent on set-up and stepping so far. */
  readonly seconds: number;
  /** What kept the next step from being taken. */
  readonly fault?: Fault;
  /** Set if the run has gone back to its start after a failed step. The rest is then of no use. */
  readonly hasRestarted?: boolean;
}

/** What the check has found. */
export type Verdict = Pick<Summary, 'estimatedError' | 'outputErrors' | 'warnings'>;

/** A run at its start. */
export interface Started {
  readonly setup: Setup;
  readonly grids: readonly PackedGrid[];
  readonly progress: Progress;
}

export interface Setup {
  readonly settings: Settings;
  readonly hasExact: boolean;
  /** The data files that the problem reads. */
  readonly files: readonly string[];
}

/** A report is due after this long, and at the end of each of these parts, so that compared runs keep the same times. */
const REPORT_MS = 40;
const PARTS = 250;

/** Steps a simulation, and reports on it in plain data for the page. The constructor throws on bad input. */
export class Reporter {
  private readonly simulation: Simulation;
  private readonly files: readonly string[];
  private readonly stages: Generator<Stage, void>;

  constructor(problem: ProblemText, attachments: Attachments) {
    const { model, files } = readProblem(problem, attachments);
    this.simulation = new Simulation(model);
    this.files = files;
    this.stages = stagesOf(this.simulation);
  }

  start(): Started {
    const { settings, exact } = this.simulation;
    return {
      setup: { settings, hasExact: exact !== undefined, files: this.files },
      grids: packedGrids(this.simulation),
      progress: this.report([this.reading()]),
    };
  }

  /** Takes one step, or as many as go into one report. */
  advance(isSingle: boolean): Progress {
    const { simulation } = this;
    const { start, end } = simulation.settings;
    const part = (end - start) / PARTS;
    const until = start + part * (Math.floor((simulation.step.time - start) / part) + 1);
    const since = performance.now();
    const isReportDue = (): boolean =>
      simulation.isDone ||
      simulation.step.isSaveTime ||
      simulation.step.time >= until ||
      performance.now() - since >= REPORT_MS;
    const readings: Reading[] = [];
    let hasRestarted = false;
    const { fault } = attempt(() => {
      do {
        hasRestarted = this.stages.next().value === 'restart';
        readings.push(this.reading());
      } while (!isSingle && !hasRestarted && !isReportDue());
    });
    return { ...this.report(readings, fault), hasRestarted };
  }

  /** Checks a run that has ended. Undefined means that it has gone back to its start, with better settings. */
  review(): Verdict | undefined {
    for (let next = this.stages.next(); !next.done; next = this.stages.next())
      if (next.value === 'restart') return undefined;
    const { estimatedError, outputErrors, warnings } = this.simulation.summary();
    return { estimatedError, outputErrors, warnings };
  }

  profiles(): Profile[] {
    return this.simulation.profiles();
  }

  /** Only for a problem that has an exact solution. */
  error(): ErrorNorms {
    return this.simulation.error() as ErrorNorms;
  }

  private conserved(): (keyof Drift)[] {
    const kinetic = conservedMoments(this.simulation);
    return kinetic.length > 0 || this.simulation.settings.conserve === 'mass' ? ['mass', ...kinetic] : [];
  }

  private reading(): Reading {
    const { simulation } = this;
    const { step, drift, residual } = simulation;
    const { time, steps, rejectedSteps, stepSize, maxRank } = step;
    const others = Object.values<AnySolution>(step.fields).slice(1);
    const fields = [
      { rank: step.rank, norm: step.norm, mass: simulation.moments.mass },
      ...others.map((field) => ({
        rank: field.rank,
        norm: field.l2Norm(),
        mass: momentsOf(field).mass,
      })),
    ];
    return { time, steps, rejectedSteps, stepSize, maxRank, fields, drift, residual };
  }

  private report(readings: readonly Reading[], fault?: Fault): Progress {
    const { simulation } = this;
    const { step, seconds, isDone } = simulation;
    const warnings = fault ? simulation.warnings : firmWarnings(simulation);
    const last = readings.length - 1;
    return {
      readings: readings.map((reading, i) =>
        i === last ? { ...reading, outputs: this.simulation.outputs() } : reading,
      ),
      solutions: Object.values<AnySolution>(step.fields).map(packedSolution),
      conserved: this.conserved(),
      warnings,
      isDone,
      seconds,
      fault,
    };
  }
}
