import { InputError } from '@rail/linalg';
import type { TrainOptions, TrainProblem, TrainSteadyOptions } from './problem/train-problem.js';
import type { TrainSteadyStep, TrainStep } from './results.js';

export function integrateTrain(problem: TrainProblem, options: TrainOptions): Generator<TrainStep, void> {
  throw new InputError(`Trains cannot be integrated yet: ${problem.axisNames} to ${options.end}.`);
}

export function iterateTrainSteady(
  problem: TrainProblem,
  options: TrainSteadyOptions,
): Generator<TrainSteadyStep, void> {
  throw new InputError(`Trains cannot be integrated yet: ${problem.axisNames} at ${options.time}.`);
}
