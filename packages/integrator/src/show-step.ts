import { perMode } from '@rail/tensor/internal';
import type { Checked, TuckerRun } from './checks/review.js';
import type { Fields } from './operator/equation-system.js';
import type { Step } from './results.js';
import { toState } from './run-state.js';
import { detachedSolution, type Solution } from './space/solution.js';
import { normOf } from './space/term.js';
import { interpolated } from './time/interpolated.js';
import { isSaveTime } from './time/landing.js';
import type { Outcome } from './time/outcome.js';

/** What the caller sees of a checked point of the run. `outcome` is that of the step which led there. */
export function showStep(
  { system, settings }: TuckerRun,
  { progress, wholes }: Checked,
  outcome?: Outcome<Fields>,
): Step {
  const { time, steps, rejectedSteps, implicitSteps, size, maxRank, warnings } = progress;
  const { equations } = system;
  const named = (fields: Fields): Record<string, Solution> =>
    Object.fromEntries(
      equations.map(({ name, grid, problem }, row) => [
        name,
        detachedSolution(grid.pointValues(fields[row]), problem.axes),
      ]),
    );
  let atEnd: Record<string, Solution> | undefined;

  function fieldsAt(at: number): Record<string, Solution> {
    if (at === time) return (atEnd ??= named(wholes));
    const { solution, dataTime } = interpolated(settings, progress, outcome, at);
    return named(system.wholes(solution, dataTime));
  }

  return {
    time,
    steps,
    rejectedSteps,
    implicitSteps,
    stepSize: size,
    rank: wholes[0].core.shape,
    maxRank: perMode((mode) => maxRank[mode]),
    norm: normOf(wholes[0]),
    isSaveTime: isSaveTime(settings, time),
    warnings: Object.values(warnings),
    get solution() {
      return fieldsAt(time)[equations[0].name];
    },
    get fields() {
      return fieldsAt(time);
    },
    get state() {
      return toState(progress, system.layout);
    },
    solutionAt: (at) => fieldsAt(at)[equations[0].name],
    fieldsAt,
  };
}
