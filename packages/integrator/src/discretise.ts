// Puts a problem on its grid. Which walls can hold their values, and how closely the data must be compressed,
// shows only once it is there, so this may take a second try.
import { NotLowRankError } from '@rail/tensor';
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import { EquationSystem, type Fields } from './operator/equation-system.js';
import { errorScalesOf } from './operator/error-scales.js';
import { wallsToRelease } from './operator/find-outflows.js';
import { measuredFields } from './operator/measure-tucker.js';
import type { ReleasedWalls } from './operator/released-walls.js';
import type { RunState } from './problem/options.js';
import type { Problem } from './problem/problem.js';
import type { Settings } from './problem/settings.js';
import { fromState, layoutOf } from './run-state.js';
import type { RankCap } from './space/rank-cap.js';
import { asTerm, mapFactors, total } from './space/term.js';
import type { Progress } from './time/progress.js';
import { dataTolerance } from './tolerances.js';

/** A first, loose compression can show a signal as larger than it is. */
const MOST_TIGHTENINGS = 2;
/** The data is compressed again if that would be at least this much closer. */
const WORTHWHILE = 5;

export interface Discretised extends ReturnType<typeof errorScalesOf<TuckerParts>> {
  readonly system: EquationSystem;
  readonly initial: Fields;
  /** Where the run is resumed. */
  readonly stored?: Progress<Fields>;
}

/** The stored progress with the unknowns of another system, which releases other walls. */
function refitted(
  stored: Progress<Fields>,
  from: EquationSystem,
  to: EquationSystem,
  start: number,
): Progress<Fields> {
  const refit = (fields: Fields, time: number): Fields =>
    from.wholes(fields, time).map((whole, row) => {
      const { grid } = to.equations[row];
      return total([asTerm(mapFactors(whole, (factor, mode) => grid.restrict(factor, mode)))]);
    });
  return {
    ...stored,
    solution: refit(stored.solution, stored.time),
    initial: refit(stored.initial, start),
    past: [],
  };
}

export function discretise(
  problem: Problem,
  settings: Settings,
  rankCaps: readonly RankCap[],
  resume: RunState | undefined,
): Discretised {
  const { start } = settings;
  const systemWith = (released: readonly ReleasedWalls[], dataPart: number): EquationSystem =>
    new EquationSystem(
      problem,
      { tolerance: dataTolerance(settings, dataPart), maxRank: rankCaps[0].forData },
      { released, dataPart },
    );
  const plain = systemWith([], 1);
  const released = plain.equations.map((equation) => wallsToRelease(equation, settings));
  const first = released.some(Boolean) ? systemWith(released, 1) : plain;

  if (resume !== undefined) {
    const layout = layoutOf(resume, released.length);
    const system = layout.dataPart === 1 ? first : systemWith(released, layout.dataPart);
    const earlier =
      String(layout.released) === String(released) ? system : systemWith(layout.released, layout.dataPart);
    const progress = fromState(
      resume,
      earlier.equations.map(({ grid }) => perMode((mode) => grid.ones[mode].rows)),
    );
    const stored = earlier === system ? progress : refitted(progress, earlier, system, start);
    return {
      system,
      stored,
      initial: stored.initial,
      ...errorScalesOf(measuredFields(system, rankCaps), settings, stored.initial),
    };
  }

  function started(system: EquationSystem): Discretised {
    const initial = system.equations.map((equation) => equation.initial(start));
    return { system, initial, ...errorScalesOf(measuredFields(system, rankCaps), settings, initial) };
  }
  let result = started(first);
  for (let count = 0; count < MOST_TIGHTENINGS && settings.tolerance === undefined; count++) {
    const { system, signals, initial } = result;
    const part = Math.min(
      ...signals.map((signal, row) => (system.equations[row].evolves ? signal.partOf(initial[row]) : 1)),
    );
    if (WORTHWHILE * part > system.layout.dataPart) break;
    try {
      const closer = started(systemWith(released, part));
      closer.initial.forEach((_, row) => closer.system.linear(row, start));
      result = closer;
    } catch (error) {
      // Noisy data has no more digits to give.
      if (error instanceof NotLowRankError) break;
      throw error;
    }
  }
  return result;
}
