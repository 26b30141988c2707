import { fileReader, pathsIn } from './data/files.js';
import { ProblemData } from './data/problem-data.js';
import { withData } from './data/with-data.js';
import { membersOf, unwanted, type Entry } from './entry.js';
import { ModelError, type Place } from './errors.js';
import { decodeProblemText } from './file/decode.js';
import { parseJson } from './file/json.js';
import { SourceText } from './file/source-text.js';
import { parseToml } from './file/toml.js';
import { DEFINITION, type Definition, type Model } from './model.js';
import { readOutputs } from './outputs/read-outputs.js';
import { ALWAYS_RESERVED, readParameters, scopeOf, valuesOf } from './parameters.js';
import { keysOf, requireKey, sectionsOf } from './sections.js';
import { readSettings } from './settings.js';
import { automaticSizes, readSizes } from './sizes.js';
import { hasTextForm, statementOf } from './statement.js';

/** How {@link readProblemFile} reads. */
export interface ReadOptions {
  /** Stands for the file in messages, and names the model. */
  readonly name: string;
  /** Gives the bytes of a data file, for its path as the problem file has it. It is called once for each path. */
  readonly readFile?: (path: string) => Uint8Array;
  /** Gets the paths of the data files before any is read, and may throw to refuse them. Files of coordinates may follow. */
  readonly checkFiles?: (paths: readonly string[]) => void;
}

const VERSION = 1;

/** Checked first, as a later version may have keys that this one would call misspelt. */
function requireVersion(root: Entry): void {
  const version = membersOf(root, 'an object with domain, equation and time').get('version');
  if (!version || String(version.value).trim() === String(VERSION)) return;
  if (!(Number(version.value) > VERSION) || !Number.isInteger(Number(version.value)))
    throw unwanted(version, `${VERSION}, the version of the file format, or leave it out`);
  throw new ModelError(
    `The file has format version ${Number(version.value)}, and this rail reads version ${VERSION}; update rail.`,
    version.place,
  );
}

function noTimeDerivative(place: Place | undefined): ModelError {
  const reason = 'No equation has dt, so the problem is steady; leave this out, or add a term in dt.';
  return new ModelError(reason, place ?? { key: 'steady' });
}

function readDefinition(root: Entry, { readFile, checkFiles }: ReadOptions): Definition {
  requireVersion(root);
  const file = sectionsOf(root);
  const { top } = file;
  const time = keysOf(file, 'time');
  const truncation = keysOf(file, 'truncation');
  const readStatement = statementOf(file);

  const parameters = readParameters(top.parameters, hasTextForm(file) ? ALWAYS_RESERVED : undefined);
  const scope = scopeOf(parameters);
  checkFiles?.(pathsIn(root));
  const statement = readStatement(
    scope,
    () => valuesOf(parameters),
    (setting) => new ProblemData(top.data, scope, fileReader(readFile), setting),
  );
  const { axisNames, isSteady, build, outputScope, data } = statement;
  const n = top.domain && membersOf(top.domain, 'a table of axes').get('n');
  const renamed = { saveEvery: time['save-every'], maxRank: truncation['max-rank'] };
  const settings = readSettings({ ...time, ...truncation, ...renamed }, scope);
  if (isSteady && time.end) throw noTimeDerivative(time.end.place);
  const sizes = n ? readSizes(n, axisNames, scope) : automaticSizes(axisNames);
  const outputs = readOutputs(top.outputs, time.stop, { ...outputScope, data }, valuesOf(parameters));
  return {
    parameters,
    axisNames,
    n: sizes,
    settings: isSteady ? { ...settings, steady: settings.steady ?? true } : settings,
    isTunedToSteps: false,
    requireTransient(hasEnd) {
      if (isSteady) throw noTimeDerivative(time.steady?.place);
      statement.requireInitial();
      if (!hasEnd) requireKey(file, 'time', 'end', time.end, '1');
    },
    ...withData({ build, outputs }, data, axisNames),
  };
}

/**
 * Reads a problem file in TOML or JSON, and checks its keys, its formulas and its parameters. `prepareRun` checks
 * the values that depend on the parameters and the grid. Both throw a ModelError with the place of the fault.
 */
export function readProblemFile(content: Uint8Array | string, options: ReadOptions): Model {
  const { name } = options ?? {};
  if (typeof name !== 'string')
    throw new ModelError('Give readProblemFile the name of the file, as { name }.');
  const source = new SourceText(decodeProblemText(content, name), name);
  const opening = source.text.trimStart();
  if (opening === '')
    throw new ModelError('The file is empty; `rail init` writes one to start from.', { file: name });
  const isJson = /^[{/]/.test(opening) || (/\.json$/i.test(name) && !/^(#|\[\s*[a-z])/.test(opening));
  const definition = readDefinition(isJson ? parseJson(source) : parseToml(source), options);
  return {
    name,
    summary: /^(?:#+|\/\/)(.*)/.exec(opening)?.[1].trim() ?? '',
    parameters: Object.fromEntries(valuesOf(definition.parameters)),
    [DEFINITION]: definition,
  };
}
