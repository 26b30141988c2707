import { InputError } from '@rail/linalg';
import { describe } from '@rail/linalg/internal';
import { perMode } from '@rail/tensor/internal';
import type { Checked, TuckerRun } from './checks/review.js';
import type { Fields } from './operator/equation-system.js';
import type { Step } from './results.js';
import { toState } from './run-state.js';
import { detachedSolution, type Solution } from './space/solution.js';
import { normOf } from './space/term.js';
import { dataClock, isSaveTime } from './time/landing.js';
import type { Outcome } from './time/outcome.js';

/** A step may end this far from its start plus its size, relative to that size. */
const LANDING_SLACK = 2e-9;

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
    const slack = LANDING_SLACK * size + 4 * Number.EPSILON * Math.abs(time);
    const from = outcome ? time - size : time;
    if (!outcome || !(at >= from - slack && at <= time + slack))
      throw new InputError(
        `The time ${describe(at)} is outside this step; give one from ${from} to ${time}.`,
      );
    return named(system.wholes(outcome.interpolate((at - from) / size), dataClock(settings, from, time)(at)));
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
