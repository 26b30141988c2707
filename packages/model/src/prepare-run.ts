import { sdirk4 } from '@rail/imex';
import {
  asTrainProblem,
  defaultScheme,
  type Problem,
  type StepRule,
  type TrainProblem,
} from '@rail/integrator';
import { lomac } from '@rail/lomac';
import { entryOf, listOf, tableOf, type Entry } from './entry.js';
import { ModelError } from './errors.js';
import { explainProblem } from './explain-problem.js';
import { EXPLANATION } from './explanation.js';
import { usesTrain } from './format.js';
import type { Scope, Values } from './formula/formula.js';
import { DEFINITION, type Definition, type Model } from './model.js';
import { overridden, scopeOf, valuesOf } from './parameters.js';
import { quantityOf } from './quantity.js';
import type { AnyRun, Overrides, PreparedRun } from './run.js';
import { saveTimes } from './save-times.js';
import { readSettings, type Settings } from './settings.js';
import { readSizes } from './sizes.js';
import { requireNoHistories, requireNoStepping, withoutStepping } from './steady.js';
import { steppingOf } from './stepping.js';

/** What @rail/study changes to reach or to check the accuracy. The run's settings keep the rule and tolerance that were asked for. */
export interface Tuning {
  readonly n?: readonly number[];
  readonly breaks?: readonly (readonly number[])[];
  readonly step?: StepRule;
  readonly tolerance?: number;
}

/** The first grid that is tried on an axis whose n is left to rail. */
const FIRST_POINTS = 32;

const KEYS = [
  ...(['n', 'end', 'scheme', 'steps', 'dt', 'cfl', 'rtol', 'tolerance', 'maxRank', 'format'] as const),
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
    ...(isTunedToSteps && given.format?.at(values) === 'train' && { weight: undefined }),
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

function onTrain(problem: Problem | TrainProblem): TrainProblem {
  return 'format' in problem ? problem : asTrainProblem(problem);
}

function readBreaks(entry: Entry, count: number, scope: Scope, values: Values): number[][] {
  const lists = listOf(entry, `a list of coordinates for each of the ${count === 3 ? 'three' : count} axes`, [
    count,
  ]);
  return lists.map((list) =>
    listOf(list, 'a list of coordinates').map((item) => quantityOf(item, scope).at(values)),
  );
}

/**
 * Fixes a model's parameters, grid and settings. Throws a ModelError if a value cannot be used.
 * More than three axes, or `format = "train"`, give a `TrainRun`. Name it or `AnyRun` as the type where that may be.
 */
export function prepareRun<Run extends AnyRun = PreparedRun>(
  model: Model,
  overrides?: Overrides,
): NoInfer<Run>;
/** The same for a run in the Tucker format. */
export function prepareRun(model: Model, overrides?: Overrides): PreparedRun;
export function prepareRun(model: Model, overrides: Overrides = {}): AnyRun {
  return prepareTunedRun(model, overrides, {});
}

export function prepareTunedRun(model: Model, overrides: Overrides, tuning: Tuning): AnyRun {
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
  const isTrain = usesTrain(settings, definition.axisNames.length, values);

  const sizes = entries.n ? readSizes(entries.n, definition.axisNames, scope, definition.n) : definition.n;
  const asked = sizes.at(values);
  const n = tuning.n ?? asked.map((size) => (size === 'auto' ? FIRST_POINTS : size));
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
  const conservation =
    conserve !== 'none' && (isTrain ? { conserve } : { truncation: lomac({ conserve, weight }) });
  const built = definition.build({
    values,
    n,
    nPlace: sizes.place,
    start,
    end,
    stepSize: evenStepSize(step, end - start),
    breaks: tuning.breaks ?? (entries.breaks && readBreaks(entries.breaks, n.length, scope, values)),
  });
  const { breaks, axes = built.problem.axes } = built;
  const problem = isTrain ? onTrain(built.problem) : built.problem;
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
    [EXPLANATION]: built.explanation ?? explainProblem(built.problem as Problem),
    ...outputs,
    options: withoutUndefined({
      ...shared,
      ...withoutUndefined({ step: tuning.step, tolerance: tuning.tolerance }),
      scheme,
      implicit,
      ...conservation,
    }),
    settings: withoutUndefined({
      name: model.name,
      ...(isTrain && { format: 'train' }),
      n,
      breaks,
      autoN: asked.includes('auto') ? asked.map((size) => size === 'auto') : undefined,
      scheme: steady ? 'none' : (scheme ?? sdirk4).name,
      implicit: isDefault ? undefined : implicit,
      steady: steady || undefined,
      ...shared,
      conserve,
      weight,
      parameters: Object.fromEntries(values),
    }),
  } as AnyRun;
}
