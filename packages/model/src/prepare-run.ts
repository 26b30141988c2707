import { sdirk4 } from '@rail/imex';
import {
  defaultScheme,
  type ImplicitTerms,
  type Method,
  type Problem,
  type SolveOptions,
  type StepRule,
} from '@rail/integrator';
import { lomac } from '@rail/lomac';
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { entryOf, listOf, tableOf, type Entry } from './entry.js';
import { ModelError } from './errors.js';
import { explainProblem } from './explain-problem.js';
import { EXPLANATION, type Explanation } from './explanation.js';
import type { Scope, Values } from './formula/formula.js';
import { DEFINITION, type Definition, type Model } from './model.js';
import type { Output } from './outputs/output.js';
import { overridden, scopeOf, valuesOf } from './parameters.js';
import { quantityOf } from './quantity.js';
import { saveTimes } from './save-times.js';
import { readSettings, type Conservation, type Settings } from './settings.js';
import { readSizes } from './sizes.js';
import { requireNoHistories, requireNoStepping, withoutStepping } from './steady.js';
import { steppingOf } from './stepping.js';

/** Plain data that replaces a model's settings. A string for a number is a formula in the model's parameters. */
export interface Overrides {
  /** One number leaves a 1d or 2d problem so. A list has one for each axis of the problem, or three. "auto" leaves it to @rail/study. */
  readonly n?: number | string | readonly (number | string)[];
  readonly end?: number | string;
  readonly scheme?: string;
  /** "auto", "diffusion" or "all". */
  readonly implicit?: string;
  /** Asks for the steady state. The model's own end, steps and save times then give way. */
  readonly steady?: boolean;
  /** One of `steps`, `dt`, `cfl` and `rtol` replaces the model's step rule. */
  readonly steps?: number | string;
  readonly dt?: number | string;
  readonly cfl?: number | string;
  /** A built-in problem's tolerance and scheme then give way to the defaults. A file's stay. */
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
  /** The axes whose n @rail/study chooses. `n` has the grid that is being tried. Missing if there are none. */
  readonly autoN?: Triple<boolean>;
  readonly start: number;
  /** For a steady state it equals `start`, which is the time at which the data are taken. */
  readonly end: number;
  /** "none" for a steady state. */
  readonly scheme: string;
  /** Missing where it is the default for the scheme and the step rule. */
  readonly implicit?: ImplicitTerms;
  /** Missing for a run through time. */
  readonly steady?: true;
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
  /** The axes of the whole box. A field that lies on fewer has a single point along the others. */
  readonly axes: Triple<Axis>;
  /** The user's name for each of the solver's x, y and z, or undefined for an axis that the problem omits. */
  readonly axisNames: Triple<string | undefined>;
  /** The keys of `Step.fields`, in the file's order. The first is `Step.solution`. */
  readonly fieldNames: readonly string[];
  /** @internal */
  readonly [EXPLANATION]: Explanation;
  readonly options: SolveOptions;
  readonly settings: RunSettings;
  /** The file's `[outputs]`, in its order. `@rail/study` works them out. */
  readonly outputs: readonly Output[];
  /** The condition of `[time] stop`. `@rail/study` ends a run on it; `solve` alone runs to the end. */
  readonly stop?: Output;
}

export const explanationOf = (run: PreparedRun): Explanation => run[EXPLANATION];

/** What @rail/study changes to reach or to check the accuracy. The run's settings keep the rule and tolerance that were asked for. */
export interface Tuning {
  readonly n?: Triple<number>;
  readonly breaks?: Triple<readonly number[]>;
  readonly step?: StepRule;
  readonly tolerance?: number;
}

/** The first grid that is tried on an axis whose n is left to rail. */
const FIRST_POINTS = 32;

const KEYS = [
  ...(['n', 'end', 'scheme', 'steps', 'dt', 'cfl', 'rtol', 'tolerance', 'maxRank'] as const),
  ...(['method', 'conserve', 'weight', 'saveEvery', 'parameters', 'breaks', 'implicit', 'steady'] as const),
];

