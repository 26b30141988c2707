import { createHash } from 'node:crypto';
import { prepareRun, type RunSettings } from '@rail/model';
import type { Shard } from '../arguments/parsers.js';
import { kindOf, messageOf } from '../errors.js';
import { modelOf, type ProblemSource } from '../solving/problem-source.js';
import { shownSettings, type Settings } from '../solving/settings.js';
import type { Combination } from './combinations.js';

/** A combination that can be run. Its `id` names its folder. */
export interface ValidRun extends Combination {
  readonly id: string;
  readonly settings: Settings;
}

/** A combination that the problem refuses. */
export interface RefusedRun extends Combination {
  readonly refusal: string;
}

export type PlannedRun = ValidRun | RefusedRun;

const ID_LENGTH = 16;

const digest = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('hex');

/** JSON with sorted keys, so that equal values give equal text. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, each) =>
    each && typeof each === 'object' && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)))
      : each,
  );
}

export const areSame = (a: Settings, b: Settings): boolean => canonical(a) === canonical(b);

/** A file counts by its bytes and those of its data, and not by its path, which may differ between machines. */
function problemDigest({ name, content, data }: ProblemSource): string {
  return content ? digest(canonical([content, ...data.values()].map(digest))) : name;
}

/** Combinations that come to the same settings, such as d=0.5 and d=1/2, are one run. Throws if none can be run. */
export function planRuns(
  source: ProblemSource,
  combinations: readonly Combination[],
  measuresError: boolean,
): PlannedRun[] {
  const [model, problem] = [modelOf(source), problemDigest(source)];
  const idOf = (settings: RunSettings): string =>
    digest(canonical([problem, shownSettings(settings), settings.saveAt, measuresError])).slice(0, ID_LENGTH);
  const ids = new Set<string>();
  let firstRefusal: unknown;
  const runs = combinations.flatMap((combination): PlannedRun[] => {
    try {
      const { settings } = prepareRun(model, combination.overrides);
      const id = idOf(settings);
      if (ids.has(id)) return [];
      ids.add(id);
      return [{ ...combination, id, settings: shownSettings(settings) }];
    } catch (error) {
      if (!kindOf(error)) throw error;
      firstRefusal ??= error;
      return [{ ...combination, refusal: messageOf(error) }];
    }
  });
  if (ids.size === 0) throw firstRefusal;
  return runs;
}

/** Deals the runs out in rounds. Each round starts one shard further on, so that no shard gets all the large n. */
export function shareOf<T>(runs: readonly T[], { index, count }: Shard): T[] {
  return runs.filter((_, k) => (k + Math.floor(k / count)) % count === index - 1);
}
