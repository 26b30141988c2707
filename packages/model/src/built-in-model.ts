import { builtInProblem, builtInProblems } from '@rail/problems';
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import { choiceOf, entryOf, type Entry } from './entry.js';
import { located } from './errors.js';
import { DEFINITION, type Model } from './model.js';
import { readParameters, scopeOf } from './parameters.js';
import { readSettings } from './settings.js';
import { readSizes } from './sizes.js';

/** A problem of @rail/problems, with its default settings. Throws a ModelError that lists the names. */
export function builtInModel(name: string): Model {
  const names = builtInProblems.map((problem) => problem.name);
  const problem = builtInProblem(choiceOf(entryOf(name), names, 'problem'));
  const { n, step, ...others } = problem.settings;
  const parameters = readParameters(entryOf(problem.parameters, 'parameters'));
  const scope = scopeOf(parameters);
  const entries = Object.fromEntries(entryOf({ ...others, ...step }).value as Map<string, Entry>);
  return {
    name: problem.name,
    summary: problem.summary,
    parameters: { ...problem.parameters },
    [DEFINITION]: {
      parameters,
      axisNames: MODE_NAMES,
      n: readSizes(entryOf(n, 'n'), MODE_NAMES, scope),
      settings: readSettings(entries, scope),
      isTunedToSteps: true,
      build: ({ n, values }) => ({
        problem: located({}, () =>
          problem.build({ n: perMode((mode) => n[mode]), parameters: Object.fromEntries(values) }),
        ),
      }),
    },
  };
}
