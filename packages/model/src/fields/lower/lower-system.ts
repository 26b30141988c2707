import type { Field, Problem } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import type { DenseTensor, Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import { located } from '../../errors.js';
import { countsOf, type ExplainedField, type Explanation, type Seam } from '../../explanation.js';
import type { Built, Setup } from '../../model.js';
import { surveyedProblem } from '../../survey/surveyed-problem.js';
import { ONE } from '../algebra/arithmetic.js';
import type { SystemAxis, SystemText } from '../read/read-system.js';
import type { EvaluatedSystem } from '../read/state-system.js';
import type { SortedField } from '../sort/sorted.js';
import { Box, sharedAxis } from './box.js';
import { explainAxis, explainField } from './explain.js';
import type { Layout } from './layout.js';
import { lowerField, withExchangeWhole } from './lower-field.js';
import { seamsOf, seamTestOn } from './seams.js';
import { weighedInitial } from './weigh-initial.js';

/** A file's equations on one grid. The problem is its first field, with the others as `coupled`. */
export interface BuiltFields extends Built {
  /** All axes of the box. The first field may lack some of them. */
  readonly axes: Triple<Axis>;
  readonly explanation: Explanation;
}

/** A system at each stage before the last. The lists have an entry for each field. */
export interface Stages {
  readonly text: SystemText;
  readonly system: EvaluatedSystem;
  readonly sorted: readonly SortedField[];
  /** The initial values that come from files. */
  readonly files: readonly (((n: readonly number[]) => DenseTensor) | undefined)[];
  readonly isSteady: boolean;
}

interface Lowered {
  readonly problem: Problem;
  readonly explained: ExplainedField;
  readonly seams: readonly Seam[];
}

function initialOf(box: Box, { text, system, sorted, files }: Stages, index: number): Field {
  const field = sorted[index];
  const [given, formula] = [text.fields[index].initial, system.initials.get(field.name)];
  if (!formula) return files[index]?.(perMode((mode) => box.axesOf(field)[mode].n)) ?? 0;
  const plain = box.field(formula, given?.place ?? field.place, 'initial');
  return weighedInitial(box, system.space, field, formula) ?? plain;
}

function lowered(box: Box, stages: Stages, index: number): Lowered {
  const { space, initials, exacts } = stages.system;
  const field = withExchangeWhole(box, space, stages.sorted[index]);
  const [stated, exact] = [stages.text.fields[index].exact, exacts.get(field.name)];
  const equation = stages.isSteady ? { ...field, capacity: ONE } : field;
  const problem = {
    ...located(field.place, () => lowerField(box, space, equation, initials.get(field.name))),
    initial: initialOf(box, stages, index),
    ...(stated && exact && { exact: box.field(exact, stated.place) }),
  };
  return {
    problem,
    explained: explainField(space, field, {
      velocity: (axis) => countsOf(problem.velocity?.[box.layout.modeOf(axis)]),
      reactionRate: countsOf(problem.reactionRate),
      source: countsOf(problem.source),
      terms: (problem.terms ?? []).map(({ coefficient }) => countsOf(coefficient)),
    }),
    seams: seamsOf(seamTestOn(box), stages.text.axes, field, initials.get(field.name)),
  };
}

/** All fields are surveyed together, since they share the points and so need the same breaks. */
export function lowerSystem(stages: Stages, layout: Layout, setup: Setup): BuiltFields {
  const { text, sorted } = stages;
  const axisAt = (mode: Mode): SystemAxis | undefined =>
    text.axes.find(({ name }) => name === layout.names[mode]);
  let fields: Lowered[] = [];
  const surveyed = surveyedProblem(
    {
      axisOf: (mode, breaks) => sharedAxis(axisAt(mode), setup.n[mode], setup, breaks),
      splits: (mode) => axisAt(mode)?.grid === 'legendre',
      hasGriddedData: text.names.data.fixesGrid,
      termsOn(axes, survey) {
        const box = new Box(layout, axes, survey, setup);
        fields = sorted.map((_, index) => lowered(box, stages, index));
        // All that the survey asks of the terms is along which axes something flows.
        const flows = (mode: Mode): boolean =>
          fields.some(({ problem }) => problem.velocity?.[mode] || problem.flux?.[mode]);
        return { initial: 0, velocity: perMode((mode) => Number(flows(mode))) };
      },
    },
    setup,
  );
  const found: Problem & { readonly warnings?: readonly string[] } = surveyed.problem;
  const { axes, switchTimes = [] } = found;
  const warnings = (found.warnings ?? []).map((warning) => layout.userWarning(warning));
  const [first, ...coupled] = fields.map(({ problem }) => problem);
  return {
    ...surveyed,
    problem: {
      ...first,
      axisNames: perMode((mode) => layout.names[mode] ?? MODE_NAMES[mode]),
      switchTimes,
      ...(warnings.length > 0 && { warnings }),
      ...(coupled.length > 0 && { coupled }),
    },
    axes,
    explanation: {
      axes: text.axes.map((axis) => explainAxis(axis, axes[layout.modeOf(axis.name)])),
      fields: fields.map(({ explained }) => explained),
      switchTimes,
      warnings,
      seams: fields.flatMap(({ seams }) => seams),
    },
  };
}
