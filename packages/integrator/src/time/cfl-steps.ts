import { ComputationError, InputError } from '@rail/linalg';
import { rounded } from '../errors.js';
import { MOST_STEPS } from '../limits.js';
import { land } from './landing.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import { ACCEPTED, type StepController } from './step-controller.js';

/** The fractions of a step at which the velocity is looked at. They are uneven, so that no period hides it. */
const LOOK_AHEAD = [0, 0.382, 0.707, 1];
const MOST_LOOKS = 20;
/** The number of steps that a run takes while nothing moves. */
const STEPS_AT_REST = 100;
/** The times at which the speed is taken, to count the steps that are still to come. */
const COUNTING_TIMES = 16;

type Point<State> = Pick<Progress<State>, 'time' | 'solution'>;

function stepSize<State>(
  { settings, dynamics }: Run<State>,
  cfl: number,
  { time, solution }: Point<State>,
): number {
  const unitStep = dynamics.cflStep(solution, time);
  let size = Math.min(settings.end - time, cfl * unitStep([time]));
  // The flow may speed up within the step. Where that shortens the step much, look again within the shorter one.
  for (let look = 0, window = Infinity; look < MOST_LOOKS && size < window / 2; look++) {
    window = size;
    const allowed = cfl * unitStep(LOOK_AHEAD.map((fraction) => time + fraction * window));
    size = Math.min(window, allowed < Infinity ? allowed : settings.duration / STEPS_AT_REST);
  }
  return size;
}

/** Within the limit on steps, such a number moves nothing by even one cell. */
const isFutile = (cfl: number): boolean => cfl * MOST_STEPS < 1;

/** Whether the rest of the run would pass the limit on steps. One short step does not show that, since the flow may slow down. */
function isEndless<State>(
  { settings, dynamics }: Run<State>,
  cfl: number,
  { time, solution }: Point<State>,
  size: number,
): boolean {
  const rest = settings.end - time;
  if (size * MOST_STEPS >= rest) return false;
  if (isFutile(cfl)) return true;
  const unitStep = dynamics.cflStep(solution, time);
  const stepsWithin = (span: number): number => {
    const part = span / COUNTING_TIMES;
    let count = 0;
    for (let k = 0; k < COUNTING_TIMES; k++) count += part / unitStep([time + (k + 0.5) * part]) / cfl;
    return count;
  };
  // A burst of speed that is under way could fall between the times of the whole rest.
  return stepsWithin(rest) > MOST_STEPS || stepsWithin(Math.min(rest, 2 * size * MOST_STEPS)) > MOST_STEPS;
}

/** Steps of a given CFL number. */
export function cflSteps<State>(run: Run<State>, cfl: number): StepController<State> {
  const { settings, dynamics } = run;
  if (!dynamics.hasConvection)
    throw new InputError(
      'cfl cannot set the step, since the problem has no velocity and no flux; give steps, dt or rtol.',
    );
  const refusal = (): InputError =>
    new InputError(`cfl = ${cfl} makes over ${MOST_STEPS} steps; give a larger one, or end the run earlier.`);
  return {
    retries: dynamics.hasNonlinearFlux,
    requireFeasible(progress) {
      if (progress.time < settings.end && isEndless(run, cfl, progress, stepSize(run, cfl, progress)))
        throw refusal();
    },
    plan(progress) {
      const size = stepSize(run, cfl, progress);
      if (!isEndless(run, cfl, progress, size)) return land(settings, progress.time, size);
      if (isFutile(cfl)) throw refusal();
      throw new ComputationError(
        `The speed has grown so much that cfl = ${cfl} gives steps of ${rounded(size, 2)}, and over ${MOST_STEPS} of them. Unless the solution or the velocity blows up here, give a larger cfl; otherwise end the run earlier.`,
      );
    },
    judge(_, { time, size }, { solution }) {
      // The speed of a flux is known only after the step, since a source can start it from rest.
      const allowed = dynamics.hasNonlinearFlux ? cfl * dynamics.cflStep(solution, time)([time]) : Infinity;
      if (size <= 1.25 * allowed) return ACCEPTED;
      if (isFutile(cfl) && isEndless(run, cfl, { time, solution }, allowed)) throw refusal();
      return { accepted: false, nextSize: Math.max(size / 10, allowed) };
    },
  };
}
