import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Summary } from '@rail/study';
import {
  areSameSettings,
  SUMMARY_VERSION,
  type Outcome,
  type PlannedRun,
  type ValidRun,
} from '@rail/study/internal';
import { FILES } from '../folder/files.js';

/** In a run's folder: why its last try failed. Unlike a summary, it can also tell of a crash. */
export const FAILURE_FILE = 'failure.txt';

export const folderOf = (out: string, { id }: ValidRun): string => join(out, id);

function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** The id says what a folder was made for, but `rail resume --end` may have changed it since. */
export function finishedSummary(
  folder: string,
  { settings }: Pick<ValidRun, 'settings'>,
): Summary | undefined {
  try {
    const summary: Summary = JSON.parse(textOf(join(folder, FILES.summary)) ?? '{}');
    const isDone = summary.version === SUMMARY_VERSION && summary.status === 'done';
    return isDone && areSameSettings(summary.settings, settings) ? summary : undefined;
  } catch {
    return undefined;
  }
}

export function outcomeOf(out: string, run: PlannedRun): Outcome {
  if ('refusal' in run) return { run, status: 'failed', message: run.refusal };
  const folder = folderOf(out, run);
  if (!existsSync(folder)) return { run, status: 'pending' };
  const summary = finishedSummary(folder, run);
  if (summary) return { run, status: 'done', summary };
  const message = textOf(join(folder, FAILURE_FILE))?.trimEnd();
  return { run, status: message === undefined ? 'pending' : 'failed', message };
}
