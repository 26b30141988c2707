import type { CheckedTableau, RungeKuttaScheme } from '@rail/imex';
import { euclideanNorm } from '@rail/linalg/internal';
import type { Block } from '@rail/tensor/internal';
import type { Summand } from './cores.js';
import type { Outcome, StepWork } from './step-work.js';

/** The largest weight that stage k's slope is used with. */
function reachOf({ a, b, embedded }: CheckedTableau, k: number): number {
  let reach = Math.max(Math.abs(b[k]), Math.abs(embedded?.[k] ?? 0));
  for (const row of a) reach = Math.max(reach, Math.abs(row[k]));
  return reach;
}

const endsOnLastStage = ({ a, b }: CheckedTableau): boolean =>
  b.every((weight, k) => weight === a[a.length - 1][k]);

/** One step of any IMEX Runge-Kutta scheme. */
export function rungeKuttaStep(
  work: StepWork,
  { implicit, explicit }: RungeKuttaScheme,
  time: number,
  size: number,
): Outcome {
  const stages = implicit.b.length;
  const isStifflyAccurate = endsOnLastStage(implicit) && endsOnLastStage(explicit);
  const implicitSlopes: Block[] = [];
  const explicitSlopes: Block[] = [];
  const increment = (ofImplicit: readonly number[], ofExplicit: readonly number[]): Summand[] => {
    const summands: Summand[] = [];
    implicitSlopes.forEach((slope, k) => ofImplicit[k] && summands.push([size * ofImplicit[k], slope]));
    explicitSlopes.forEach((slope, k) => ofExplicit[k] && summands.push([size * ofExplicit[k], slope]));
    return summands;
  };

  let stage = work.start;
  for (let k = 0; k < stages; k++) {
    const summands = increment(implicit.a[k], explicit.a[k]);
    const known = summands.length ? work.sum([[1, work.start.core], ...summands]) : work.start.core;
    const gamma = size * implicit.a[k][k];
    const stageTime = time + size * implicit.c[k];
    const [implicitReach, explicitReach] = [reachOf(implicit, k), reachOf(explicit, k)];
    const isLast = isStifflyAccurate && k === stages - 1;
    if (gamma > 0) {
      const solved = work.solve(known, gamma, stageTime, implicitReach, isLast);
      [stage, implicitSlopes[k]] = [solved, solved.implicitSlope];
    } else {
      stage = summands.length ? work.settle(known, isLast) : work.start;
      if (implicitReach > 0) implicitSlopes[k] = work.implicitSlope(stage, stageTime, implicitReach);
    }
    if (explicitReach > 0)
      explicitSlopes[k] = work.explicitSlope(stage, time + size * explicit.c[k], explicitReach);
  }
  if (!isStifflyAccurate)
    stage = work.settle(work.sum([[1, work.start.core], ...increment(implicit.b, explicit.b)]), true);

  const [ofImplicit, ofExplicit] = [implicit, explicit].map(({ b, embedded }) =>
    embedded?.map((weight, k) => b[k] - weight),
  );
  return work.outcome(
    stage,
    ofImplicit && ofExplicit && euclideanNorm(work.sum(increment(ofImplicit, ofExplicit)).data),
  );
}
