// Which checks a run on trains gets, and when.
import { ComputationError, InputError } from '@rail/linalg';
import { norm, normOfSum } from '@rail/train';
import { reviewGrowth } from '../../checks/growth.js';
import { dataWarnings, imbalanceWarnings, ofEachField, toleranceWarnings } from '../../checks/messages.js';
import { REVIEW_GRID_EVERY } from '../../checks/review.js';
import { NonFiniteTermError } from '../../errors.js';
import type { Advance } from '../../time/advance.js';
import { isSaveTime } from '../../time/landing.js';
import { withWarnings, type Progress, type Warnings } from '../../time/progress.js';
import { ROUGH_TOLERANCE } from '../../tolerances.js';
import { massSupply } from '../operator/conservation.js';
import type { Trains } from '../operator/train-system.js';
import { zeroOn, type Sum } from '../space/sums.js';
import { trainGridWarnings } from './train-grid-warnings.js';
import { withTrainWalls, type CheckedTrains, type TrainRun } from './train-run.js';
import { idleTrainWalls, requireHeldTrainInflows, trainOutflowWarnings } from './train-wall-warnings.js';

/** One field's explicit terms where that field is zero. */
function supplyOf(
  { system, cap }: TrainRun,
  fields: Trains,
  row: number,
  time: number,
  tolerance: number,
): Sum {
  return system.explicitRate(row, fields.with(row, zeroOn(system.equations[row].grid)), time, {
    budget: 0,
    tolerance,
    cap,
  });
}

function supplySize(run: TrainRun, fields: Trains, row: number, time: number): number {
  try {
    const supply = supplyOf(run, fields, row, time, ROUGH_TOLERANCE);
    return supply.length > 0 ? normOfSum(supply) : 0;
  } catch (error) {
    // A term such as u·log(u) need not be defined at zero.
    if (error instanceof ComputationError) return 0;
    throw error;
  }
}

/** The checks of the input. Every term is evaluated once, so that bad input is reported as such before the first step. */
export function reviewTrainInput(run: TrainRun, first: Progress<Trains>): CheckedTrains {
  const { system, settings, fields, cap, problem } = run;
  const { solution, time } = first;
  const warnings = ofEachField(system.equations, (row) => {
    const { grid, evolves, forcing } = system.equations[row];
    try {
      system.explicitRate(row, solution, time, { budget: 0, tolerance: ROUGH_TOLERANCE, cap });
      system.diffusiveRate(row, solution, time);
    } catch (error) {
      throw error instanceof NonFiniteTermError ? new InputError(error.message) : error;
    }
    if (evolves || !fields[row].anchor) return {};
    const sources = [
      ...forcing.at(time),
      ...supplyOf(run, solution, row, time, system.box.accuracy.tolerance),
    ];
    return imbalanceWarnings(massSupply(grid, sources));
  });
  return withTrainWalls(
    run,
    withWarnings(first, { ...dataWarnings(problem.warnings), ...warnings, ...toleranceWarnings(settings) }),
  );
}

/** The checks of the grid and the walls. `isResult` is set where the user is given the solution. */
export function reviewTrainGrid(run: TrainRun, checked: CheckedTrains, isResult: boolean): CheckedTrains {
  const { system, settings } = run;
  const { progress, wholes, dataTime } = checked;
  const { start, end } = settings;
  const warnings = ofEachField(system.equations, (row, topicOf): Warnings => {
    const equation = system.equations[row];
    if (end > start) requireHeldTrainInflows(equation, wholes[row], progress.initial[row], dataTime);
    return {
      ...idleTrainWalls(equation, dataTime, [start, (start + end) / 2, end]),
      ...(isResult && trainOutflowWarnings(equation, wholes[row], dataTime)),
      ...(norm(wholes[row]) > 0 &&
        trainGridWarnings(run, checked, row, isResult, (topic) => topicOf(topic) in progress.warnings)),
    };
  });
  return { ...checked, progress: withWarnings(progress, warnings) };
}

/** Notes the ranks, and stops the run if one has passed its cap. */
export function reviewBonds({ cap }: TrainRun, checked: CheckedTrains): CheckedTrains {
  const { progress, wholes } = checked;
  for (const whole of wholes) cap.checkSolution(whole);
  const maxRank = progress.maxRank.map((before, bond) =>
    Math.max(before, ...wholes.map(({ ranks }) => ranks[bond])),
  );
  return { ...checked, progress: { ...progress, maxRank } };
}

export function reviewTrains(run: TrainRun, given: CheckedTrains): CheckedTrains {
  const checked = reviewBonds(run, given);
  const { steps, time } = checked.progress;
  const isResult = time === run.settings.end || (steps > 0 && isSaveTime(run.settings, time));
  // Short runs are looked at more often: after 0, 1, 2, 4, … steps.
  const isDue = (steps & (steps - 1)) === 0 || steps % REVIEW_GRID_EVERY === 0;
  return isResult || isDue ? reviewTrainGrid(run, checked, isResult) : checked;
}

export function reviewTrainStep(
  run: TrainRun,
  before: Progress<Trains>,
  step: Advance<Trains>,
): CheckedTrains {
  const progress = reviewGrowth(
    run,
    (row, time) => supplySize(run, before.solution, row, time),
    before,
    step,
  );
  return reviewTrains(run, withTrainWalls(run, progress));
}
