import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { evaluateNumber, type Overrides } from '@rail/model';
import { pinnedOverrides, withRule } from '@rail/study/internal';
import { renameFile } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import { JobSimulation } from '../solving/job.js';
import { tell } from '../terminal/output.js';
import type { SavedRun, Written } from './checkpoint.js';
import { NO_ROWS, startsWith } from './diagnostics.js';
import { FILES } from './files.js';

/** What a resumed run may change. */
export interface Changes {
  readonly end?: string;
  readonly maxRank?: string;
  readonly check?: boolean;
}

/** A count of steps would stretch them to the new end, so it is counted anew, or becomes a size. */
function withEnd(overrides: Overrides, { settings, state }: SavedRun, formula: string): Overrides {
  const { start, step, parameters } = settings;
  if (settings.steady)
    throw new UsageError('This run finds a steady state, which has no end; leave out --end.');
  const end = evaluateNumber(formula, parameters);
  const { time } = state.integrator;
  if (time === state.stopTime)
    throw new UsageError(
      `This run ended at t = ${time}, where its stop condition holds, so --end cannot take it further. Change [time] stop, and start a new run.`,
    );
  if (end < time)
    throw new UsageError(`--end ${formula} is before the checkpoint, at t = ${time}; give a later time.`);
  if (!('steps' in step) || end === settings.end) return { ...overrides, end };
  if (settings.end === start)
    throw new UsageError('This run ended where it started, so its steps have no size; start a new run.');
  const size = (settings.end - start) / step.steps;
  const count = (end - start) / size;
  const isWhole = count >= 0.5 && Math.abs(count - Math.round(count)) < 1e-7;
  return isWhole
    ? withRule({ ...overrides, end }, 'steps', Math.round(count))
    : withRule({ ...overrides, end }, 'dt', size);
}

/** Sets a saved run up again. It touches no file. */
export function resumedSimulation(
  saved: SavedRun,
  { end, maxRank, check = saved.job.check }: Changes = {},
): JobSimulation {
  const same = {
    ...pinnedOverrides(saved.job.overrides, saved.settings, saved.implicit),
    ...(maxRank !== undefined && { maxRank }),
  };
  return new JobSimulation(
    { ...saved.job, check, overrides: end === undefined ? same : withEnd(same, saved, end) },
    saved.state,
  );
}

/** How far the files that a resumed run builds on have got. Diagnostics that were changed since the checkpoint are moved aside. */
export function keptFiles(folder: string, { written }: SavedRun): Written {
  const path = join(folder, FILES.diagnostics);
  if (startsWith(path, written.diagnostics)) return written;
  if (existsSync(path)) {
    let copy = 1;
    while (existsSync(`${path}.old${copy}`)) copy++;
    renameFile(path, `${path}.old${copy}`);
    tell(
      `warning: ${path} has been changed, and is now ${path}.old${copy}. The new one starts at the checkpoint.`,
    );
  } else {
    tell(`warning: ${path} is missing. The new one starts at the checkpoint.`);
  }
  return { ...written, diagnostics: NO_ROWS };
}
