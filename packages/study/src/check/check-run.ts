// The whole error of a finished run, from runs that differ from it in the grid, the steps and the truncation.
import type { Tuning } from '@rail/model/internal';
import type { Verdict } from '../simulation/attempt.js';
import { isForeseen } from '../simulation/errors.js';
import type { Simulation } from '../simulation/simulation.js';
import { isOnTrain } from '../solution/any-solution.js';
import { findCauses, FINER_FACTOR, TIGHTER } from './causes.js';
import { gapBetween, sizeOf, type Gap } from './gap.js';
import { coarserGrid, finerGrid, isGridFixed, roughnessOf } from './grids.js';
import { causesText, roughGridText, sizeText } from './messages.js';
import { freeAxes, retuning } from './retuning.js';
import { goalOf, isRoundingOfDecay } from './signal.js';
import { isLongRun, TrialError, Trials, type Checking } from './trials.js';
import { NO_ESTIMATE, verdictOf } from './verdict.js';

/** The verdict on a run, and the settings of a better one if rail can make that. */
export interface Finding {
  readonly verdict: Verdict;
  readonly better?: Tuning;
}

const LOOSER = 10;
/** The looser run has several times the error, so the difference from it overstates the error of the field. */
const LOOSER_FACTOR = 1 / 2;
/** In multiples of rtol: the error that is left alone, and the error that draws a warning. */
const ACCEPTED = 3;
const WARNED = 10;

/** A grid that rail chooses must meet rtol itself. */
function isAccepted(main: Simulation, error: Gap): boolean {
  const goal = goalOf(main.settings);
  const mustMeetGoal = freeAxes(main).includes(true);
  return sizeOf(error) <= ACCEPTED * goal && !(mustMeetGoal && error.field > goal);
}

/** The result of some checking, or why it has none. */
function* attempted<Result>(checking: Checking<Result>): Checking<Result | TrialError> {
  try {
    return yield* checking;
  } catch (error) {
    if (error instanceof TrialError) return error;
    throw error;
  }
}

function unchecked(reason: string): Finding {
  const warning = `The error could not be estimated, since ${reason} The results are kept, but unchecked; \`rail converge\` compares runs of your choice.`;
  return { verdict: { ...NO_ESTIMATE, warnings: [warning] } };
}

/**
 * Where the errors of many steps have added up, each run is long, and a finer one would only confirm it.
 * A looser run on the same grid shows at less cost that the steps are the cause.
 */
function* tightenedAtOnce(
  trials: Trials,
  main: Simulation,
  coarser: Simulation,
  error: Gap,
): Checking<Finding | undefined> {
  const { settings, attempt } = main;
  const isPlain =
    error.field > 2 * WARNED * goalOf(settings) && Math.max(...roughnessOf(main)) < error.field / 100;
  if (!isPlain || settings.tolerance !== undefined || attempt.tuning.step) return undefined;
  const looser = yield* trials.run('a looser run', trials.tuningFor(settings.n, LOOSER));
  const [ofGrid, ofSteps] = [gapBetween(coarser, looser), gapBetween(main, looser, 1 / (LOOSER - 1))];
  if (ofGrid.field > ofSteps.field) return undefined;
  const better = retuning(
    trials,
    main,
    { grid: 0, refinement: settings.n.map(() => 1), steps: ofSteps.field, truncation: 0 },
    error.field,
  );
  const warning = `${sizeText(main, error, 'perhaps as large as')} The errors of the steps add up; lower rtol.`;
  return better && { verdict: verdictOf(main, error, warning), better };
}

/**
 * A long run is spared the finer one where the coarser has settled what to say: the error is too small for a warning,
 * or the grid is plainly too coarse. A grid that rail chooses is never left at that.
 */
