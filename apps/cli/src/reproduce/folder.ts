import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { onFile } from '../disk/file-errors.js';
import { withLock } from '../disk/lock.js';
import { namesIn } from '../disk/read-file.js';
import { removeFile, writeAtomically } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import type { Results } from './execute.js';
import { CLAIMS_FILE, fileOf, pageOf, RUNS_FILE } from './page.js';
import { planOf, type Plan } from './plan.js';

export const PAGE_FILE = 'index.html';

/** Those of all experiments, so that no earlier run's data stays beside a new page. */
function ownFiles(): string[] {
  const studies = planOf('residual', false).experiments.flatMap((experiment) => experiment.studies);
  return [PAGE_FILE, CLAIMS_FILE, RUNS_FILE, ...studies.flatMap(({ rows }) => rows.flat().map(fileOf))];
}

function clear(folder: string, force: boolean): void {
  const present = namesIn(folder);
  const found = ownFiles().filter((name) => present.includes(name));
  if (found.length > 0 && !force)
    throw new UsageError(
      `${folder} already holds ${found[0]}. Give another folder, or add --force to replace it.`,
    );
  for (const name of found) removeFile(join(folder, name));
}

/** Claims the folder before anything is computed, and then writes the results to it, if there are any. */
export function fillFolder(
  { folder, force }: { folder: string; force: boolean },
  plan: Plan,
  compute: () => Promise<Results>,
): Promise<Results> {
  onFile('make the folder', folder, () => mkdirSync(folder, { recursive: true }));
  return withLock(folder, async (lock) => {
    clear(folder, force);
    const results = await compute();
    if (results.isInterrupted && results.traces.size === 0) return results;
    const { html, files } = pageOf(plan, results);
    lock.renew();
    for (const { name, csv } of files) writeAtomically(join(folder, name), csv);
    writeAtomically(join(folder, PAGE_FILE), html);
    return results;
  });
}
