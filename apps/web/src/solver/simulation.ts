import { errorNorms, integrate, type ErrorNorms, type Field, type Step } from '@rail/integrator';
import { moments, type Moments } from '@rail/lomac';
import { InputError, prepareRun, readProblemFile, type PreparedRun, type RunSettings } from '@rail/model';
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import { attempt, type Fault } from '../fault.js';
import type { PackedAxis, PackedTucker } from '../packed.js';
import { baseName, type Attachments, type ProblemText } from '../problems/source.js';
import { perMode } from '../space.js';

/** How far each moment is from its initial value; for momentum, the largest of the components. */
export interface Drift {
  readonly mass: number;
  readonly momentum: number;
  readonly energy: number;
}

/** What is measured after every step. */
export interface Reading extends Pick<
  Step,
  'time' | 'steps' | 'rejectedSteps' | 'stepSize' | 'rank' | 'maxRank' | 'norm'
> {
  readonly mass: number;
  readonly drift: Drift;
}

/** The steps since the last report. */
export interface Progress {
  readonly readings: readonly Reading[];
  /** After the last of them. */
  readonly solution: PackedTucker;
  readonly warnings: readonly string[];
  /** Spent on set-up and stepping so far. */
  readonly seconds: number;
  /** What kept the next step from being taken. */
  readonly fault?: Fault;
}

export interface Setup {
  readonly settings: Omit<RunSettings, 'saveAt'>;
  readonly hasExact: boolean;
  /** The .npy files that the problem reads. */
  readonly files: readonly string[];
}

/** A report is due after this long, and at the end of each of these parts, so that compared runs keep the same times. */
const REPORT_MS = 40;
const PARTS = 250;

export function prepare(
  { name, text }: ProblemText,
  attachments: Attachments,
): PreparedRun & { setup: Setup } {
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
  const run = prepareRun(readProblemFile(text, { name, readFile }));
  const settings = { ...run.settings, saveAt: undefined };
  return { ...run, setup: { settings, hasExact: run.problem.exact !== undefined, files } };
}

function packedAxis({ from, to, n, points, weights, walls }: Axis): PackedAxis {
  // Legendre points crowd at the walls. Those of finite differences may be a little uneven, but not at the lower wall.
  const isEven = (points[1] - points[0]) * (n - 1) > 0.9 * (to - from);
  return {
    range: n > 1 ? [from, to] : [points[0], points[0]],
    points: points.slice(),
    weights: weights.slice(),
    kind: !walls ? 'fourier' : isEven ? 'local' : 'legendre',
  };
}

/** A run under way. The constructor sets it up, and throws on bad input. */
export class Simulation {
  readonly setup: Setup;
  private readonly steps: Iterator<Step>;
  private readonly exact?: Field;
  private readonly initial: Moments;
  private step: Step;
  private seconds: number;

  constructor(problem: ProblemText, attachments: Attachments) {
    const since = performance.now();
    const run = prepare(problem, attachments);
    this.setup = run.setup;
    this.exact = run.problem.exact;
    this.steps = integrate(run.problem, run.options);
    this.step = this.steps.next().value;
    this.initial = moments(this.step.solution, this.step.solution.axes);
    this.seconds = (performance.now() - since) / 1000;
  }

  axes(): Triple<PackedAxis> {
    return perMode((mode) => packedAxis(this.step.solution.axes[mode]));
  }

  start(): Progress {
    return this.report([this.reading()]);
  }

  /** Takes one step, or as many as go into one report. */
  advance(isSingle: boolean): Progress {
    const { start, end } = this.setup.settings;
    const part = (end - start) / PARTS;
    const until = Math.min(end, start + part * (Math.floor((this.step.time - start) / part) + 1));
    const since = performance.now();
    const readings: Reading[] = [];
    const { fault } = attempt(() => {
      do {
        this.step = this.steps.next().value;
        readings.push(this.reading());
      } while (
        !isSingle &&
        !this.step.isSaveTime &&
        this.step.time < until &&
        performance.now() - since < REPORT_MS
      );
    });
    this.seconds += (performance.now() - since) / 1000;
    return { ...this.report(readings), fault };
  }

  /** At the end these are the command line's norms. Before it, only L² is found, in low-rank form. */
  error(): ErrorNorms {
    const { solution, time } = this.step;
    const options = time < this.setup.settings.end ? { everyPoint: false } : {};
    return errorNorms(solution, this.exact as Field, time, options);
  }

  private reading(): Reading {
    const { time, steps, rejectedSteps, stepSize, rank, maxRank, norm, solution } = this.step;
    const [now, first] = [moments(solution, solution.axes), this.initial];
    const drift = {
      mass: Math.abs(now.mass - first.mass),
      momentum: Math.max(...perMode((mode) => Math.abs(now.momentum[mode] - first.momentum[mode]))),
      energy: Math.abs(now.energy - first.energy),
    };
    return { time, steps, rejectedSteps, stepSize, rank, maxRank, norm, mass: now.mass, drift };
  }

  private report(readings: Reading[]): Progress {
    const { solution, warnings } = this.step;
    return {
      readings,
      // Copies, since the originals are still in use and may be views of a larger buffer.
      solution: {
        rank: solution.rank,
        core: solution.core.data.slice(),
        factors: perMode((mode) => solution.factors[mode].data.slice()),
      },
      warnings,
      seconds: this.seconds,
    };
  }
}
