// A run from its start to its verdict: its steps, its check, and any better run that the check asks for.
import { ComputationError } from '@rail/linalg';
import { checkRun, type Finding } from '../check/check-run.js';
import { gridForRoughness, onGrid, refinedGrid } from '../check/retuning.js';
import type { Trial } from '../check/trials.js';
import { NO_ESTIMATE } from '../check/verdict.js';
import { stopwatch } from '../simulation/clock.js';
import { isForeseen } from '../simulation/errors.js';
import type { Settings } from '../simulation/settings.js';
import type { Simulation } from '../simulation/simulation.js';
import { isGuessAtError, warningsExcept } from '../simulation/warnings.js';

/** What has just happened: a step of the run, a new start with better settings, or a step of a trial. */
export type Stage = 'step' | 'restart' | Trial;

/** A first grid that rail chose may be too coarse to run on at all. It is doubled this often. */
const MOST_FAILED_GRIDS = 2;

/** Runs under rtol and steady states are checked unless the user says otherwise. */
export const isCheckedByDefault = ({ step }: Pick<Settings, 'step'>): boolean => 'rtol' in step;

/** The warnings so far that neither the check nor a finer grid can take back. */
export function firmWarnings(
  { settings, step }: Simulation,
  willCheck = isCheckedByDefault(settings),
): string[] {
  return settings.autoN ? [] : warningsExcept(step, (topic) => willCheck && isGuessAtError(topic));
}

/** Starts again after a failed step, if the failure may come from a setting that rail chose. */
function recover(simulation: Simulation, failure: unknown): void {
  const { previous, tuning, index, verdict } = simulation.attempt;
  if (!(failure instanceof ComputationError) || verdict) throw failure;
  if (previous) {
    const { warnings, ...found } = previous.verdict ?? NO_ESTIMATE;
    const note = `A more accurate run failed, so this one stands. ${failure.message}`;
    const isDoubtful = warnings.length > 0 || !previous.verdict;
    const told = isDoubtful ? [[...warnings, note].join(' ')] : [];
    return simulation.restart(previous.tuning, { verdict: { ...found, warnings: told } });
  }
  const n =
    index < MOST_FAILED_GRIDS
      ? refinedGrid(
          simulation,
          simulation.settings.n.map(() => 2),
        )
      : undefined;
  if (!n) throw failure;
  simulation.restart(onGrid(tuning, n), {});
}

function* timedCheck(simulation: Simulation): Generator<Trial, Finding> {
  const checking = checkRun(simulation);
  for (;;) {
    const elapsed = stopwatch();
    const next = checking.next();
    simulation.addCheckSeconds(elapsed());
    if (next.done) return next.value;
    yield next.value;
  }
}

/** Gives a finished run its verdict, or starts it again. */
function* review(simulation: Simulation, check: boolean): Generator<Stage, void> {
  const { tuning } = simulation.attempt;
  const n = gridForRoughness(simulation, check);
  let finding: Partial<Finding> = {};
  if (n) finding = { better: onGrid(tuning, n) };
  else if (check) finding = yield* timedCheck(simulation);
  const { verdict, better } = finding;
  if (!better) return simulation.conclude(verdict ?? NO_ESTIMATE);
  try {
    simulation.restart(better, { previous: { tuning, verdict } });
  } catch (error) {
    if (!isForeseen(error)) throw error;
    return simulation.conclude(verdict ?? (check ? (yield* timedCheck(simulation)).verdict : NO_ESTIMATE));
  }
  yield 'restart';
}

/** Works on a simulation until it has its verdict, and yields after each piece of the work. */
export function* stagesOf(
  simulation: Simulation,
  check = isCheckedByDefault(simulation.settings),
): Generator<Stage, void> {
  const { verdict, ...attempt } = simulation.attempt;
  const wasNotChecked = verdict?.estimatedError === null && verdict.warnings.length === 0;
  if (check && wasNotChecked) simulation.attempt = { ...attempt, isGridPinned: true };
  // Each new attempt counts towards a limit, or has its verdict from the start.
  while (!simulation.isDone || !simulation.attempt.verdict) {
    if (simulation.isDone) {
      yield* review(simulation, check);
      continue;
    }
    let stage: Stage = 'step';
    try {
      simulation.advance();
    } catch (failure) {
      recover(simulation, failure);
      stage = 'restart';
    }
    yield stage;
  }
}
