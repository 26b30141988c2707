import { sdirk4 } from '@rail/imex';
import { MODES, orthonormalParts, type TuckerParts } from '@rail/tensor/internal';
import type { EquationSystem, Fields } from '../operator/equation-system.js';
import type { Settings } from '../problem/settings.js';
import type { Format, StageSolver } from '../seams/format.js';
import { asTerm, normOf, total } from '../space/term.js';
import { KeptFactorizations } from '../stage/coupled/axis-solver.js';
import { FieldStep, type FieldContext } from '../stage/field-step.js';
import { isUncompressed, uncompressedSum } from '../stage/full/conversion.js';
import { ImplicitStages } from '../stage/implicit-stages.js';
import { PaperStages } from '../stage/paper/paper-stages.js';
import { SplitStages } from '../stage/split-stages.js';
import { implicitInnerTolerance, innerTolerance, paperInnerTolerance } from '../tolerances.js';
import { FullGrid, type GridOptions, type StepRequest } from './full-grid.js';

/** Fields on up to three axes, each as a Tucker tensor of its weighted unknowns with orthonormal factors. */
export function tuckerFormat(
  system: EquationSystem,
  contexts: readonly FieldContext[],
  settings: Settings,
  options: GridOptions,
): Format<Fields> {
  const fullGrid = new FullGrid(system, contexts, settings, options);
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

  function beginCompressed(request: StepRequest): StageSolver<Fields, unknown> {
    const { solution, time, size, isCoupled, meter, tolerances } = request;
    const fields = contexts.map(
      (context, row) => new FieldStep(context, solution[row], size, tolerances[row]),
    );
    const step = { system, fields, time, size, meter };
    if (settings.method === 'paper') return new PaperStages(step);
    return isCoupled ? new ImplicitStages(step, kept()) : new SplitStages(step);
  }

  return {
    norms: (fields) => fields.map(normOf),
    combine: (summands) =>
      contexts.map((_, row) => {
        const terms = summands.map(([weight, fields]) => asTerm(fields[row], weight));
        return isUncompressed(terms[0]) ? uncompressedSum(terms) : total(terms);
      }),
    truncate: (fields, from, stepSize) =>
      contexts.map(({ reducer }, row) => {
        const u = fields[row];
        if (isUncompressed(u) && !reducer.truncator) return u;
        return reducer.truncate(u, reducer.toleranceFor(from[row], stepSize) * normOf(u), true);
      }),
    orthonormalize: (fields) => fields.map((u) => (isUncompressed(u) ? u : orthonormalParts(u))),
    beginStep(solution, time, size, { isImplicit, meter, experience }) {
      const tolerances = contexts.map(({ reducer }, row) => {
        const isSdirk4 = isImplicit && settings.implicitScheme === sdirk4;
        const truncation = reducer.toleranceFor(solution[row], size, isSdirk4);
        return { truncation, inner: innerOf(truncation, solution[row], size, isImplicit) };
      });
      const isCoupled = isImplicit && !isDiffusionAlone;
      const request = { solution, time, size, isCoupled, meter, tolerances };
      return experience ? fullGrid.beginStep(request, experience, beginCompressed) : beginCompressed(request);
    },
    splitWork: (fields) => fullGrid.splitWork(fields),
  };
}
