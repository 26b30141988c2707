import { perMode } from '@rail/tensor/internal';
import type { Checked, TuckerRun } from './checks/review.js';
import type { Fields } from './operator/equation-system.js';
import type { Step } from './results.js';
import { toState } from './run-state.js';
import { shownStep } from './shown-step.js';
import { detachedSolution, type Solution } from './space/solution.js';
import { normOf } from './space/term.js';
import type { Outcome } from './time/outcome.js';

/** What the caller sees of a checked point of the run. `outcome` is that of the step which led there. */
export function showStep(
  { system, settings }: TuckerRun,
  { progress, wholes }: Checked,
  outcome?: Outcome<Fields>,
): Step {
  const { equations } = system;
  const named = (fields: Fields): Record<string, Solution> =>
    Object.fromEntries(
      equations.map(({ name, grid, problem }, row) => [
        name,
        detachedSolution(grid.pointValues(fields[row]), problem.axes),
      ]),
    );
  return shownStep(settings, progress, outcome, {
    ownName: equations[0].name,
    rank: wholes[0].core.shape,
    maxRank: perMode((mode) => progress.maxRank[mode]),
    norm: normOf(wholes[0]),
    atEnd: () => named(wholes),
    within: (solution, dataTime) => named(system.wholes(solution, dataTime)),
    state: () => toState(progress, system.layout),
  });
}
