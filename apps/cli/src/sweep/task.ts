import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings, Summary, Watch } from '@rail/study';
import { areSameSettings } from '@rail/study/internal';
import { onFile } from '../disk/file-errors.js';
import { BusyError, withLock, type Lock } from '../disk/lock.js';
import { removeFile } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import { loadRun } from '../folder/checkpoint.js';
import { FILES, removeResults, requireNoResults } from '../folder/files.js';
import { recordRun } from '../folder/record-run.js';
import { keptFiles, resumedSimulation } from '../folder/resume-run.js';
import type { TaskHandler } from '../pool.js';
import { JobSimulation, type Job } from '../solving/job.js';
import { FAILURE_FILE, finishedSummary } from './results.js';

/** One run of a sweep, as its worker gets it. */
export interface SweepTask {
  readonly job: Job;
  readonly settings: Settings;
  readonly folder: string;
  readonly force: boolean;
}

/** `busy` says which other process holds the run's folder. */
export type SweepResult = Summary | { readonly busy: string };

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
    const simulation = new JobSimulation(job);
    if (force) removeResults(folder, simulation.profileNames);
    else requireNoResults(folder, simulation.profileNames);
    return recordRun(simulation, recording, watch);
  }
  const saved = loadRun(folder);
  if (!areSameSettings(saved.settings, settings))
    throw new UsageError(
      `${folder} has been resumed with other settings. Move it away, or add --force to replace it.`,
    );
  return recordRun(resumedSimulation(saved), recording, watch, keptFiles(folder, saved));
}

/** Makes the run, or goes on from its checkpoint. */
export const runTask: TaskHandler<SweepTask, SweepResult> = async (task, { signal, onProgress }) => {
  const watch: Watch = { signal, onStep: ({ fraction }) => onProgress(fraction) };
  onFile('make the folder', task.folder, () => mkdirSync(task.folder, { recursive: true }));
  try {
    return await withLock(task.folder, (lock) => runInFolder(task, lock, watch));
  } catch (error) {
    if (error instanceof BusyError) return { busy: error.message };
    throw error;
  }
};
