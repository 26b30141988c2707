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
import { withFlagName } from '../arguments/flag-names.js';
import { namesIn } from '../disk/read-file.js';
import { kindOf } from '../errors.js';
import { railVersion } from '../locations.js';
import type { Job } from '../solving/job.js';
import { modelOf, type ProblemSource } from '../solving/problem-source.js';
import { withOlderDefaults } from './older-runs.js';

export const RUNS_FOLDER = 'runs';

const HASH_LENGTH = 16;

const digest = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('hex');

/** A file counts by its bytes and those of its data, and not by its path, which may differ between machines. */
function problemDigest({ name, content, data }: ProblemSource): string {
  return content ? digest(canonicalJson([content, ...data.values()].map(digest))) : name;
}

interface RunChoices extends Pick<Job, 'measuresError' | 'check'> {
  /** Whether a folder from before rail's version was in the hash stands for its run. */
  readonly takesOlderRuns: boolean;
}

type IdOf = (settings: RunSettings, isAuto: boolean) => string;

/**
 * Each run's id is its folder within the sweep's. The folder is named by a hash of all that decides its results.
 * Without a version, this is the hash by which the first release's sweeps are found, so that must not change.
 */
function idsFor(problem: string, { measuresError, check }: RunChoices, version?: string): IdOf {
  return (settings, isAuto) => {
    const unusualCheck = check === undefined || check === isCheckedByDefault(settings) ? [] : [check];
    const usual = [problem, recordedSettings(settings), settings.saveAt, measuresError];
    const inputs = [...usual, ...unusualCheck, ...(isAuto ? ['auto'] : [])];
    const hash = digest(canonicalJson(version === undefined ? inputs : { version, inputs }));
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

/** The run under the name and the defaults that the first release gave it, if that could make it. */
function asOlderRun(run: ValidRun, source: ProblemSource, idOf: IdOf): ValidRun | undefined {
  try {
    const overrides = withOlderDefaults(source, run.overrides);
    const { settings, options } = prepareRun(modelOf(source), overrides);
    return {
      ...run,
      overrides,
      id: idOf(settings, options.implicit === 'auto'),
      settings: recordedSettings(settings),
    };
  } catch (error) {
    if (kindOf(error)) return undefined;
    throw error;
  }
}

/** A plan, and how many of its runs have folders from the first release. */
export interface StoredPlan extends SweepPlan {
  readonly olderRuns: number;
}

/** Checks and names each combination. Those with the same id are one run. */
export function planRuns(
  out: string,
  source: ProblemSource,
  combinations: readonly Combination[],
  choices: RunChoices,
): StoredPlan {
  const model = modelOf(source);
  const problem = problemDigest(source);
  const [idOf, isAuto] = [idsFor(problem, choices, railVersion()), autoTest(model)];
  // An id takes more than the settings, so the runs are only numbered at first.
  const settings: RunSettings[] = [];
  const plan = planSweep(model, combinations, (each) => String(settings.push(each) - 1));
  const named = plan.runs.map((run): PlannedRun =>
    'refusal' in run
      ? { ...run, refusal: withFlagName(run.refusal) }
      : { ...run, id: idOf(settings[Number(run.id)], isAuto(run)) },
  );

  const folder = join(out, RUNS_FOLDER);
  const stored = new Set((existsSync(folder) ? namesIn(folder) : []).map((name) => `${RUNS_FOLDER}/${name}`));
  const claimed = new Set(named.flatMap((run) => ('id' in run ? [run.id] : [])));
  const mayHoldOlderRuns = choices.takesOlderRuns && [...stored].some((id) => !claimed.has(id));
  const olderIdOf = idsFor(problem, choices);
  const ids = new Set<string>();
  const runs = named.flatMap((run): PlannedRun[] => {
    if ('refusal' in run) return [run];
    const older = mayHoldOlderRuns && !stored.has(run.id) ? asOlderRun(run, source, olderIdOf) : undefined;
    const chosen = older && stored.has(older.id) ? older : run;
    if (ids.has(chosen.id)) return [];
    ids.add(chosen.id);
    return [chosen];
  });
  return { ...plan, runs, olderRuns: [...ids].filter((id) => !claimed.has(id)).length };
}
