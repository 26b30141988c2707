import type { ErrorNorms, Step } from '@rail/integrator';
import { moments } from '@rail/lomac';
import { InputError, readProblemFile, type Model } from '@rail/model';
import type { Axis } from '@rail/spectral';
import {
  firmWarnings,
  Simulation,
  stagesOf,
  type Drift,
  type Settings,
  type Stage,
  type Summary,
} from '@rail/study';
import { attempt, type Fault } from '../fault.js';
import type { PackedAxis, PackedGrid, PackedTucker } from '../packed.js';
import { baseName, type Attachments, type ProblemText } from '../problems/source.js';
import { perMode } from '../space.js';

/** The figures of one field. */
export interface FieldReading extends Pick<Step, 'rank' | 'norm'> {
  readonly mass: number;
}

/** What is measured after every step. */
export interface Reading extends Pick<Step, 'time' | 'steps' | 'rejectedSteps' | 'stepSize' | 'maxRank'> {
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
  readonly solutions: readonly PackedTucker[];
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
  /** The .npy files that the problem reads. */
  readonly files: readonly string[];
}

/** A report is due after this long, and at the end of each of these parts, so that compared runs keep the same times. */
const REPORT_MS = 40;
const PARTS = 250;

/** The model of a problem's text, and the .npy files that it reads. */
export function readProblem(
  { name, text }: ProblemText,
  attachments: Attachments,
): { model: Model; files: string[] } {
  const files: string[] = [];
  const readFile = (path: string): Uint8Array => {
    const file = baseName(path);
    const bytes = attachments.get(file);
    if (!bytes) throw new InputError('the page cannot read your disk, so add the file with Open');
    if (files.includes(file))
      throw new InputError('the page knows no folders, so each file needs its own name');
    files.push(file);
    return bytes;
  };
  return { model: readProblemFile(text, { name, readFile }), files };
}

function packedAxis({
  from,
  to,
  n,
  points,
  weights,
  walls,
  breaks = [],
  geometry,
  bandwidth = n,
}: Axis): PackedAxis {
  // Differences reach three points at most. So does a Legendre axis only if its elements are as simple as theirs.
  const isLocal = bandwidth <= 3;
  return {
    range: n > 1 ? [from, to] : [points[0], points[0]],
    points: points.slice(),
    weights: weights.slice(),
    breaks,
    geometry,
    kind: !walls ? 'fourier' : isLocal ? 'local' : 'legendre',
  };
}

/** Steps a simulation, and reports on it in plain data for the page. The constructor throws on bad input. */
export class Reporter {
  private readonly simulation: Simulation;
  private readonly files: readonly string[];
  private readonly axisNames: PackedGrid['axisNames'];
  private readonly stages: Generator<Stage, void>;

  constructor(problem: ProblemText, attachments: Attachments) {
    const { model, files } = readProblem(problem, attachments);
    this.simulation = new Simulation(model);
    this.axisNames = perMode((mode) => this.simulation.axisNames[mode]);
    if (this.simulation.settings.format)
      throw new InputError('The page cannot show a tensor train; run it with the rail command.');
    this.files = files;
    this.stages = stagesOf(this.simulation);
  }

  start(): Started {
    const { settings, exact, step } = this.simulation;
    return {
      setup: { settings, hasExact: exact !== undefined, files: this.files },
      grids: Object.entries(step.fields).map(([field, { axes }]) => ({
        field,
        axisNames: this.axisNames,
        axes: perMode((mode) => packedAxis(axes[mode])),
      })),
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

  /** Only for a problem that has an exact solution. */
  error(): ErrorNorms {
    return this.simulation.error() as ErrorNorms;
  }

  private reading(): Reading {
    const { simulation } = this;
    const { drift, residual } = simulation;
    const step = simulation.step as Step;
    const { time, steps, rejectedSteps, stepSize, maxRank } = step;
    const others = Object.values(step.fields).slice(1);
    const fields = [
      { rank: step.rank, norm: step.norm, mass: simulation.moments.mass },
      ...others.map((field) => ({
        rank: field.rank,
        norm: field.l2Norm(),
        mass: moments(field, field.axes).mass,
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
      // Copies, since the originals are still in use and may be views of a larger buffer.
      solutions: Object.values(step.fields).map((solution) => ({
        rank: solution.rank,
        core: solution.core.data.slice(),
        factors: perMode((mode) => solution.factors[mode].data.slice()),
      })),
      warnings,
      isDone,
      seconds,
      fault,
    };
  }
}
