import { InputError } from '@rail/linalg';
import { land } from './landing.js';
import type { Run } from './run.js';
import { ACCEPTED, type StepController } from './step-controller.js';

/** The fractions of a step at which the velocity is looked at. They are uneven, so that no period hides it. */
const LOOK_AHEAD = [0, 0.382, 0.707, 1];
const MOST_LOOKS = 20;
/** The number of steps that a run takes while nothing moves. */
const STEPS_AT_REST = 100;

/** Steps of a given CFL number. */
export function cflSteps<State>({ settings, dynamics }: Run<State>, cfl: number): StepController<State> {
  if (!dynamics.hasConvection)
    throw new InputError(
      'cfl cannot set the step, since the problem has no velocity and no flux; give steps, dt or rtol.',
    );
  return {
    retries: dynamics.hasNonlinearFlux,
    plan({ time, solution }) {
      const unitStep = dynamics.cflStep(solution, time);
      let size = Math.min(settings.end - time, cfl * unitStep([time]));
      // The flow may speed up within the step. Where that shortens the step much, look again within the shorter one.
      for (let look = 0, window = Infinity; look < MOST_LOOKS && size < window / 2; look++) {
        window = size;
        const allowed = cfl * unitStep(LOOK_AHEAD.map((fraction) => time + fraction * window));
        size = Math.min(window, allowed < Infinity ? allowed : settings.duration / STEPS_AT_REST);
      }
      return land(settings, time, size);
    },
    judge(_, { time, size }, { solution }) {
      // The speed of a flux is known only after the step, since a source can start it from rest.
      const allowed = dynamics.hasNonlinearFlux ? cfl * dynamics.cflStep(solution, time)([time]) : Infinity;
      return size <= 1.25 * allowed ? ACCEPTED : { accepted: false, nextSize: Math.max(size / 10, allowed) };
    },
  };
}
