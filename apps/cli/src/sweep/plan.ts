import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { prepareRun, type RunSettings } from '@rail/model';
import {
  canonicalJson,
  isCheckedByDefault,
  planSweep,
  recordedSettings,
  type Combination,
  type SweepPlan,
} from '@rail/study/internal';
import { namesIn } from '../disk/read-file.js';
import { kindOf } from '../errors.js';
import type { Job } from '../solving/job.js';
import { modelOf, type ProblemSource } from '../solving/problem-source.js';
import { isOlderRun, olderDefaults } from './older-runs.js';

export const RUNS_FOLDER = 'runs';

const HASH_LENGTH = 16;

const digest = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('hex');

/** A file counts by its bytes and those of its data, and not by its path, which may differ between machines. */
function problemDigest({ name, content, data }: ProblemSource): string {
  return content ? digest(canonicalJson([content, ...data.values()].map(digest))) : name;
}

/**
 * Each run's id is its folder within the sweep's. The folder is named by a hash of all that decides its results.
 * A stored sweep is found again by that hash, so what goes into it must not change.
 */
export function planRuns(
  out: string,
  source: ProblemSource,
  combinations: readonly Combination[],
  { measuresError, check }: Pick<Job, 'measuresError' | 'check'>,
): SweepPlan {
  const problem = problemDigest(source);
  const model = modelOf(source);
  const idOf = (settings: RunSettings): string => {
    const unusualCheck = check === undefined || check === isCheckedByDefault(settings) ? [] : [check];
    const hash = digest(
      canonicalJson([problem, recordedSettings(settings), settings.saveAt, measuresError, ...unusualCheck]),
    );
    return `${RUNS_FOLDER}/${hash.slice(0, HASH_LENGTH)}`;
  };
  const runs = join(out, RUNS_FOLDER);
  const older = new Set(
    (existsSync(runs) ? namesIn(runs) : [])
      .map((name) => `${RUNS_FOLDER}/${name}`)
      .filter((id) => isOlderRun(join(out, id))),
  );
  if (older.size === 0) return planSweep(model, combinations, idOf);
  const defaults = olderDefaults(source);
  const asStored = (combination: Combination): Combination => {
    const overrides = { ...defaults, ...combination.overrides };
    try {
      return older.has(idOf(prepareRun(model, overrides).settings))
        ? { ...combination, overrides }
        : combination;
    } catch (error) {
      if (kindOf(error)) return combination;
      throw error;
    }
  };
  return planSweep(model, combinations.map(asStored), idOf);
}
