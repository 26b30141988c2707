import { mkdirSync } from 'node:fs';
import { overridesOf } from '../arguments/overrides.js';
import type { SolverFlags } from '../arguments/solver-flags.js';
import { onFile } from '../disk/file-errors.js';
import { withLock } from '../disk/lock.js';
import { removeResults, requireNoResults } from '../folder/files.js';
import { recordRun } from '../folder/record-run.js';
import { present } from '../solving/present.js';
import { loadProblem } from '../solving/problem-source.js';
import { runToEnd } from '../solving/run-model.js';
import { Simulation } from '../solving/simulation.js';
import { summaryOf } from '../solving/summary.js';
import { tell } from '../terminal/output.js';

interface RunFlags extends SolverFlags {
  readonly out?: string;
  readonly force?: boolean;
  readonly checkpointEvery?: number;
  readonly error: boolean;
  readonly json?: boolean;
}

export async function run(problem: string, flags: RunFlags): Promise<void> {
  const { out: folder, force, checkpointEvery } = flags;
  const job = { source: loadProblem(problem), overrides: overridesOf(flags), measuresError: flags.error };
  if (folder !== undefined && !force) requireNoResults(folder);
  // Set-up comes before any writing, so that bad input costs no results.
  const simulation = new Simulation(job);
  if (folder === undefined) {
    if (flags.saveEvery || checkpointEvery !== undefined) tell('warning: Nothing is saved without --out.');
    return present((watch) => runToEnd(simulation, watch).then(() => summaryOf(simulation)), flags);
  }
  onFile('make the folder', folder, () => mkdirSync(folder, { recursive: true }));
  await withLock(folder, (lock) => {
    if (force) removeResults(folder);
    else requireNoResults(folder);
    return present(
      (watch) => recordRun(simulation, { folder, lock, checkpointEvery, writesReport: true }, watch),
      flags,
    );
  });
}
