import { ComputationError } from '@rail/linalg';
import { rounded } from '../errors.js';
import { adaptiveSteps } from './adaptive-steps.js';
import { advance, type Advance } from './advance.js';
import { cflSteps } from './cfl-steps.js';
import { evenSteps } from './even-steps.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import type { StepController } from './step-controller.js';

/** A checked point of the run, as its state and as what the caller is shown. */
export interface Reviewed<State, Shown> {
  readonly progress: Progress<State>;
  readonly shown: Shown;
}

/** Checks the start and each step. It adds warnings to the progress, and throws where the run must stop. */
export interface Reviewer<State, Shown> {
  start(): Reviewed<State, Shown>;
  step(before: Progress<State>, step: Advance<State>): Reviewed<State, Shown>;
}

function controllerOf<State>(run: Run<State>): StepController<State> {
  const { settings } = run;
  const { step } = settings;
  if ('steps' in step) return evenSteps(settings, settings.duration / step.steps, false);
  if ('dt' in step) return evenSteps(settings, step.dt, true);
  if ('cfl' in step) return cflSteps(run, step.cfl);
  return adaptiveSteps(run, step.rtol);
}

/** The one time loop, for any equation in any format. It yields the start, and then each step. */
export function* timeLoop<State, Shown>(
  run: Run<State>,
  reviewer: Reviewer<State, Shown>,
  signal?: { throwIfAborted(): void },
): Generator<Shown, void> {
  const controller = controllerOf(run);
  let time = run.settings.start;
  try {
    let { progress, shown } = reviewer.start();
    controller.requireFeasible?.(progress);
    yield shown;
    while (progress.time < run.settings.end) {
      signal?.throwIfAborted();
      time = progress.time;
      const step = advance(run, controller, progress);
      time = step.progress.time;
      ({ progress, shown } = reviewer.step(progress, step));
      yield shown;
    }
  } catch (error) {
    if (error instanceof ComputationError)
      error.message = `Stopped at t = ${rounded(time)}. ${error.message}`;
    throw error;
  }
}