function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

function combined({ settings, isTunedToSteps }: Definition, given: Settings, values: Values): Settings {
  const hasRtol = given.step !== undefined && 'rtol' in given.step.at(values);
  const isSteady = given.steady ?? settings.steady;
  if (isSteady) requireNoStepping(given, values);
  if (isSteady && settings.steady) requireNoStepping(settings, values);
  return {
    ...(isSteady ? withoutStepping(settings, values) : settings),
    ...(isTunedToSteps && (hasRtol || isSteady) && { tolerance: undefined, scheme: undefined }),
    ...(given.saveEvery && { save: undefined }),
    ...withoutUndefined(given),
    steady: isSteady,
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
  return prepareTunedRun(model, overrides, {});
}

export function prepareTunedRun(model: Model, overrides: Overrides, tuning: Tuning): PreparedRun {
  const definition = model?.[DEFINITION];
  if (!definition) throw new ModelError('Give prepareRun a model from readProblemFile or builtInModel.');
  const entries = tableOf(entryOf(overrides), KEYS);
  const scope = scopeOf(definition.parameters);
  const values = valuesOf(overridden(definition.parameters, entries.parameters));
  // A file's own tableau can be asked for by its name.
  const ownScheme = definition.isTunedToSteps ? undefined : definition.settings.scheme?.at(values);
  if (ownScheme && entries.scheme?.value === ownScheme.name) delete entries.scheme;
  const settings = combined(definition, readSettings(entries, scope), values);
  const { steady, method = 'residual', conserve = 'none' } = settings;
  if (!steady) definition.requireTransient?.(settings.end !== undefined);

  const sizes = entries.n ? readSizes(entries.n, definition.axisNames, scope, definition.n) : definition.n;
  const asked = sizes.at(values);
  const n = tuning.n ?? perMode((mode) => (asked[mode] === 'auto' ? FIRST_POINTS : asked[mode]));
  const { start, end } = spanOf(settings, values);
  const { scheme: named, step, implicit } = steppingOf(settings, values, end - start);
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
  const {
    problem,
    breaks,
    axes = problem.axes,
    explanation,
  } = definition.build({
    values,
    n,
    nPlace: sizes.place,
    start,
    end,
    stepSize: evenStepSize(step, end - start),
    breaks: tuning.breaks ?? (entries.breaks && readBreaks(entries.breaks, scope, values)),
  });
  const outputs = definition.outputs?.({ values, axes, start, end }) ?? { outputs: [] };
  if (steady) requireNoHistories(outputs);

  const usualScheme = defaultScheme(problem, step);
  const scheme = named ?? (implicit === 'all' ? undefined : usualScheme);
  // Stored sweeps are found by their settings, so a default adds no key to them.
  const isUsual = scheme === usualScheme && 'rtol' in step;
  const isDefault =
    implicit === 'auto' ? isUsual : implicit === 'diffusion' && !(isUsual && settings.implicit);
  return {
    problem,
    axes,
    axisNames: definition.axisNames,
    fieldNames: [problem, ...(problem.coupled ?? [])].map(({ name = 'u' }) => name),
    [EXPLANATION]: explanation ?? explainProblem(problem),
    ...outputs,
    options: withoutUndefined({
      ...shared,
      ...withoutUndefined({ step: tuning.step, tolerance: tuning.tolerance }),
      scheme,
      implicit,
      truncation,
    }),
    settings: withoutUndefined({
      name: model.name,
      n,
      breaks,
      autoN: asked.includes('auto') ? perMode((mode) => asked[mode] === 'auto') : undefined,
      scheme: steady ? 'none' : (scheme ?? sdirk4).name,
      implicit: isDefault ? undefined : implicit,
      steady: steady || undefined,
      ...shared,
      conserve,
      weight,
      parameters: Object.fromEntries(values),
    }),
  };
}
