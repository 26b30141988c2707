import type { CheckedTableau, RungeKuttaScheme } from '@rail/imex';
import { denseOutput } from '@rail/imex/internal';
import type { StageSolver, Summand } from '../seams/format.js';
import type { Outcome } from './outcome.js';

/** The largest weight that stage k's slope is used with. */
function largestWeight({ a, b, embedded }: CheckedTableau, k: number): number {
  let largest = Math.max(Math.abs(b[k]), Math.abs(embedded?.[k] ?? 0));
  for (const row of a) largest = Math.max(largest, Math.abs(row[k]));
  return largest;
}

const endsOnLastStage = ({ a, b }: CheckedTableau): boolean =>
  b.every((weight, k) => weight === a[a.length - 1][k]);

const errorWeights = ({ b, embedded }: CheckedTableau): number[] | undefined =>
  embedded?.map((weight, k) => b[k] - weight);

/** scale·weights[k]·vectors[k] for each vector that is there and has a weight. */
function weighted<Vector>(
  scale: number,
  weights: readonly number[],
  vectors: readonly Vector[],
): Summand<Vector>[] {
  const summands: Summand<Vector>[] = [];
  vectors.forEach((vector, k) => weights[k] && summands.push([scale * weights[k], vector]));
  return summands;
}

/** One step of any IMEX Runge-Kutta scheme. */
export function rungeKuttaStep<State, Vector>(
  solver: StageSolver<State, Vector>,
  scheme: RungeKuttaScheme,
  time: number,
  size: number,
): Outcome<State> {
  const { implicit, explicit } = scheme;
  const { start } = solver;
  const count = implicit.b.length;
  const isStifflyAccurate = endsOnLastStage(implicit) && endsOnLastStage(explicit);
  const stages: Vector[] = [];
  const implicitSlopes: Vector[] = [];
  const explicitSlopes: Vector[] = [];
  const increment = (ofImplicit: readonly number[], ofExplicit: readonly number[]): Summand<Vector>[] => [
    ...weighted(size, ofImplicit, implicitSlopes),
    ...weighted(size, ofExplicit, explicitSlopes),
  ];

  let stage = start;
  for (let k = 0; k < count; k++) {
    const summands = increment(implicit.a[k], explicit.a[k]);
    const known = summands.length ? solver.sum([[1, start.vector], ...summands]) : start.vector;
    const gamma = size * implicit.a[k][k];
    const stageTime = time + size * implicit.c[k];
    const slopeWeight = largestWeight(implicit, k);
    const isLast = isStifflyAccurate && k === count - 1;
    if (gamma > 0) {
      const solved = solver.solve({ known, gamma, time: stageTime, slopeWeight, isLast });
      stage = solved;
      implicitSlopes[k] = solved.implicitSlope;
    } else {
      stage = summands.length ? solver.truncate(known, isLast) : start;
      if (slopeWeight > 0) implicitSlopes[k] = solver.implicitSlope(stage, stageTime, slopeWeight);
    }
    stages[k] = stage.vector;
    const explicitWeight = largestWeight(explicit, k);
    if (explicitWeight > 0)
      explicitSlopes[k] = solver.explicitSlope(stage, time + size * explicit.c[k], explicitWeight);
  }
  const end = isStifflyAccurate
    ? stage
    : solver.truncate(solver.sum([[1, start.vector], ...increment(implicit.b, explicit.b)]), true);

  const [ofImplicit, ofExplicit] = [errorWeights(implicit), errorWeights(explicit)];
  return {
    ...solver.report,
    solution: end.solution,
    error: ofImplicit && ofExplicit && solver.norm(solver.sum(increment(ofImplicit, ofExplicit))),
    interpolate(fraction) {
      const weights = denseOutput(scheme)(fraction);
      return solver.stateOf(
        solver.sum([
          [weights.start, start.vector],
          [weights.end, end.vector],
          ...weighted(1, weights.stages, stages),
          ...weighted(size, weights.explicitSlopes, explicitSlopes),
        ]),
      );
    },
  };
}
