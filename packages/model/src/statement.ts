// The ways in which a file states its equations. Each ends in the same `Problem`.
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import type { DataReader } from './data/problem-data.js';
import { entryOf, isList, isTable, membersOf, required } from './entry.js';
import { ModelError } from './errors.js';
import { explainProblem } from './explain-problem.js';
import { readFields } from './fields/read-fields.js';
import { TUCKER_AXES } from './format.js';
import type { Scope, Values } from './formula/formula.js';
import type { Statement } from './model.js';
import { keysOf, requireKey, type Sections } from './sections.js';
import { readAxes, type Box } from './sections/axes.js';
import { outputScope } from './sections/dimensions.js';
import { readEquation } from './sections/equation.js';
import { cartesianNames } from './sizes.js';
import { surveyedProblem } from './survey/surveyed-problem.js';

/** Reads the formulas of a statement whose keys have been checked. */
type StatementReader = (scope: Scope, defaults: () => Values, readData: DataReader) => Statement;

function requireFewAxes({ top }: Sections): void {
  const axes = top.domain && isTable(top.domain) ? [...membersOf(top.domain, 'a table of axes')] : [];
  const extra = axes.filter(([key, entry]) => key !== 'n' && (isList(entry) || isTable(entry)))[
    TUCKER_AXES
  ]?.[1];
  if (!extra || !top.equation) return;
  throw new ModelError(
    '[equation] knows only the axes x, y and z; for more, write the equation as text under [fields.u].',
    extra.keyPlace ?? extra.place,
  );
}

function shortForm(file: Sections): StatementReader {
  requireFewAxes(file);
  const domain = keysOf(file, 'domain');
  const equation = keysOf(file, 'equation');
  const boundary = keysOf(file, 'boundary');
  const { definitions } = file.top;
  if (definitions) {
    throw new ModelError(
      'Definitions serve [fields] and [sde]; write the equation under [fields.u], or move constants to [parameters].',
      definitions.keyPlace ?? definitions.place,
    );
  }
  requireKey(file, 'domain', 'x', domain.x ?? domain.y ?? domain.z, '[0, 1]');
  const initial = equation.initial ?? entryOf(0, 'equation.initial');
  const present = [!!domain.x, !!domain.y, !!domain.z] as const;

  return (constants, _, readData) => {
    const data = readData({
      axisNames: MODE_NAMES.filter((_, mode) => present[mode]),
      taken: [...MODE_NAMES, 'u'],
      boxOf: (values) => box.statedAxes(values),
    });
    const scope = { ...constants, data };
    const box: Box = readAxes(domain, boundary, present, scope);
    const terms = readEquation({ ...equation, initial }, present, scope, data);
    return {
      data,
      axisNames: cartesianNames(present),
      isSteady: false,
      outputScope: outputScope(present),
      requireInitial: () => requireKey(file, 'equation', 'initial', equation.initial, '"exp(-x^2)"'),
      build(setup) {
        const built = surveyedProblem(
          {
            axisOf: (mode, breaks) => box.axisOf(mode, setup, breaks),
            splits: box.splits,
            hasGriddedData: data.fixesGrid,
            termsOn(axes, survey) {
              const { start, end } = setup;
              const region = { points: perMode((mode) => axes[mode].points), start, end, survey };
              return { boundary: box.wallData(axes, setup, region), ...terms.termsOn(setup, axes, region) };
            },
          },
          setup,
        );
        const texts = { ...terms.texts(setup.values), walls: box.wallTexts(setup.values) };
        return { ...built, explanation: explainProblem(built.problem, texts) };
      },
    };
  };
}

function textForm({ root, top }: Sections): StatementReader {
  if (top.equation) {
    throw new ModelError(
      `A file has [equation] or [${top.fields ? 'fields' : 'sde'}], and not both; remove one of them.`,
      top.equation.keyPlace ?? top.equation.place,
    );
  }
  const domain = required(top.domain, root, 'domain', 'a [domain] section with x = [0, 1]');
  return (scope, defaults, readData) => readFields({ ...top, domain }, scope, defaults(), readData);
}

export const hasTextForm = ({ top }: Sections): boolean => !!(top.fields ?? top.sde);

/** Checks the keys of [equation], or of [fields] or [sde]. The result reads their formulas. */
export function statementOf(file: Sections): StatementReader {
  return hasTextForm(file) ? textForm(file) : shortForm(file);
}
