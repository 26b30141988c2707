import type { EquationTerm, TrainTerm } from '@rail/integrator';
import { prepareRun, type AnyRun, type Model, type Overrides } from '@rail/model';
import { explanationOf, type ExplainedTerm } from '@rail/model/internal';
import { seamWarnings } from '../simulation/seam-warnings.js';
import { recordedSettings } from '../simulation/settings.js';
import type { Explanation, TermExplanation } from './explanation.js';
import { rankOf } from './rank.js';

function isStiff({ divergence, wall, operands = [] }: EquationTerm | TrainTerm): boolean {
  return wall ? operands.length > 0 : !!divergence && operands.some(({ derivative }) => derivative);
}

function needsImplicit(problem: AnyRun['problem']): boolean {
  return [problem, ...(problem.coupled ?? [])].some(
    ({ capacity, terms = [] }) => capacity !== undefined || terms.some(isStiff),
  );
}

function treatmentOf(
  { problem, options, settings }: AnyRun,
  term: ExplainedTerm,
): TermExplanation['treatment'] {
  if (term.kind === 'source') return 'given';
  if (term.key === 'diffusion' || settings.steady || options.implicit === 'all' || needsImplicit(problem))
    return 'implicit';
  return options.implicit === 'auto' ? 'auto' : 'explicit';
}

/** What rail understands of a problem, without solving it. Throws an InputError if it cannot be used. */
export function explain(model: Model, overrides: Overrides = {}): Explanation {
  const run = prepareRun<AnyRun>(model, overrides);
  const explanation = explanationOf(run);
  const { axisNames, settings } = run;

  function explainTerm(term: ExplainedTerm): TermExplanation {
    const { text, kind, wall, approximated } = term;
    return {
      text,
      kind,
      ...(wall && { wall }),
      rank: rankOf(run, term),
      isExact: approximated === 0,
      treatment: treatmentOf(run, term),
    };
  }

  return {
    problem: model.name,
    axes: explanation.axes.map((axis) => ({
      ...axis,
      geometry: axis.geometry ?? 'cartesian',
      isAutomatic: !!settings.autoN?.[axisNames.indexOf(axis.name)],
    })),
    fields: explanation.fields.map(({ terms, walls, ...field }) => ({
      ...field,
      terms: terms.map(explainTerm),
      walls: walls.map(({ axis, side, text }) => ({ axis, side, text })),
    })),
    switchTimes: explanation.switchTimes,
    outputs: run.outputs.map(({ name, formula }) => ({ name, formula })),
    ...(explanation.data && { data: explanation.data }),
    warnings: [...seamWarnings(run), ...explanation.warnings],
    settings: recordedSettings(settings),
  };
}
