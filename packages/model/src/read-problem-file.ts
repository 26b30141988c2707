import { perMode } from '@rail/tensor/internal';
import { entryOf, membersOf, required, tableOf, unwanted, type Entry } from './entry.js';
import { ModelError } from './errors.js';
import { decodeProblemText } from './file/decode.js';
import { parseJson } from './file/json.js';
import { SourceText } from './file/source-text.js';
import { parseToml } from './file/toml.js';
import { DEFINITION, type Definition, type Model } from './model.js';
import { readOutputs } from './outputs/read-outputs.js';
import { readParameters, scopeOf, valuesOf } from './parameters.js';
import { readAxes } from './sections/axes.js';
import { outputScope } from './sections/dimensions.js';
import { readEquation } from './sections/equation.js';
import { griddedReader } from './sections/gridded.js';
import { readSettings } from './settings.js';
import { automaticSizes, readSizes } from './sizes.js';
import { surveyedProblem } from './survey/surveyed-problem.js';

/** How {@link readProblemFile} reads. */
export interface ReadOptions {
  /** Stands for the file in messages, and names the model. */
  readonly name: string;
  /** Gives the bytes of a .npy file, for its path as the problem file has it. It is called once for each path. */
  readonly readFile?: (path: string) => Uint8Array;
}

const VERSION = 1;

const SECTIONS = {
  domain: ['x', 'y', 'z', 'n'],
  equation: ['initial', 'diffusion', 'velocity', 'flux', 'source', 'exact'],
  time: [
    'start',
    'end',
    'scheme',
    'steps',
    'dt',
    'cfl',
    'rtol',
    'method',
    'save',
    'save-every',
    'stop',
    'implicit',
    'steady',
  ],
  truncation: ['tolerance', 'max-rank', 'conserve', 'weight'],
  boundary: ['x', 'y', 'z'],
} as const;

function homeOf(key: string): string | undefined {
  if (key === 'version') return 'the top of the file, above the first section';
  const section = Object.entries(SECTIONS).find(([, keys]) => (keys as readonly string[]).includes(key));
  return section && `[${section[0]}]`;
}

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

function readDefinition(root: Entry, readFile: ReadOptions['readFile']): Definition {
  requireVersion(root);
  const names = [
    'version',
    'parameters',
    'domain',
    'equation',
    'time',
    'truncation',
    'boundary',
    'outputs',
  ] as const;
  const top = tableOf(root, names, homeOf);
  const domain = tableOf(top.domain, SECTIONS.domain, homeOf);
  const equation = tableOf(top.equation, SECTIONS.equation, homeOf);
  const time = tableOf(top.time, SECTIONS.time, homeOf);
  const truncation = tableOf(top.truncation, SECTIONS.truncation, homeOf);
  const boundary = tableOf(top.boundary, SECTIONS.boundary, homeOf);

  const need = (
    section: 'domain' | 'equation' | 'time',
    key: string,
    entry: Entry | undefined,
    value: string,
  ): Entry =>
    required(
      entry,
      required(top[section], root, section, `a [${section}] section with ${key} = ${value}`),
      key,
      `${key} = ${value}, say`,
    );
  need('domain', 'x', domain.x ?? domain.y ?? domain.z, '[0, 1]');
  const initial = equation.initial ?? entryOf(0, 'equation.initial');

  const parameters = readParameters(top.parameters);
  const scope = scopeOf(parameters);
  const present = [!!domain.x, !!domain.y, !!domain.z] as const;
  const box = readAxes(domain, boundary, present, scope);
  const readGridded = griddedReader(readFile);
  let hasGriddedData = false;
  const termsFor = readEquation({ ...equation, initial }, present, scope, (entry) => {
    hasGriddedData = true;
    return readGridded(entry);
  });
  const renamed = { saveEvery: time['save-every'], maxRank: truncation['max-rank'] };
  return {
    parameters,
    present,
    n: domain.n ? readSizes(domain.n, present, scope) : automaticSizes(present),
    settings: readSettings({ ...time, ...truncation, ...renamed }, scope),
    isTunedToSteps: false,
    requireTransient(hasEnd) {
      need('equation', 'initial', equation.initial, '"exp(-x^2)"');
      if (!hasEnd) need('time', 'end', time.end, '1');
    },
    outputs: readOutputs(top.outputs, time.stop, outputScope(present), valuesOf(parameters)),
    build: (setup) =>
      surveyedProblem(
        {
          axisOf: (mode, breaks) => box.axisOf(mode, setup, breaks),
          splits: box.splits,
          hasGriddedData,
          termsOn(axes, survey) {
            const region = {
              points: perMode((mode) => axes[mode].points),
              start: setup.start,
              end: setup.end,
              survey,
            };
            return { boundary: box.wallData(axes, setup, region), ...termsFor(setup, axes, region) };
          },
        },
        setup,
      ),
  };
}

/**
 * Reads a problem file in TOML or JSON, and checks its keys, its formulas and its parameters. `prepareRun` checks
 * the values that depend on the parameters and the grid. Both throw a ModelError with the place of the fault.
 */
export function readProblemFile(content: Uint8Array | string, options: ReadOptions): Model {
  const { name, readFile } = options ?? {};
  if (typeof name !== 'string')
    throw new ModelError('Give readProblemFile the name of the file, as { name }.');
  const source = new SourceText(decodeProblemText(content, name), name);
  const opening = source.text.trimStart();
  if (opening === '')
    throw new ModelError('The file is empty; `rail init` writes one to start from.', { file: name });
  const isJson = /^[{/]/.test(opening) || (/\.json$/i.test(name) && !/^(#|\[\s*[a-z])/.test(opening));
  const definition = readDefinition(isJson ? parseJson(source) : parseToml(source), readFile);
  return {
    name,
    summary: /^(?:#+|\/\/)(.*)/.exec(opening)?.[1].trim() ?? '',
    parameters: Object.fromEntries(valuesOf(definition.parameters)),
    [DEFINITION]: definition,
  };
}
