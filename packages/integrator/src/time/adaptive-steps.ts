import { adaptStepSize } from '@rail/imex';
import { stepTolerance } from '../tolerances.js';
import { land } from './landing.js';
import type { Run } from './run.js';
import type { StepController } from './step-controller.js';

/** A driven run takes at least this many steps, so that it does not step over a pulse. */
const LEAST_DRIVEN_STEPS = 20;

/** Steps whose estimated error stays within their part of rtol. */
export function adaptiveSteps<State>(
  { settings, format, dynamics }: Run<State>,
  rtol: number,
): StepController<State> {
  const { scheme, duration } = settings;
  const embeddedOrder = scheme.kind === 'runge-kutta' && scheme.embeddedOrder;
  const order = embeddedOrder || scheme.order;
  const longest = dynamics.isDriven ? duration / LEAST_DRIVEN_STEPS : duration;
  const goal = stepTolerance(settings, embeddedOrder ? 'embedded' : 'doubled');
  return {
    retries: true,
    plan({ time, solution, nextSize }) {
      const size =
        nextSize ||
        Math.min((duration * rtol ** (1 / (order + 1))) / 4, dynamics.cflStep(solution, time)([time]));
      return land(settings, time, Math.min(size, longest));
    },
    judge({ solution, nextSize: wanted }, { size }, outcome) {
      const before = format.norm(solution);
      const ratio = outcome.error
        ? outcome.error / (goal * Math.max(before, format.norm(outcome.solution)))
        : 0;
      const nextSize = adaptStepSize(size, ratio, order);
      // Relative to a zero state no step may be accurate, but a short enough one is harmless.
      if (before === 0 && size <= rtol * duration)
        return { accepted: true, nextSize: Math.max(size, nextSize) };
      // A step that was cut short to land says little against the size that was wanted.
      return {
        accepted: ratio <= 1,
        nextSize: nextSize > size && size < wanted ? Math.max(wanted, nextSize) : nextSize,
      };
    },
  };
}
