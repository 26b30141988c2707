import { prepareRun, type Model, type RunSettings } from '@rail/model';
import { isForeseen } from '../simulation/errors.js';
import { recordedSettings, type Settings } from '../simulation/settings.js';
import type { Combination } from './combinations.js';

/** A combination that can be run. */
export interface ValidRun extends Combination {
  readonly id: string;
  readonly settings: Settings;
}

/** A combination that the problem refuses. */
export interface RefusedRun extends Combination {
  readonly refusal: string;
}

export type PlannedRun = ValidRun | RefusedRun;

/** The runs of a sweep, and what its table needs to know of the problem. */
export interface SweepPlan {
  readonly runs: readonly PlannedRun[];
  readonly parameterNames: readonly string[];
  readonly outputNames: readonly string[];
  readonly hasStop: boolean;
  /** Set if the problem has more than three. */
  readonly axisNames?: readonly string[];
}

/**
 * Checks each combination. Those with the same id, such as d=0.5 and d=1/2, are one run.
 * Throws if none can be run.
 */
export function planSweep(
  model: Model,
  combinations: readonly Combination[],
  idOf: (settings: RunSettings) => string,
): SweepPlan {
  const ids = new Set<string>();
  const runs: PlannedRun[] = [];
  let results: Pick<SweepPlan, 'outputNames' | 'hasStop' | 'axisNames'> | undefined;
  let firstRefusal: unknown;
  for (const combination of combinations) {
    try {
      const run = prepareRun(model, combination.overrides);
      results ??= {
        outputNames: run.outputs.filter(({ axes }) => axes.length === 0).map(({ name }) => name),
        hasStop: run.stop !== undefined,
        ...(run.axisNames.length > 3 && { axisNames: run.axisNames.map(String) }),
      };
      const id = idOf(run.settings);
      if (!ids.has(id)) runs.push({ ...combination, id, settings: recordedSettings(run.settings) });
      ids.add(id);
    } catch (error) {
      if (!isForeseen(error)) throw error;
      firstRefusal ??= error;
      runs.push({ ...combination, refusal: error.message });
    }
  }
  if (!results) throw firstRefusal;
  return { runs, parameterNames: Object.keys(model.parameters), ...results };
}

/**
 * The runs of one shard out of `count`, with `index` from 1. They are dealt out in rounds, and each round starts
 * one shard further on, so that no shard gets all the large n.
 */
export function runsOfShard<T>(runs: readonly T[], { index, count }: { index: number; count: number }): T[] {
  return runs.filter((_, k) => (k + Math.floor(k / count)) % count === index - 1);
}
