import { norm, Train } from '@rail/train';
import { shownStep } from '../shown-step.js';
import type { Outcome } from '../time/outcome.js';
import type { CheckedTrains, TrainRun } from './checks/train-run.js';
import type { Trains } from './operator/train-system.js';
import type { TrainStep } from './results.js';
import { mapFibres } from './space/map-cores.js';
import { TrainSolution } from './space/train-solution.js';
import { trainState } from './train-state.js';

/** What the caller sees of a checked point of the run. `outcome` is that of the step which led there. */
export function showTrainStep(
  { system, settings, format, problem: { axisNames } }: TrainRun,
  { progress, wholes }: CheckedTrains,
  outcome?: Outcome<Trains>,
): TrainStep {
  const { equations, box } = system;
  const named = (fields: Trains): Record<string, TrainSolution> =>
    Object.fromEntries(
      equations.map(({ name, grid, problem }, row) => {
        const { cores } = mapFibres(fields[row], (mode) => (columns) => grid.unweigh(columns, mode));
        // Arrays of its own keep no shared buffer alive.
        const train = new Train(cores.map((core) => ({ ...core, data: core.data.slice() })));
        return [name, new TrainSolution(train, problem.axes, axisNames, box.order)];
      }),
    );
  return shownStep(settings, progress, outcome, {
    ownName: equations[0].name,
    rank: wholes[0].ranks,
    maxRank: progress.maxRank,
    norm: norm(wholes[0]),
    atEnd: () => named(wholes),
    within: (solution, dataTime) =>
      named(system.wholes(format.constrain(solution, dataTime, progress.size), dataTime)),
    state: () => trainState(progress, system),
  });
}
