import type { CheckedTableau, ImplicitScheme, RungeKuttaScheme } from '@rail/imex';
import { denseOutput } from '@rail/imex/internal';
import type { StageSolver, Summand } from '../seams/format.js';
import type { DataClock } from './landing.js';
import type { Outcome } from './outcome.js';

/** The largest weight that stage k's slope is used with. */
function largestWeight({ a, b, embedded }: CheckedTableau, k: number): number {
  let largest = Math.max(Math.abs(b[k]), Math.abs(embedded?.[k] ?? 0));
  for (const row of a) largest = Math.max(largest, Math.abs(row[k]));
  return largest;
}

const endsOnLastStage = ({ a, b }: CheckedTableau): boolean =>
  b.every((weight, k) => weight === a[a.length - 1][k]);

/** What every step of a scheme asks of its tables. */
interface Traits {
  readonly isStifflyAccurate: boolean;
  /** By stage, the largest weight of its slope. */
  readonly implicitWeights: readonly number[];
  readonly explicitWeights: readonly number[];
}

const knownTraits = new WeakMap<object, Traits>();

function traitsOf(scheme: object, implicit: CheckedTableau, explicit?: CheckedTableau): Traits {
  const traits = knownTraits.get(scheme) ?? {
    isStifflyAccurate: endsOnLastStage(implicit) && (!explicit || endsOnLastStage(explicit)),
    implicitWeights: implicit.b.map((_, k) => largestWeight(implicit, k)),
    explicitWeights: implicit.b.map((_, k) => (explicit ? largestWeight(explicit, k) : 0)),
  };
  knownTraits.set(scheme, traits);
  return traits;
}

const errorWeights = ({ b, embedded = b }: CheckedTableau): number[] =>
  b.map((weight, k) => weight - embedded[k]);

/** scale·weights[k]·vectors[k] for each vector that is there and has a weight. */
function weighted<Vector>(
  scale: number,
  weights: readonly number[],
  vectors: readonly Vector[],
): Summand<Vector>[] {
  const summands: Summand<Vector>[] = [];
  for (let k = 0; k < vectors.length; k++)
    if (weights[k] && vectors[k] !== undefined) summands.push([scale * weights[k], vectors[k]]);
  return summands;
}

/** One step of any Runge-Kutta scheme. One that has no explicit table takes every term by its implicit one. */
export function rungeKuttaStep<State, Vector>(
  solver: StageSolver<State, Vector>,
  scheme: RungeKuttaScheme | ImplicitScheme,
  time: number,
  size: number,
  clock: DataClock,
): Outcome<State> {
  const { implicit } = scheme;
  const explicit = scheme.kind === 'implicit' ? undefined : scheme.explicit;
  const { start } = solver;
  const count = implicit.b.length;
  const { isStifflyAccurate, implicitWeights, explicitWeights } = traitsOf(scheme, implicit, explicit);
  const stages: Vector[] = [];
  const implicitSlopes: Vector[] = [];
  const explicitSlopes: Vector[] = [];
  const increment = (weightsOf: (table: CheckedTableau) => readonly number[]): Summand<Vector>[] => [
    ...weighted(size, weightsOf(implicit), implicitSlopes),
    ...(explicit ? weighted(size, weightsOf(explicit), explicitSlopes) : []),
  ];

  let stage = start;
  for (let k = 0; k < count; k++) {
    const summands = increment(({ a }) => a[k]);
    const known = summands.length ? solver.sum([[1, start.vector], ...summands]) : start.vector;
    const gamma = size * implicit.a[k][k];
    const stageTime = clock(time + size * implicit.c[k]);
    const slopeWeight = implicitWeights[k];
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
    const explicitWeight = explicitWeights[k];
    if (explicit && explicitWeight > 0)
      explicitSlopes[k] = solver.explicitSlope(stage, clock(time + size * explicit.c[k]), explicitWeight);
  }
  const end = isStifflyAccurate
    ? stage
    : solver.truncate(solver.sum([[1, start.vector], ...increment(({ b }) => b)]), true);

  const { growthRates, stalled } = solver.report;
  return {
    growthRates,
    stalled,
    solution: end.solution,
    errors: implicit.embedded && solver.norms(solver.sum(increment(errorWeights))),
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
