import type { SteadyStep, Step } from '../results.js';
import type { TrainSolution } from './space/train-solution.js';

/** A `Step` of a problem on a train. */
export interface TrainStep extends Omit<
  Step,
  'solution' | 'fields' | 'rank' | 'maxRank' | 'solutionAt' | 'fieldsAt'
> {
  readonly solution: TrainSolution;
  readonly fields: Readonly<Record<string, TrainSolution>>;
  /** The rank of each bond of the solution, in the order of its cores. */
  readonly rank: readonly number[];
  /** The highest rank of each bond so far, in any field. */
  readonly maxRank: readonly number[];
  solutionAt(time: number): TrainSolution;
  fieldsAt(time: number): Readonly<Record<string, TrainSolution>>;
}

/** A `SteadyStep` of a problem on a train. */
export interface TrainSteadyStep extends TrainStep, Pick<SteadyStep, 'residual' | 'isSteady'> {}

/** The last step of a run on a train, and the solutions at the save times. */
export interface TrainResult extends TrainStep {
  readonly saved: readonly { readonly time: number; readonly solution: TrainSolution }[];
}
