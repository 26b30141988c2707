import { integrate, type EquationTerm, type Field, type Problem } from '@rail/integrator';
import { prepareRun, type Model, type Overrides, type PreparedRun } from '@rail/model';
import { explanationOf, type ExplainedTerm } from '@rail/model/internal';
import { MODES, perMode } from '@rail/tensor/internal';
import { isForeseen } from '../simulation/errors.js';
import { seamWarnings } from '../simulation/seam-warnings.js';
import { recordedSettings } from '../simulation/settings.js';
import type { Explanation, TermExplanation } from './explanation.js';

function isStiff({ divergence, wall, operands = [] }: EquationTerm): boolean {
  return wall ? operands.length > 0 : !!divergence && operands.some(({ derivative }) => derivative);
}

function needsImplicit(problem: Problem): boolean {
  return [problem, ...(problem.coupled ?? [])].some(
    ({ capacity, terms = [] }) => capacity !== undefined || terms.some(isStiff),
  );
}

function treatmentOf(
  { problem, options, settings }: PreparedRun,
  term: ExplainedTerm,
): TermExplanation['treatment'] {
  if (term.kind === 'source') return 'given';
  if (term.key === 'diffusion' || settings.steady || options.implicit === 'all' || needsImplicit(problem))
    return 'implicit';
  return options.implicit === 'auto' ? 'auto' : 'explicit';
}

/** The solver puts a formula on the grid as it does initial data, to the file's tolerance or the default one. */
function rankOf({ axes, settings }: PreparedRun, coefficient: Field): readonly number[] | null {
  const { start, tolerance } = settings;
  const free = perMode((mode) => axes[mode].withWalls?.(['no-flux', 'no-flux']) ?? axes[mode]);
  try {
    const [first] = integrate(
      { axes: free, initial: coefficient },
      { start, end: start, step: { steps: 1 }, tolerance },
    );
    return first.rank;
  } catch (error) {
    if (isForeseen(error)) return null;
    throw error;
  }
}

/** What rail understands of a problem, without solving it. Throws an InputError if it cannot be used. */
export function explain(model: Model, overrides: Overrides = {}): Explanation {
  const run = prepareRun(model, overrides);
  const explanation = explanationOf(run);
  const { axisNames, settings } = run;
  const modes = explanation.axes.map(({ name }) => MODES[axisNames.indexOf(name)]);

  function explainTerm(term: ExplainedTerm): TermExplanation {
    const { text, kind, wall, coefficient, products, approximated } = term;
    const rank = products === 1 && approximated === 0 ? [1, 1, 1] : rankOf(run, coefficient as Field);
    return {
      text,
      kind,
      ...(wall && { wall }),
      rank: rank && modes.map((mode) => rank[mode]),
      isExact: approximated === 0,
      treatment: treatmentOf(run, term),
    };
  }

  return {
    problem: model.name,
    axes: explanation.axes.map((axis, k) => ({
      ...axis,
      geometry: axis.geometry ?? 'cartesian',
      isAutomatic: !!settings.autoN?.[modes[k]],
    })),
    fields: explanation.fields.map(({ terms, walls, ...field }) => ({
      ...field,
      terms: terms.map(explainTerm),
      walls: walls.map(({ axis, side, text }) => ({ axis, side, text })),
    })),
    switchTimes: explanation.switchTimes,
    outputs: run.outputs.map(({ name, formula }) => ({ name, formula })),
    warnings: [...seamWarnings(run), ...explanation.warnings],
    settings: recordedSettings(settings),
  };
}
