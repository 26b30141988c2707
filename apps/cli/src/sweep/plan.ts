import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { prepareRun, type Model, type RunSettings } from '@rail/model';
import {
  canonicalJson,
  isCheckedByDefault,
  planSweep,
  recordedSettings,
  type Combination,
  type PlannedRun,
  type SweepPlan,
  type ValidRun,
} from '@rail/study/internal';
import { namesIn } from '../disk/read-file.js';
import { kindOf } from '../errors.js';
import type { Job } from '../solving/job.js';
import { modelOf, type ProblemSource } from '../solving/problem-source.js';
import { isOlderRun, withOlderDefaults } from './older-runs.js';

export const RUNS_FOLDER = 'runs';

const HASH_LENGTH = 16;

const digest = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('hex');

/** A file counts by its bytes and those of its data, and not by its path, which may differ between machines. */
function problemDigest({ name, content, data }: ProblemSource): string {
  return content ? digest(canonicalJson([content, ...data.values()].map(digest))) : name;
}

type RunChoices = Pick<Job, 'measuresError' | 'check'>;
type IdOf = (settings: RunSettings, isAuto: boolean) => string;

/**
 * Each run's id is its folder within the sweep's. The folder is named by a hash of all that decides its results.
 * A stored sweep is found again by that hash, so what goes into it must not change.
 */
function idsFor(source: ProblemSource, { measuresError, check }: RunChoices): IdOf {
  const problem = problemDigest(source);
  return (settings, isAuto) => {
    const unusualCheck = check === undefined || check === isCheckedByDefault(settings) ? [] : [check];
    const usual = [problem, recordedSettings(settings), settings.saveAt, measuresError];
    const hash = digest(canonicalJson([...usual, ...unusualCheck, ...(isAuto ? ['auto'] : [])]));
    return `${RUNS_FOLDER}/${hash.slice(0, HASH_LENGTH)}`;
  };
}

/**
 * Tells whether a run chooses its implicit terms. Its settings do not, since they leave out a default:
 * they are the same under "auto" as with the default scheme named.
 */
function autoTest(model: Model): (run: ValidRun) => boolean {
  const known = new Map<string, boolean>();
  return ({ overrides, settings }) => {
    if (!('rtol' in settings.step) || settings.steady) return false;
    const key = canonicalJson([overrides.scheme, overrides.implicit, overrides.method]);
    const isAuto = known.get(key) ?? prepareRun(model, overrides).options.implicit === 'auto';
    known.set(key, isAuto);
    return isAuto;
  };
}

/** The combinations, with the defaults of its time for each that the folder holds from before there was a check. */
function asStored(
  out: string,
  source: ProblemSource,
  combinations: readonly Combination[],
  idOf: IdOf,
): readonly Combination[] {
  const runs = join(out, RUNS_FOLDER);
  const older = new Set(
    (existsSync(runs) ? namesIn(runs) : [])
      .map((name) => `${RUNS_FOLDER}/${name}`)
      .filter((id) => isOlderRun(join(out, id))),
  );
  if (older.size === 0) return combinations;
  return combinations.map((combination) => {
    try {
      const overrides = withOlderDefaults(source, combination.overrides);
      const { settings, options } = prepareRun(modelOf(source), overrides);
      return older.has(idOf(settings, options.implicit === 'auto'))
        ? { ...combination, overrides }
        : combination;
    } catch (error) {
      if (kindOf(error)) return combination;
      throw error;
    }
  });
}

/** Checks and names each combination. Those with the same id are one run. */
export function planRuns(
  out: string,
  source: ProblemSource,
  combinations: readonly Combination[],
  choices: RunChoices,
): SweepPlan {
  const model = modelOf(source);
  const [idOf, isAuto] = [idsFor(source, choices), autoTest(model)];
  // An id takes more than the settings, so the runs are only numbered at first.
  const settings: RunSettings[] = [];
  const plan = planSweep(model, asStored(out, source, combinations, idOf), (each) =>
    String(settings.push(each) - 1),
  );
  const ids = new Set<string>();
  const runs = plan.runs.flatMap((run): PlannedRun[] => {
    if ('refusal' in run) return [run];
    const id = idOf(settings[Number(run.id)], isAuto(run));
    if (ids.has(id)) return [];
    ids.add(id);
    return [{ ...run, id }];
  });
  return { ...plan, runs };
}
