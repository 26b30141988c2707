import { adaptStepSize, sdirk4 } from '@rail/imex';
import type { Settings } from '../problem/settings.js';
import { stepTolerance } from '../tolerances.js';
import { land } from './landing.js';
import { longestStep, type Run } from './run.js';
import type { StepController } from './step-controller.js';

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
      return land(settings, time, Math.min(accurate, stable, longest));
    },
    judge({ solution, nextSize: wanted }, { size, isImplicit }, { errors = [], solution: result }) {
      const { order, goal } = estimateOf(settings, isImplicit);
      const [before, after] = [format.norms(solution), format.norms(result)];
      const ratios = errors.map((error, row) => {
        // Relative to a zero state no step may be accurate, but a short enough one is harmless.
        const isExempt = !dynamics.evolves[row] || (before[row] === 0 && size <= rtol * duration);
        return isExempt || !error ? 0 : error / (goal * Math.max(before[row], after[row]));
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
