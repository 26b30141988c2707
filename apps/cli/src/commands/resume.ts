import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Simulation } from '@rail/study';
import { withLock } from '../disk/lock.js';
import { UsageError } from '../errors.js';
import { loadRun, type SavedRun } from '../folder/checkpoint.js';
import { FILES } from '../folder/files.js';
import { recordRun } from '../folder/record-run.js';
import { keptFiles, resumedSimulation, type Changes } from '../folder/resume-run.js';
import { present } from '../solving/present.js';
import { tell } from '../terminal/output.js';

interface ResumeFlags extends Changes {
  readonly checkpointEvery?: number;
  readonly json?: boolean;
}

function whyEnded({ settings, step }: Simulation, { state }: SavedRun): string {
  if (settings.steady) return 'This run has found its steady state.';
  if (step.time === state.stopTime) return 'This run has ended, since its stop condition holds.';
  return 'This run has reached its end. Give --end to take it further.';
}

export async function resume(path: string, flags: ResumeFlags): Promise<void> {
  const folder = basename(path) === FILES.checkpoint ? dirname(path) : path;
  if (!existsSync(join(folder, FILES.checkpoint))) {
    throw new UsageError(
      `There is no ${join(folder, FILES.checkpoint)}. Give a folder that \`rail run --out\` wrote; if that run was stopped while it set up, start it again.`,
    );
  }
  await withLock(folder, (lock) => {
    const saved = loadRun(folder);
    const simulation = resumedSimulation(saved, flags);
    if (simulation.isDone && flags.end === undefined) tell(whyEnded(simulation, saved));
    const written = keptFiles(folder, saved);
    const recording = { folder, lock, checkpointEvery: flags.checkpointEvery, writesReport: true };
    return present(simulation, (watch) => recordRun(simulation, recording, watch, written), {
      ...flags,
      out: folder,
    });
  });
}
