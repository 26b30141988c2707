import type { Scheme } from '@rail/imex';
import { defaultScheme, type Method, type Problem, type SolveOptions, type StepRule } from '@rail/integrator';
import { DEFAULT_RTOL, MOST_STEPS } from '@rail/integrator/internal';
import { lomac } from '@rail/lomac';
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { entryOf, listOf, tableOf, type Entry } from './entry.js';
import { ModelError } from './errors.js';
import type { Scope, Values } from './formula/formula.js';
import { DEFINITION, type Definition, type Model } from './model.js';
import type { Output } from './outputs/output.js';
import { overridden, scopeOf, valuesOf } from './parameters.js';
import { quantityOf } from './quantity.js';
import { saveTimes } from './save-times.js';
import { readSettings, type Conservation, type Settings } from './settings.js';
import { readSizes } from './sizes.js';

/** Plain data that replaces a model's settings. A string for a number is a formula in the model's parameters. */
export interface Overrides {
  /** One number leaves a 1d or 2d problem so. A list has one for each axis of the problem, or three. */
  readonly n?: number | string | readonly (number | string)[];
  readonly end?: number | string;
  readonly scheme?: string;
  /** One of `steps`, `dt`, `cfl` and `rtol` replaces the model's step rule. */
  readonly steps?: number | string;
  readonly dt?: number | string;
  readonly cfl?: number | string;
  /** A built-in problem's tolerance then follows it. A file's stays. */
  readonly rtol?: number | string;
  readonly tolerance?: number | string;
  readonly maxRank?: number | string;
  /** "residual" or "paper". */
  readonly method?: string;
  /** "none", "mass", "momentum" or "energy". */
  readonly conserve?: string;
  readonly weight?: number | string;
  /** Replaces all of the model's save times. */
  readonly saveEvery?: number | string;
  /** Parameters that are defined by these follow them. */
  readonly parameters?: Readonly<Record<string, number | string>>;
  /** The `breaks` of an earlier run's settings, which give its grid again. Three empty lists split no axis. */
  readonly breaks?: Triple<readonly number[]>;
}

/** What a run is made with, as plain data. */
export interface RunSettings {
  readonly name: string;
  readonly n: Triple<number>;
  /** For each axis, where it is split into elements, which moves its points. Missing if none is. */
  readonly breaks?: Triple<readonly number[]>;
  readonly start: number;
  readonly end: number;
  readonly scheme: string;
  readonly method: Method;
  readonly step: StepRule;
  /** Missing where the integrator chooses it. */
  readonly tolerance?: number;
  readonly conserve: Conservation;
  /** Missing where it is fitted, or nothing is conserved. */
  readonly weight?: number;
  readonly maxRank?: number;
  /** Ascending. */
  readonly saveAt: readonly number[];
  readonly parameters: Readonly<Record<string, number>>;
}

/** What `solve` and `integrate` of @rail/integrator take, and a record of it. */
export interface PreparedRun {
  readonly problem: Problem;
  readonly options: SolveOptions;
  readonly settings: RunSettings;
  /** The file's `[outputs]`, in its order. `@rail/study` works them out. */
  readonly outputs: readonly Output[];
  /** The condition of `[time] stop`. `@rail/study` ends a run on it; `solve` alone runs to the end. */
  readonly stop?: Output;
}

const KEYS = [
  ...(['n', 'end', 'scheme', 'steps', 'dt', 'cfl', 'rtol', 'tolerance', 'maxRank'] as const),
  ...(['method', 'conserve', 'weight', 'saveEvery', 'parameters', 'breaks'] as const),
];

function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

function combined(
  { settings, hasDefaultTolerance }: Definition,
  given: Settings,
  hasRtol: boolean,
): Settings {
  return {
    ...settings,
    ...(hasDefaultTolerance && hasRtol && { tolerance: undefined }),
    ...(given.saveEvery && { save: undefined }),
    ...withoutUndefined(given),
  };
}

