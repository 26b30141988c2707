import { reviewStart, reviewStep, withWalls, type Checked } from './checks/review.js';
import type { Fields } from './operator/equation-system.js';
import type { SolveOptions } from './problem/options.js';
import type { Problem } from './problem/problem.js';
import type { Step } from './results.js';
import { setUp } from './set-up.js';
import { showStep } from './show-step.js';
import type { Outcome } from './time/outcome.js';
import { timeLoop, type Reviewed, type Reviewer } from './time/time-loop.js';
import { integrateTrain } from './train/integrate-train.js';
import { isTrainProblem, type TrainOptions, type TrainProblem } from './train/problem/train-problem.js';
import type { TrainStep } from './train/results.js';

/**
 * The run, step by step. It yields the start first, and computes a step only when asked for it, so leaving
 * the loop cancels it. Throws an InputError on bad input, and a ComputationError if the run fails.
 */
export function integrate(problem: TrainProblem, options: TrainOptions): Generator<TrainStep, void>;
/** The same for a problem on up to three axes, in Tucker form. */
export function integrate(problem: Problem, options: SolveOptions): Generator<Step, void>;
export function integrate(
  problem: Problem | TrainProblem,
  options: SolveOptions,
): Generator<Step | TrainStep, void> {
  if (isTrainProblem(problem)) return integrateTrain(problem, options);
  const { run, first } = setUp(problem, options);
  const shown = (checked: Checked, outcome?: Outcome<Fields>): Reviewed<Fields, Step> => ({
    progress: checked.progress,
    shown: showStep(run, checked, outcome),
  });
  const reviewer: Reviewer<Fields, Step> = {
    // The step that a run resumes from has been reviewed already.
    start: () => shown(options.resume ? withWalls(run, first) : reviewStart(run, first)),
    step: (before, step) => shown(reviewStep(run, before, step), step.outcome),
  };
  return timeLoop(run, reviewer, options.signal);
}
