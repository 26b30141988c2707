import { integrate } from './integrate.js';
import type { SolveOptions } from './problem/options.js';
import type { Problem } from './problem/problem.js';
import type { Result, Step } from './results.js';
import { isTrainProblem, type TrainOptions, type TrainProblem } from './train/problem/train-problem.js';
import type { TrainResult, TrainStep } from './train/results.js';

function lastOf<Shown extends Step | TrainStep>(
  steps: Iterable<Shown>,
): Shown & { saved: { time: number; solution: Shown['solution'] }[] } {
  const saved = [];
  let last: Shown | undefined;
  for (last of steps) if (last.isSaveTime) saved.push({ time: last.time, solution: last.solution });
  return { ...(last as Shown), saved };
}

/** Runs a problem to its end. Read the result's `warnings`. Throws as `integrate` does. */
export function solve(problem: TrainProblem, options: TrainOptions): TrainResult;
/** The same for a problem on up to three axes, in Tucker form. */
export function solve(problem: Problem, options: SolveOptions): Result;
export function solve(problem: Problem | TrainProblem, options: SolveOptions): Result | TrainResult {
  return isTrainProblem(problem) ? lastOf(integrate(problem, options)) : lastOf(integrate(problem, options));
}
