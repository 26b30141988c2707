import { sbdfWeights } from '@rail/imex';
import type { StageSolver, Summand } from '../seams/format.js';
import type { DataClock } from './landing.js';
import type { Outcome } from './outcome.js';
import type { Past } from './progress.js';

/** SBDF3 loses its stability where steps keep growing much faster than this. */
const LARGEST_GROWTH = 1.4;

/** Whether the past is long enough, and even enough, for a step of this size and order. */
export function isUsable<State>(past: readonly Past<State>[], order: number, size: number): boolean {
  return (
    past.length === order - 1 &&
    past.every((each, j) => (j ? past[j - 1].size : size) <= LARGEST_GROWTH * each.size)
  );
}

/** The Lagrange polynomial of node j, at x. */
function lagrange(nodes: readonly number[], j: number, x: number): number {
  return nodes.reduce(
    (product, node, k) => (k === j ? product : (product * (x - node)) / (nodes[j] - node)),
    1,
  );
}

/** One SBDF step. `past` has the newest first. */
export function multistepStep<State, Vector>(
  solver: StageSolver<State, Vector>,
  past: readonly Past<State>[],
  time: number,
  size: number,
  clock: DataClock,
): Outcome<State> {
  // An age is how long before the step's end a solution lies.
  const ages = [size];
  for (const each of past) ages.push(ages[ages.length - 1] + each.size);
  const weights = sbdfWeights(ages);
  const stages = [solver.start, ...past.map((each) => solver.include(each.solution))];
  const summands = stages.flatMap((stage, j): Summand<Vector>[] => {
    const slope = solver.explicitSlope(
      stage,
      clock(time - (ages[j] - size)),
      Math.abs(weights.explicit[j]) / size,
    );
    return [
      [weights.solutions[j], stage.vector],
      [weights.explicit[j], slope],
    ];
  });
  const gamma = weights.implicit;
  const end = solver.solve({
    known: solver.sum(summands),
    gamma,
    time: clock(time + size),
    slopeWeight: gamma / size,
    isLast: true,
  });
  return {
    ...solver.report,
    solution: end.solution,
    interpolate: (fraction) =>
      solver.stateOf(
        solver.sum(
          [end, ...stages].map(({ vector }, j) => [lagrange([0, ...ages], j, (1 - fraction) * size), vector]),
        ),
      ),
  };
}