function verdictOfLongRun(main: Simulation, error: Gap): Verdict | undefined {
  const limit = WARNED * goalOf(main.settings);
  if (freeAxes(main).includes(true)) return undefined;
  if (sizeOf(error) <= limit) return verdictOf(main, error);
  const roughModes = roughnessOf(main).flatMap((part, mode) => (part > goalOf(main.settings) ? [mode] : []));
  if (roughModes.length === 0) return undefined;
  return verdictOf(
    main,
    error,
    `${sizeText(main, error, 'perhaps as large as')} ${roughGridText(main, roughModes)}`,
  );
}

function* compareRuns(main: Simulation): Checking<Finding> {
  const { n, step } = main.settings;
  const trials = new Trials(main);
  const isLarge = (error: Gap): boolean => sizeOf(error) > WARNED * goalOf(main.settings);
  const verdictFor = (error: Gap, warning?: string): Verdict => verdictOf(main, error, warning);

  // Longer fixed steps may be unstable, so only adaptive runs start with the cheap comparison.
  const looserTuning = trials.tuningFor(isGridFixed(main) ? n : coarserGrid(main), LOOSER);
  const looser = 'rtol' in step ? yield* attempted(trials.run('a coarser run', looserTuning)) : undefined;
  const coarser = looser instanceof TrialError ? undefined : looser;
  if (coarser) {
    const error = { ...gapBetween(main, coarser, LOOSER_FACTOR), outputs: gapBetween(main, coarser).outputs };
    if (isAccepted(main, error)) return { verdict: verdictFor(error) };
    const verdict = isLongRun(main) ? verdictOfLongRun(main, error) : undefined;
    if (verdict) return { verdict };
    const finding = yield* attempted(tightenedAtOnce(trials, main, coarser, error));
    if (finding && !(finding instanceof TrialError)) return finding;
  }

  const finerTuning = trials.tuningFor(isGridFixed(main) ? n : finerGrid(main), TIGHTER);
  const finer = yield* attempted(trials.run('a finer run', finerTuning));
  if (finer instanceof TrialError) {
    if (!coarser) return unchecked(finer.message);
    const bound = gapBetween(main, coarser);
    const warning = `${sizeText(main, bound, 'perhaps as large as')} That is the difference from a coarser run, since ${finer.message} Compare with a larger n and a smaller rtol.`;
    return { verdict: verdictFor(bound, isLarge(bound) ? warning : undefined) };
  }
  const error = gapBetween(main, finer, FINER_FACTOR);
  // A long run is not made again for an error that is too small for a warning. On a train, tighter runs soon are long.
  const isDear = isLongRun(main) || isOnTrain(main.step.solution);
  const isTolerable = isDear && !isLarge(error) && !freeAxes(main).includes(true);
  if (isAccepted(main, error) || isTolerable) return { verdict: verdictFor(error) };

  const size = sizeText(main, error, 'about');
  const causes = yield* attempted(findCauses(trials, { main, coarser, finer }));
  if (causes instanceof TrialError) {
    const warning = `${size} Its cause is not known, since ${causes.message}`;
    return { verdict: verdictFor(error, isLarge(error) ? warning : undefined) };
  }
  // Rounding differs from grid to grid, and so would pass for the grid's error.
  if (causes.grid > causes.steps && isRoundingOfDecay(main, error.field)) {
    const warning = `${size} The solution has decayed to near the rounding of its earlier values, which no setting mends. End the run sooner, or read the result as zero.`;
    return { verdict: verdictFor(error, isLarge(error) ? warning : undefined) };
  }
  const hasMissedGoal = freeAxes(main).includes(true) && causes.grid > ACCEPTED * goalOf(main.settings);
  const warning = isLarge(error) || hasMissedGoal ? `${size} ${causesText(trials, main, causes)}` : undefined;
  return { verdict: verdictFor(error, warning), better: retuning(trials, main, causes, error.field) };
}

/** Checks a run that has ended. A check that fails says so in its verdict. */
export function* checkRun(main: Simulation): Checking<Finding> {
  try {
    return yield* compareRuns(main);
  } catch (error) {
    if (!isForeseen(error)) throw error;
    return unchecked(`the check failed. ${error.message}`);
  }
}
