import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { onFile } from '../disk/file-errors.js';
import { BusyError, withLock, type Lock } from '../disk/lock.js';
import { removeFile } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import { loadRun } from '../folder/checkpoint.js';
import { FILES, removeResults, requireNoResults } from '../folder/files.js';
import { recordRun } from '../folder/record-run.js';
import { resumed, salvage } from '../folder/resume-run.js';
import type { TaskHandler } from '../pool.js';
import type { Watch } from '../solving/run-model.js';
import type { Settings } from '../solving/settings.js';
import { Simulation, type Job } from '../solving/simulation.js';
import type { Summary } from '../solving/summary.js';
import { areSame } from './plan.js';
import { FAILURE_FILE, finishedSummary } from './results.js';

/** One run of a sweep, as its worker gets it. */
export interface SweepTask {
  readonly job: Job;
  readonly settings: Settings;
  readonly folder: string;
  readonly force: boolean;
}

/** `busy` where another process is making the same run. */
export type SweepResult = Summary | 'busy';

async function runInFolder(
  { job, settings, folder, force }: SweepTask,
  lock: Lock,
  watch: Watch,
): Promise<Summary> {
  const recording = { folder, lock, writesReport: false };
  const finished = force ? undefined : finishedSummary(folder, { settings });
  if (finished) return finished;
  removeFile(join(folder, FAILURE_FILE));
  if (force || !existsSync(join(folder, FILES.checkpoint))) {
    const simulation = new Simulation(job);
    if (force) removeResults(folder);
    else requireNoResults(folder);
    return recordRun(simulation, recording, watch);
  }
  const saved = loadRun(folder);
  if (!areSame(saved.settings, settings))
    throw new UsageError(
      `${folder} has been resumed with other settings. Move it away, or add --force to replace it.`,
    );
  return recordRun(resumed(saved), recording, watch, salvage(folder, saved));
}

/** Makes the run, or goes on from its checkpoint. */
export const runTask: TaskHandler<SweepTask, SweepResult> = async (task, { signal, onProgress }) => {
  const watch: Watch = { signal, onStep: ({ fraction }) => onProgress(fraction) };
  onFile('make the folder', task.folder, () => mkdirSync(task.folder, { recursive: true }));
  try {
    return await withLock(task.folder, (lock) => runInFolder(task, lock, watch));
  } catch (error) {
    if (error instanceof BusyError) return 'busy';
    throw error;
  }
};
