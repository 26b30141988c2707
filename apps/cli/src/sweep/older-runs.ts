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

/**
 * The overrides with those defaults. No axis is split, and a built-in problem keeps its scheme under rtol.
 * The scheme is named, so that only the diffusion is implicit.
 */
export function withOlderDefaults(source: ProblemSource, overrides: Overrides): Overrides {
  const unsplit: Overrides = source.content ? { breaks: [[], [], []], ...overrides } : overrides;
  const { scheme } = prepareRun(modelOf(source), source.content ? unsplit : {}).settings;
  return { scheme, ...unsplit };
}
