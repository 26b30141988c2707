// Chooses how a steady state on a train is found: by endless implicit steps where those can be solved, and else by waiting.
import { ComputationError } from '@rail/linalg';
import { rounded } from '../errors.js';
import { withWarnings, type Progress } from '../time/progress.js';
import { settleFurther } from '../time/settling.js';
import { isSteady, SteadyLoop } from '../time/steady-loop.js';
import { jacobianTolerance } from '../tolerances.js';
import type { TrainRun } from './checks/train-run.js';
import type { Trains } from './operator/train-system.js';
import { BondError } from './space/bond-cap.js';

/** With a flow on more axes than this, an endless step from a poor guess is seldom solved. */
const MOST_DIRECT_AXES = 20;

/** The diffusion may all lie in nonlinear terms, so their derivative counts too. */
function typicalTimeOf({ system, dynamics, cap }: TrainRun, { initial, time }: Progress<Trains>): number {
  const accuracy = { budget: 0, tolerance: jacobianTolerance(0, false), cap };
  const rates = system.equations.map(({ evolves }, row) =>
    evolves
      ? system.typicalRate(row, time, system.jacobian(row, initial, time, [row], accuracy, 'start'))
      : 0,
  );
  return 1 / (Math.max(...rates, dynamics.stiffness(initial, time)) || 1);
}

/** Nothing where the solves fail. */
function attempted(step: () => Progress<Trains>): Progress<Trains> | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof ComputationError && !(error instanceof BondError)) return undefined;
    throw error;
  }
}

/** Gives the iterate after each one. Only those of endless steps have a past, so a resumed search knows its way. */
export function steadySearch(
  run: TrainRun,
  first: Progress<Trains>,
): (before: Progress<Trains>) => Progress<Trains> {
  const { dynamics, system } = run;
  const typicalTime = typicalTimeOf(run, first);
  const loop = new SteadyLoop(run, typicalTime);
  function advance(before: Progress<Trains>): Progress<Trains> {
    try {
      return loop.advance(before);
    } catch (error) {
      // A rank at its cap says nothing against a steady state.
      throw error instanceof Error && error.cause instanceof BondError ? error.cause : error;
    }
  }
  if (dynamics.isNonlinear || !dynamics.hasConvection) return advance;
  const isPromising =
    system.box.order.length <= MOST_DIRECT_AXES &&
    system.equations.every(
      ({ flows, diffusionFactors, problem }) =>
        problem.terms?.length || flows.every(({ mode }) => diffusionFactors[mode]),
    );
  return (before) => {
    if (before.past.length > 0) return advance(before);
    const direct = before.steps === 0 && isPromising ? attempted(() => loop.endlessStep(before)) : undefined;
    if (direct) return direct;
    const waited = settleFurther(run, before, typicalTime);
    if (!isSteady(waited)) return waited;
    // From so good a guess an endless step may succeed, and it shows any process that was too slow to see.
    return (
      attempted(() => loop.endlessStep({ ...waited, steps: before.steps })) ??
      withWarnings(waited, {
        settled: `The steady equation could not be solved directly, so rail ran in time until a span of ${rounded(waited.size, 2)} changed nothing. A far slower process, such as a rare jump between two wells, would be missed. If there may be one, compare with another initial state.`,
      })
    );
  };
}
