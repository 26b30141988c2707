import { sdirk4 } from '@rail/imex';
import { MODES, orthonormalParts, perMode, type TuckerParts } from '@rail/tensor/internal';
import type { EquationSystem, Fields } from '../operator/equation-system.js';
import type { Settings } from '../problem/settings.js';
import type { Format } from '../seams/format.js';
import { asTerm, normOf, total } from '../space/term.js';
import { KeptFactorizations } from '../stage/coupled/axis-solver.js';
import { FieldStep, type FieldContext } from '../stage/field-step.js';
import { ImplicitStages } from '../stage/implicit-stages.js';
import { PaperStages } from '../stage/paper/paper-stages.js';
import { SplitStages } from '../stage/split-stages.js';
import { pointwiseWork, splitStageWork } from '../stage/work.js';
import { implicitInnerTolerance, innerTolerance, paperInnerTolerance } from '../tolerances.js';

/** Fields on up to three axes, each as a Tucker tensor of its weighted unknowns with orthonormal factors. */
export function tuckerFormat(
  system: EquationSystem,
  contexts: readonly FieldContext[],
  settings: Settings,
): Format<Fields> {
  // Where diffusion is the only term in u, a split stage is fully implicit too, and is the faster.
  const isDiffusionAlone = contexts.every(
    ({ equation, anchor }) =>
      equation.groups.length === 0 && equation.problem.capacity === undefined && !anchor,
  );

  const freshFactorizations = (): KeptFactorizations[][] =>
    contexts.map(() => MODES.map(() => new KeptFactorizations()));
  const ofRun = freshFactorizations();
  // The name of a Jacobian's factor means something only within its step.
  const kept = (): KeptFactorizations[][] => (system.isNonlinear ? freshFactorizations() : ofRun);

  function innerOf(truncation: number, { core }: TuckerParts, size: number, isImplicit: boolean): number {
    if (settings.method === 'paper') return paperInnerTolerance(truncation);
    const ofSplit = innerTolerance(settings, truncation, size, core.data.length);
    return isImplicit
      ? Math.min(implicitInnerTolerance(truncation), settings.rtol ? Infinity : ofSplit)
      : ofSplit;
  }

  return {
    norms: (fields) => fields.map(normOf),
    combine: (summands) =>
      contexts.map((_, row) => total(summands.map(([weight, fields]) => asTerm(fields[row], weight)))),
    truncate: (fields, from, stepSize) =>
      contexts.map(({ reducer }, row) =>
        reducer.truncate(fields[row], reducer.toleranceFor(from[row], stepSize) * normOf(fields[row]), true),
      ),
    orthonormalize: (fields) => fields.map(orthonormalParts),
    beginStep(solution, time, size, { isImplicit, meter }) {
      const fields = contexts.map((context, row) => {
        const truncation = context.reducer.toleranceFor(
          solution[row],
          size,
          isImplicit && settings.implicitScheme === sdirk4,
        );
        return new FieldStep(context, solution[row], size, {
          truncation,
          inner: innerOf(truncation, solution[row], size, isImplicit),
        });
      });
      const step = { system, fields, time, size, meter };
      if (settings.method === 'paper') return new PaperStages(step);
      return isImplicit && !isDiffusionAlone ? new ImplicitStages(step, kept()) : new SplitStages(step);
    },
    splitWork: (fields) =>
      fields.reduce((work, { core, factors }) => {
        const sizes = perMode((mode) => factors[mode].rows);
        // Within a step, the bases grow to about twice the rank.
        const rank = perMode((mode) => Math.min(sizes[mode], 2 * core.shape[mode] + 2));
        return work + splitStageWork(sizes, rank, 3) + (system.isNonlinear ? pointwiseWork(sizes, rank) : 0);
      }, 0),
  };
}
