import { InputError } from '@rail/linalg';
import type { TrainField } from '../problem/train-problem.js';
import type { TrainSolution } from './train-solution.js';

/** The L² distance of a solution on a train from a field at a time. */
export function trainError(solution: TrainSolution, exact: TrainField, time: number): number {
  throw new InputError(`Trains cannot be compared yet: ${solution.axisNames}, ${typeof exact}, ${time}.`);
}
