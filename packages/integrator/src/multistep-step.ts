import { sbdfWeights } from '@rail/imex';
import type { TuckerParts } from '@rail/tensor/internal';
import type { Summand } from './cores.js';
import type { Outcome, StepWork } from './step-work.js';

/** A solution before the current one, and the size of the step that left it. */
export interface Past {
  readonly solution: TuckerParts;
  readonly size: number;
}

/** SBDF3 loses its stability where steps keep growing much faster than this. */
const LARGEST_GROWTH = 1.4;

/** Whether the past is long enough, and even enough, for a step of this size and order. */
export function isUsable(past: readonly Past[], order: number, size: number): boolean {
  return (
    past.length === order - 1 &&
    past.every((each, j) => (j ? past[j - 1].size : size) <= LARGEST_GROWTH * each.size)
  );
}

/** One SBDF step. `past` has the newest first. */
export function multistepStep(work: StepWork, past: readonly Past[], time: number, size: number): Outcome {
  const ages = [size];
  for (const each of past) ages.push(ages[ages.length - 1] + each.size);
  const weights = sbdfWeights(ages);
  const stages = [work.start, ...past.map((each) => work.adopt(each.solution))];
  const summands = stages.flatMap((stage, j): Summand[] => [
    [weights.solutions[j], stage.core],
    [
      weights.explicit[j],
      work.explicitSlope(stage, time - (ages[j] - size), Math.abs(weights.explicit[j]) / size),
    ],
  ]);
  return work.outcome(
    work.solve(work.sum(summands), weights.implicit, time + size, weights.implicit / size, true),
  );
}
