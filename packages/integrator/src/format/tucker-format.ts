import { orthonormalParts, type TuckerParts } from '@rail/tensor/internal';
import type { Settings } from '../problem/settings.js';
import type { Format } from '../seams/format.js';
import { asTerm, normOf, total } from '../space/term.js';
import { PaperStages } from '../stage/paper/paper-stages.js';
import { SplitStages } from '../stage/split-stages.js';
import type { TuckerContext } from '../stage/tucker-stages.js';
import { innerTolerance, paperInnerTolerance } from '../tolerances.js';

/** One field on three axes, as a Tucker tensor of its weighted unknowns with orthonormal factors. */
export function tuckerFormat(context: TuckerContext, settings: Settings): Format<TuckerParts> {
  const { reducer } = context;
  return {
    norm: normOf,
    combine: (summands) => total(summands.map(([weight, solution]) => asTerm(solution, weight))),
    truncate: (solution, from, stepSize) =>
      reducer.truncate(solution, reducer.toleranceFor(from, stepSize) * normOf(solution), true),
    orthonormalize: orthonormalParts,
    beginStep(solution, time, size) {
      const tolerance = reducer.toleranceFor(solution, size);
      const step = { solution, time, size, tolerance };
      if (settings.method === 'paper')
        return new PaperStages(context, { ...step, innerTolerance: paperInnerTolerance(tolerance) });
      return new SplitStages(context, {
        ...step,
        innerTolerance: innerTolerance(settings, tolerance, size, solution.core.data.length),
      });
    },
  };
}
