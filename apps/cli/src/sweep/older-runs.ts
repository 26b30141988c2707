// Before there was a check, rail had other defaults, so the same command gave its runs other settings, and other folders.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepareRun, type Overrides } from '@rail/model';
import { loadRun } from '../folder/checkpoint.js';
import { FILES } from '../folder/files.js';
import { modelOf, type ProblemSource } from '../solving/problem-source.js';

function hasCheckFigures(folder: string): boolean {
  try {
    return 'checkSeconds' in JSON.parse(readFileSync(join(folder, FILES.summary), 'utf8'));
  } catch {
    return loadRun(folder).state.check !== undefined;
  }
}

/** Whether a folder holds a run from before there was a check. */
export function isOlderRun(folder: string): boolean {
  try {
    return !hasCheckFigures(folder);
  } catch {
    return false;
  }
}

/** Overrides that give those defaults: no axis is split, and a built-in problem keeps its scheme under rtol. */
export function olderDefaults(source: ProblemSource): Overrides {
  return source.content ? { breaks: [[], [], []] } : { scheme: prepareRun(modelOf(source)).settings.scheme };
}
