import { ComputationError, InputError } from '@rail/linalg';
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import { advance } from './advance.js';
import { rounded } from './errors.js';
import { reviewGrowth } from './growth.js';
import { savesUpTo } from './landing.js';
import type { SolveOptions } from './options.js';
import type { Problem } from './problem.js';
import { toState, type Progress } from './progress.js';
import type { Step } from './results.js';
import { reviewGrid, reviewStart, reviewTruncation } from './review.js';
import { Run } from './run.js';
import { detachedSolution, type Solution } from './solution.js';
import { Speeds } from './speeds.js';
import { stepChooser } from './step-rules.js';
import { normOf } from './term.js';

const REVIEW_GRID_EVERY = 16;
const REVIEW_TRUNCATION_EVERY = 64;

const isSaveTime = ({ settings }: Run, time: number): boolean =>
  settings.saveAt[savesUpTo(settings, time) - 1] === time;

/** The first warning on each topic stands. */
function withWarnings(progress: Progress, ...found: Readonly<Record<string, string>>[]): Progress {
  if (found.every((each) => Object.keys(each).length === 0)) return progress;
  return { ...progress, warnings: Object.assign({}, progress.warnings, ...found, progress.warnings) };
}

function reviewed(run: Run, progress: Progress, whole: TuckerParts): Progress {
  const { steps, time } = progress;
  const rank = whole.core.shape;
  run.rankCap.checkSolution(rank);
  const isResult = time === run.settings.end || (steps > 0 && isSaveTime(run, time));
  // Short runs are looked at more often: after 0, 1, 2, 4, … steps.
  const isDue = (every: number): boolean => (steps & (steps - 1)) === 0 || steps % every === 0;
  return withWarnings(
    { ...progress, maxRank: perMode((mode) => Math.max(progress.maxRank[mode], rank[mode])) },
    isResult || isDue(REVIEW_GRID_EVERY) ? reviewGrid(run, progress, whole, isResult) : {},
    isDue(REVIEW_TRUNCATION_EVERY) ? reviewTruncation(run, progress) : {},
  );
}

function asStep(run: Run, progress: Progress, whole: TuckerParts): Step {
  const { time, steps, rejectedSteps, size, maxRank, warnings } = progress;
  const { grid } = run.equation;
  let solution: Solution | undefined;
  return {
    time,
    steps,
    rejectedSteps,
    stepSize: size,
    rank: whole.core.shape,
    maxRank,
    norm: normOf(whole),
    isSaveTime: isSaveTime(run, time),
    warnings: Object.values(warnings),
    get solution() {
      return (solution ??= detachedSolution(grid.pointValues(whole), grid.axes));
    },
    get state() {
      return toState(progress);
    },
  };
}

function* stepsOf(run: Run, { signal, resume }: SolveOptions): Generator<Step, void> {
  const speeds = new Speeds(run.equation);
  const chooser = stepChooser(run, speeds);
  let progress = run.first;
  let whole = run.equation.whole(progress.solution, progress.time);
  try {
    if (!resume) progress = reviewed(run, withWarnings(progress, reviewStart(run, progress)), whole);
    yield asStep(run, progress, whole);
    while (progress.time < run.settings.end) {
      signal?.throwIfAborted();
      const before = progress;
      progress = advance(run, chooser, before);
      const growth = reviewGrowth(run, speeds, before, progress);
      whole = run.equation.whole(progress.solution, progress.time);
      progress = reviewed(run, withWarnings(progress, growth), whole);
      yield asStep(run, progress, whole);
    }
  } catch (error) {
    if (error instanceof ComputationError)
      error.message = `Stopped at t = ${rounded(progress.time)}. ${error.message}`;
    throw error;
  }
}

/**
 * The run, step by step. It yields the start first, and computes a step only when asked for it, so leaving
 * the loop cancels it. Throws an InputError on bad input, and a ComputationError if the run fails.
 */
export function integrate(problem: Problem, options: SolveOptions): Generator<Step, void> {
  const run = new Run(problem, options);
  const { start, end } = run.settings;
  const { time } = run.first;
  if (time < start || time > end)
    throw new InputError(
      `The run to resume is at t = ${time}; give a start before that and an end after it.`,
    );
  return stepsOf(run, options);
}
