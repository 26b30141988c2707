import { mkdirSync } from 'node:fs';
import { runToEnd } from '@rail/study/internal';
import { overridesOf } from '../arguments/overrides.js';
import type { SolverFlags } from '../arguments/solver-flags.js';
import { onFile } from '../disk/file-errors.js';
import { withLock } from '../disk/lock.js';
import { removeResults, requireNoResults } from '../folder/files.js';
import { recordRun } from '../folder/record-run.js';
import { JobSimulation } from '../solving/job.js';
import { present } from '../solving/present.js';
import { loadProblem } from '../solving/problem-source.js';
import { tell } from '../terminal/output.js';

interface RunFlags extends SolverFlags {
  readonly out?: string;
  readonly force?: boolean;
  readonly checkpointEvery?: number;
  readonly error: boolean;
  readonly check?: boolean;
  readonly json?: boolean;
}

export async function run(problem: string, flags: RunFlags): Promise<void> {
  const { out: folder, force, checkpointEvery, check } = flags;
  const job = {
    source: loadProblem(problem, folder !== undefined),
    overrides: overridesOf(flags),
    measuresError: flags.error,
    check,
  };
  if (folder !== undefined && !force) requireNoResults(folder);
  // Set-up comes before any writing, so that bad input costs no results.
  const simulation = new JobSimulation(job);
  if (folder === undefined) {
    if (flags.saveEvery || checkpointEvery !== undefined) tell('warning: Nothing is saved without --out.');
    return present(
      simulation,
      (watch) => runToEnd(simulation, { ...watch, check }).then(() => simulation.summary()),
      flags,
    );
  }
  onFile('make the folder', folder, () => mkdirSync(folder, { recursive: true }));
  await withLock(folder, (lock) => {
    if (force) removeResults(folder, simulation.profileNames);
    else requireNoResults(folder, simulation.profileNames);
    return present(
      simulation,
      (watch) => recordRun(simulation, { folder, lock, checkpointEvery, writesReport: true }, watch),
      flags,
    );
  });
}
