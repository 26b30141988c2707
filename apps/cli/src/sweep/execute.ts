import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { counted, type ValidRun } from '@rail/study/internal';
import { onFile } from '../disk/file-errors.js';
import { writeAtomically } from '../disk/write-file.js';
import { messageOf } from '../errors.js';
import { SWEEP_WORKER } from '../locations.js';
import { runOnPool } from '../pool.js';
import type { Job } from '../solving/job.js';
import { interruptible } from '../terminal/interrupt.js';
import { withProgressBar } from '../terminal/progress-bar.js';
import { duration } from '../terminal/text.js';
import { FAILURE_FILE, finishedSummary, folderOf } from './results.js';
import type { SweepResult, SweepTask } from './task.js';

/** What the runs of a sweep share. */
export interface SweepSetup extends Omit<Job, 'overrides'> {
  readonly out: string;
  readonly jobs: number;
  readonly force: boolean;
}

/** Returns what to add to the run's line if even this fails, as on a full disk. */
function noteFailure(folder: string, message: string): string {
  try {
    onFile('make the folder', folder, () => mkdirSync(folder, { recursive: true }));
    writeAtomically(join(folder, FAILURE_FILE), `${message}\n`);
    return '';
  } catch (error) {
    return `\n${messageOf(error)}`;
  }
}

function describe(result: SweepResult): string {
  if ('busy' in result) return `left to another process. ${result.busy}`;
  const { seconds, warnings } = result;
  return `done in ${duration(seconds)}${warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : ''}`;
}

/** How many runs were not made. */
export interface Shortfall {
  readonly failed: number;
  /** Those whose folder another process holds, and has not finished. */
  readonly locked: number;
}

/** Makes the runs on a pool, with a line for each as it ends. */
export async function execute(runs: readonly ValidRun[], setup: SweepSetup): Promise<Shortfall> {
  const { source, measuresError, check, out, jobs, force } = setup;
  const tasks = runs.map((run) => ({
    job: { source, overrides: run.overrides, measuresError, check },
    settings: run.settings,
    folder: folderOf(out, run),
    force,
    label: run.label || source.name,
  }));
  const underWay = new Map<SweepTask, number>();
  const busy: SweepTask[] = [];
  let [ended, failed] = [0, 0];
  await interruptible((signal) =>
    withProgressBar((bar) => {
      const show = (): void => {
        const done = [...underWay.values()].reduce((sum, fraction) => sum + fraction, ended);
        bar.update(done / tasks.length, () => `${ended} of ${counted(tasks.length, 'run')}`);
      };
      return runOnPool<(typeof tasks)[number], SweepResult>(SWEEP_WORKER, tasks, {
        jobs,
        signal,
        onProgress(task, fraction) {
          underWay.set(task, fraction);
          show();
        },
        onSettled(task, outcome) {
          underWay.delete(task);
          const line = `[${++ended}/${tasks.length}] ${task.label}`;
          if (outcome.status === 'fulfilled') {
            if ('busy' in outcome.value) busy.push(task);
            bar.tell(`${line}: ${describe(outcome.value)}`);
          } else {
            failed++;
            const message = messageOf(outcome.reason);
            bar.tell(`${line}: failed. ${message}${noteFailure(task.folder, message)}`);
          }
          show();
        },
      });
    }),
  );
  // Under --force, a summary may be the one that was to be replaced.
  return { failed, locked: busy.filter((task) => force || !finishedSummary(task.folder, task)).length };
}
