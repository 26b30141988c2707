// A system on more than three axes, as a `TrainProblem`. Whatever lies on up to three is lowered by ../lower.
import type { TrainEquation, TrainProblem } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import { located } from '../../errors.js';
import { trainCountsOf, type ExplainedField } from '../../explanation.js';
import type { Built, Setup } from '../../model.js';
import { affordableBreaks } from '../../survey/surveyed-problem.js';
import { isZero, ONE } from '../algebra/arithmetic.js';
import { sharedAxis } from '../lower/box.js';
import { explainAxis, explainField } from '../lower/explain.js';
import type { Stages } from '../lower/lower-system.js';
import { seamsOf } from '../lower/seams.js';
import type { SortedField } from '../sort/sorted.js';
import { lowerTrainField } from './lower-train-field.js';
import { TrainBox } from './train-box.js';
import { TrainGrid } from './train-grid.js';
import { trainInitial } from './train-initial.js';
import { trainSeamTest } from './train-seams.js';
import { TrainSurvey } from './train-survey.js';

function equationsOn(box: TrainBox, stages: Stages): TrainEquation[] {
  const { space, initials, exacts } = stages.system;
  return stages.sorted.map((field, index) => {
    const [stated, exact] = [stages.text.fields[index].exact, exacts.get(field.name)];
    const equation = stages.isSteady ? { ...field, capacity: ONE } : field;
    return {
      ...located(field.place, () => lowerTrainField(box, space, equation, initials.get(field.name))),
      initial: trainInitial(box, stages, index),
      ...(stated && exact && { exact: box.field(exact, stated.place) }),
    };
  });
}

function breaksOf({ text, sorted }: Stages, survey: TrainSurvey, setup: Setup): (readonly number[])[] {
  return text.axes.map((axis, k) => {
    const { name, grid } = axis;
    if (grid !== 'legendre' || text.names.data.fixesGrid) return [];
    const flows = ({ transport }: SortedField): boolean => {
      const along = transport.get(name);
      return !!along && !(isZero(along.velocity) && isZero(along.flux));
    };
    return (
      setup.breaks?.[k] ??
      affordableBreaks(
        {
          plain: survey.axes.get(name) as Axis,
          hasFlow: sorted.some(flows),
          breaksFor: (uses) => survey.breaks(name, uses),
          splitAt: (places) => sharedAxis(axis, setup.n[k], setup, places),
        },
        setup,
      )
    );
  });
}

function explained(
  box: TrainBox,
  { system }: Stages,
  field: SortedField,
  equation: TrainEquation,
): ExplainedField {
  return explainField(system.space, field, {
    velocity: (axis) => trainCountsOf(equation.velocity?.[axis]),
    reactionRate: trainCountsOf(equation.reactionRate),
    source: trainCountsOf(equation.source),
    terms: field.terms.map(({ coefficient, place = field.place, wall }) =>
      trainCountsOf(box.field(coefficient, place, undefined, wall)),
    ),
  });
}

/** The problem is built twice if its formulas have breaks: once to find them, and then on axes that have them. */
export function lowerTrain(stages: Stages, setup: Setup): Built<TrainProblem> {
  const { text, sorted } = stages;
  const axisNames = text.axes.map(({ name }) => name);
  const byName = (axes: readonly Axis[]): Map<string, Axis> =>
    new Map(axisNames.map((name, k) => [name, axes[k]]));
  const plain = text.axes.map((axis, k) => sharedAxis(axis, setup.n[k], setup, []));
  const survey = new TrainSurvey(byName(plain), setup);
  const draftBox = new TrainBox(new TrainGrid(byName(plain), survey, setup));
  const draft = equationsOn(draftBox, stages);
  const { switchTimes, warnings } = survey;

  const breaks = breaksOf(stages, survey, setup);
  const isSplit = breaks.some((places) => places.length > 0);
  const axes = text.axes.map((axis, k) =>
    breaks[k].length > 0 ? sharedAxis(axis, setup.n[k], setup, breaks[k]) : plain[k],
  );
  const box = isSplit ? new TrainBox(new TrainGrid(byName(axes), survey, setup)) : draftBox;
  const equations = isSplit ? equationsOn(box, stages) : draft;
  const [first, ...coupled] = equations;
  const seamTest = trainSeamTest(box.grid);
  return {
    problem: {
      format: 'train',
      axisNames,
      ...first,
      switchTimes,
      ...(warnings.length > 0 && { warnings }),
      ...(coupled.length > 0 && { coupled }),
    },
    ...(isSplit && { breaks }),
    axes,
    explanation: {
      axes: text.axes.map((axis, k) => explainAxis(axis, axes[k])),
      fields: sorted.map((field, index) => explained(box, stages, field, equations[index])),
      switchTimes,
      warnings,
      seams: sorted.flatMap((field) =>
        seamsOf(seamTest, text.axes, field, stages.system.initials.get(field.name)),
      ),
    },
  };
}
