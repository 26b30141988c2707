import { adaptStepSize, sdirk4 } from '@rail/imex';
import type { Settings } from '../problem/settings.js';
import { stepTolerance } from '../tolerances.js';
import { errorSizes } from './error-sizes.js';
import { land } from './landing.js';
import { longestStep, type Run } from './run.js';
import type { StepController } from './step-controller.js';

/** As parts of the run: the first step of a field that starts with no signal, and a step too short to do harm. */
const [PROBE, INSTANT] = [1e-4, 1e-12];

/** The order of the formula whose error one kind of step estimates, and the relative error that it may have. */
function estimateOf(settings: Settings, isImplicit: boolean): { order: number; goal: number } {
  const scheme = isImplicit ? settings.implicitScheme : settings.scheme;
  const embeddedOrder = scheme.kind !== 'multistep' && scheme.embeddedOrder;
  if (!embeddedOrder) return { order: scheme.order, goal: stepTolerance(settings, 'doubled') };
  return { order: embeddedOrder, goal: stepTolerance(settings, scheme === sdirk4 ? 'implicit' : 'embedded') };
}

/** Steps whose estimated error stays within their part of rtol. */
export function adaptiveSteps<State>(run: Run<State>, rtol: number): StepController<State> {
  const { settings, format, dynamics } = run;
  const { duration } = settings;
  const longest = longestStep(run);
  const startsImplicit = settings.implicit === 'all' || dynamics.needsImplicit;
  return {
    retries: true,
    plan({ time, solution, nextSize }) {
      if (nextSize) return land(settings, time, Math.min(nextSize, longest));
      const accurate = (duration * rtol ** (1 / (estimateOf(settings, startsImplicit).order + 1))) / 4;
      const stable = startsImplicit ? Infinity : dynamics.cflStep(solution, time)([time]);
      // Where nothing shows the pace yet, a long first step could pass over data that fades at once.
      const probing =
        dynamics.isDriven && run.scales?.startsBlank.includes(true) ? PROBE * duration : Infinity;
      return land(settings, time, Math.min(accurate, stable, longest, probing));
    },
    judge(progress, { size, isImplicit, time }, { errors = [], solution: result }) {
      const { solution, nextSize: wanted } = progress;
      const { order, goal } = estimateOf(settings, isImplicit);
      const sizes = errorSizes(run, progress, result, time);
      const isInstant = size <= INSTANT * duration;
      const ratios = errors.map((error, row) => {
        // From nothing, a field that rises like a high power of time has the same relative error in every step.
        const isExempt = !dynamics.evolves[row] || (isInstant && format.norms(solution)[row] === 0);
        return isExempt || !error ? 0 : error / sizes[row] / goal;
      });
      const ratio = Math.max(0, ...ratios);
      const nextSize = Math.min(longest, adaptStepSize(size, ratio, order));
      // A step that was cut short to land says little against the size that was wanted.
      return {
        accepted: ratio <= 1,
        nextSize: nextSize > size && size < wanted ? Math.max(wanted, nextSize) : nextSize,
      };
    },
  };
}
