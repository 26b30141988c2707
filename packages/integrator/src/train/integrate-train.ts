import { requireKnownKeys } from '@rail/linalg/internal';
import { requireBalance } from '../checks/messages.js';
import type { Outcome } from '../time/outcome.js';
import type { Progress } from '../time/progress.js';
import { asSolveOptions, isSteady, steadinessOf } from '../time/steady-loop.js';
import { timeLoop, type Reviewed, type Reviewer } from '../time/time-loop.js';
import {
  reviewBonds,
  reviewTrainGrid,
  reviewTrainInput,
  reviewTrains,
  reviewTrainStep,
} from './checks/review-trains.js';
import { withTrainWalls, type CheckedTrains, type TrainRun } from './checks/train-run.js';
import { massSupply } from './operator/conservation.js';
import type { Trains } from './operator/train-system.js';
import type { TrainOptions, TrainProblem, TrainSteadyOptions } from './problem/train-problem.js';
import type { TrainSteadyStep, TrainStep } from './results.js';
import { setUpTrain } from './set-up-train.js';
import { showTrainStep } from './show-train-step.js';
import { steadySearch } from './steady-search.js';

const STEADY_KEYS = ['rtol', 'time', 'tolerance', 'conserve', 'maxRank', 'resume', 'signal'];

export function integrateTrain(problem: TrainProblem, options: TrainOptions): Generator<TrainStep, void> {
  const { run, first } = setUpTrain(problem, options);
  const shown = (checked: CheckedTrains, outcome?: Outcome<Trains>): Reviewed<Trains, TrainStep> => ({
    progress: checked.progress,
    shown: showTrainStep(run, checked, outcome),
  });
  const reviewer: Reviewer<Trains, TrainStep> = {
    // The step that a run resumes from has been reviewed already.
    start: () =>
      shown(options.resume ? withTrainWalls(run, first) : reviewTrains(run, reviewTrainInput(run, first))),
    step: (before, step) => shown(reviewTrainStep(run, before, step), step.outcome),
  };
  return timeLoop(run, reviewer, options.signal);
}

function* iterates(
  run: TrainRun,
  first: Progress<Trains>,
  { resume, signal }: TrainSteadyOptions,
): Generator<TrainSteadyStep, void> {
  const show = (checked: CheckedTrains): TrainSteadyStep =>
    Object.assign(showTrainStep(run, checked), steadinessOf(checked.progress));
  let checked = resume ? withTrainWalls(run, first) : reviewBonds(run, reviewTrainInput(run, first));
  yield show(checked);
  run.system.equations.forEach(({ name, grid, evolves, forcing }, row) => {
    if (evolves && run.fields[row].anchor)
      requireBalance(massSupply(grid, forcing.at(first.time)), name, run.settings);
  });
  const next = steadySearch(run, first);
  while (!isSteady(checked.progress)) {
    signal?.throwIfAborted();
    checked = reviewBonds(run, withTrainWalls(run, next(checked.progress)));
    if (isSteady(checked.progress)) checked = reviewTrainGrid(run, checked, true);
    yield show(checked);
  }
}

export function iterateTrainSteady(
  problem: TrainProblem,
  options: TrainSteadyOptions,
): Generator<TrainSteadyStep, void> {
  requireKnownKeys(options, STEADY_KEYS, 'the options');
  // The data is taken at the given time itself, also where it switches then.
  const { run, first } = setUpTrain({ ...problem, switchTimes: [] }, asSolveOptions(options), true);
  return iterates(run, first, options);
}
