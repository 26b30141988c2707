import { norm, Train } from '@rail/train';
import { interpolated } from '../time/interpolated.js';
import { isSaveTime } from '../time/landing.js';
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
  const { time, steps, rejectedSteps, implicitSteps, size, maxRank, warnings } = progress;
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
  let atEnd: Record<string, TrainSolution> | undefined;

  function fieldsAt(at: number): Record<string, TrainSolution> {
    if (at === time) return (atEnd ??= named(wholes));
    const { solution, dataTime } = interpolated(settings, progress, outcome, at);
    return named(system.wholes(format.constrain(solution, dataTime, size), dataTime));
  }

  return {
    time,
    steps,
    rejectedSteps,
    implicitSteps,
    stepSize: size,
    rank: wholes[0].ranks,
    maxRank,
    norm: norm(wholes[0]),
    isSaveTime: isSaveTime(settings, time),
    warnings: Object.values(warnings),
    get solution() {
      return fieldsAt(time)[equations[0].name];
    },
    get fields() {
      return fieldsAt(time);
    },
    get state() {
      return trainState(progress, system);
    },
    solutionAt: (at) => fieldsAt(at)[equations[0].name],
    fieldsAt,
  };
}