function spanOf(settings: Settings, values: Values): { start: number; end: number } {
  const start = settings.start?.at(values) ?? 0;
  const end = settings.end?.at(values) ?? start;
  if (end >= start) return { start, end };
  throw new ModelError(
    `This is ${end}, before the start at ${start}; give a later time.`,
    settings.end?.place,
  );
}

function steppingOf(settings: Settings, values: Values, span: number): { scheme?: Scheme; step: StepRule } {
  const step = settings.step?.at(values) ?? { rtol: DEFAULT_RTOL };
  const scheme = settings.scheme?.at(values);
  if ('rtol' in step && scheme?.kind === 'multistep') {
    const reason = `${scheme.name} cannot choose its steps by rtol; give steps, dt or cfl, or use a Runge-Kutta scheme.`;
    throw new ModelError(reason, settings.scheme?.place);
  }
  if ('dt' in step && step.dt * MOST_STEPS < span)
    throw new ModelError(`This makes over ${MOST_STEPS} steps; give a longer one.`, settings.step?.place);
  return { scheme, step };
}

function evenStepSize(step: StepRule, span: number): number | undefined {
  if ('steps' in step) return span / step.steps;
  return 'dt' in step ? step.dt : undefined;
}

function readBreaks(entry: Entry, scope: Scope, values: Values): Triple<number[]> {
  const lists = listOf(entry, 'a list of coordinates for each of the three axes', [3]);
  return perMode((mode) =>
    listOf(lists[mode], 'a list of coordinates').map((item) => quantityOf(item, scope).at(values)),
  );
}

/** Fixes a model's parameters, grid and settings. Throws a ModelError if a value cannot be used. */
export function prepareRun(model: Model, overrides: Overrides = {}): PreparedRun {
  const definition = model?.[DEFINITION];
  if (!definition) throw new ModelError('Give prepareRun a model from readProblemFile or builtInModel.');
  const entries = tableOf(entryOf(overrides), KEYS);
  const scope = scopeOf(definition.parameters);
  const values = valuesOf(overridden(definition.parameters, entries.parameters));
  // A file's own tableau can be asked for by its name.
  if (entries.scheme && entries.scheme.value === definition.settings.scheme?.at(values).name)
    delete entries.scheme;
  const settings = combined(definition, readSettings(entries, scope), !!entries.rtol);

  const sizes = entries.n ? readSizes(entries.n, definition.present, scope, definition.n) : definition.n;
  const n = sizes.at(values);
  const { start, end } = spanOf(settings, values);
  const { scheme: named, step } = steppingOf(settings, values, end - start);
  const { method = 'residual', conserve = 'none' } = settings;
  const givenWeight = settings.weight?.at(values);
  const weight = conserve === 'none' ? undefined : givenWeight;
  const shared = {
    start,
    end,
    method,
    step,
    tolerance: settings.tolerance?.at(values),
    maxRank: settings.maxRank?.at(values),
    saveAt: saveTimes(settings, values, { start, end, isCutShort: !!entries.end }),
  };
  const truncation = conserve === 'none' ? undefined : lomac({ conserve, weight });
  const parameters = Object.fromEntries(values);
  const { problem, breaks } = definition.build({
    values,
    n,
    nPlace: sizes.place,
    start,
    end,
    stepSize: evenStepSize(step, end - start),
    breaks: entries.breaks && readBreaks(entries.breaks, scope, values),
  });
  const scheme = named ?? defaultScheme(problem, step);
  return {
    problem,
    ...(definition.outputs?.({ values, axes: problem.axes, start, end }) ?? { outputs: [] }),
    options: withoutUndefined({ ...shared, scheme, truncation }),
    settings: withoutUndefined({
      name: model.name,
      n,
      breaks,
      scheme: scheme.name,
      ...shared,
      conserve,
      weight,
      parameters,
    }),
  };
}
