import { InputError } from '@rail/linalg';
import type { Model, Overrides, RunSettings } from '@rail/model';
import { runModel, type RunOptions } from '../run/run-model.js';
import { isForeseen } from '../simulation/errors.js';
import { canonicalJson } from '../simulation/settings.js';
import type { Summary } from '../simulation/summary.js';
import { combinationsOf, type Dimension } from './combinations.js';
import { planSweep, type PlannedRun } from './plan.js';
import { sweepCsv, type Outcome } from './table.js';

/** A list of values for each override that a sweep sets, such as `{ n: [64, 128], parameters: { d: [1, 0.5] } }`. */
export type SweepLists = {
  readonly [Key in Exclude<keyof Overrides, 'parameters'>]?: readonly NonNullable<Overrides[Key]>[];
} & { readonly parameters?: Readonly<Record<string, readonly (number | string)[]>> };

export type SweepOptions = Omit<RunOptions, 'histories'>;

/** One run of a sweep. It has either a summary or a failure. */
export interface SweepRun {
  readonly overrides: Overrides;
  /** The values that vary, such as "d=0.5 n=64". */
  readonly label: string;
  readonly summary?: Summary;
  /** Why the run was refused, or failed. */
  readonly failure?: string;
}

export interface SweepResult {
  /** Parameters vary slowest. */
  readonly runs: readonly SweepRun[];
  /** A row for each run, with the columns of sweep.csv. */
  readonly csv: string;
}

function dimensionOf(name: string, values: unknown, overridesOf: (value: never) => Overrides): Dimension {
  if (!Array.isArray(values) || values.length === 0)
    throw new InputError(`${name} must be a list of one or more values in a sweep, as in [64, 128].`);
  const textOf = (value: unknown): string => (Array.isArray(value) ? value.join('x') : String(value));
  return {
    name,
    values: values.map((value) => ({ text: textOf(value), overrides: overridesOf(value as never) })),
  };
}

function dimensionsOf({ parameters = {}, ...settings }: SweepLists): Dimension[] {
  return [
    ...Object.entries(parameters).map(([name, values]) =>
      dimensionOf(name, values, (value) => ({ parameters: { [name]: value } })),
    ),
    ...Object.entries(settings)
      .filter(([, values]) => values !== undefined)
      .map(([name, values]) => dimensionOf(name, values, (value) => ({ [name]: value }))),
  ];
}

/** Numbers the distinct settings from 1, in the order in which they come. */
function runNumbering(): (settings: RunSettings) => string {
  const numbers = new Map<string, number>();
  return (settings) => {
    const key = canonicalJson(settings);
    if (!numbers.has(key)) numbers.set(key, numbers.size + 1);
    return String(numbers.get(key));
  };
}

async function outcomeOf(model: Model, run: PlannedRun, options: SweepOptions): Promise<Outcome> {
  if ('refusal' in run) return { run, status: 'failed', message: run.refusal };
  try {
    return { run, status: 'done', summary: (await runModel(model, run.overrides, options)).summary };
  } catch (error) {
    if (!isForeseen(error)) throw error;
    return { run, status: 'failed', message: error.message };
  }
}

/**
 * Runs a model for each combination of the values, one run after another. A run that fails is marked, and the
 * others go on. Rejects with an InputError if no combination is valid.
 */
export async function sweep(
  model: Model,
  lists: SweepLists,
  options: SweepOptions = {},
): Promise<SweepResult> {
  const plan = planSweep(model, combinationsOf(dimensionsOf(lists)), runNumbering());
  const outcomes: Outcome[] = [];
  for (const run of plan.runs) outcomes.push(await outcomeOf(model, run, options));
  return {
    runs: outcomes.map(({ run: { overrides, label }, summary, message }) => ({
      overrides,
      label,
      ...(summary ? { summary } : { failure: message }),
    })),
    csv: sweepCsv(plan, outcomes),
  };
}
