import { join } from 'node:path';
import type { ImplicitTerms, RunState } from '@rail/integrator';
import { readCheckpoint, writeCheckpoint } from '@rail/io';
import type { Settings, SimulationState, Tally } from '@rail/study';
import type { ErrorClock } from '@rail/study/internal';
import { readBytes } from '../disk/read-file.js';
import { writeAtomically } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import type { Job, JobSimulation } from '../solving/job.js';
import type { Extent } from './diagnostics.js';
import { FILES } from './files.js';

const FORMAT = 'rail run';
const VERSION = 1;
const PROBLEM_FILE = 'problem';
const DATA_PREFIX = 'data:';

/** How far a folder's files have got. */
export interface Written {
  readonly diagnostics: Extent;
  /** How many there are. */
  readonly snapshots: number;
  readonly errorClock: ErrorClock;
}

/** A checkpoint's `run`. These names are a stored format. */
interface RunRecord extends Omit<Job, 'source'> {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly problem: string;
  readonly settings: Settings;
  readonly warnings: RunState['warnings'];
  readonly tally: Tally;
  /** Missing in a checkpoint from before there were outputs. */
  readonly outputs?: SimulationState['outputs'];
  readonly stopTime?: number;
  /** These are missing in a checkpoint from before there was a check. Such a run goes on without one. */
  readonly checkState?: SimulationState['check'];
  readonly implicit?: ImplicitTerms;
  readonly written: Written;
}

/** A run as its checkpoint has it. */
export interface SavedRun {
  readonly job: Job;
  readonly settings: Settings;
  readonly implicit?: ImplicitTerms;
  readonly state: SimulationState;
  /** What the steps before this one wrote. A resumed run writes this step's row and snapshot again. */
  readonly written: Written;
}

export function saveRun(folder: string, simulation: JobSimulation, written: Written): void {
  const { job, settings, state, isChecked } = simulation;
  const { source, overrides, measuresError } = job;
  const { tally, outputs, stopTime } = state;
  const { warnings, ...integrator } = state.integrator;
  const run: RunRecord = {
    format: FORMAT,
    version: VERSION,
    problem: source.name,
    overrides,
    measuresError,
    check: isChecked,
    checkState: state.check,
    implicit: simulation.implicit ?? undefined,
    settings,
    warnings,
    tally,
    outputs,
    stopTime,
    written,
  };
  const files = Object.fromEntries([...source.data].map(([path, bytes]) => [DATA_PREFIX + path, bytes]));
  if (source.content) files[PROBLEM_FILE] = source.content;
  writeAtomically(join(folder, FILES.checkpoint), writeCheckpoint({ ...integrator, run, files }));
}

export function loadRun(folder: string): SavedRun {
  const path = join(folder, FILES.checkpoint);
  const { run, files, ...integrator } = readCheckpoint(readBytes(path), path);
  const record = run as RunRecord | null;
  if (record?.format !== FORMAT)
    throw new UsageError(
      `${path} was not written by \`rail run\`. Resume it with the program that wrote it.`,
    );
  if (record.version !== VERSION)
    throw new UsageError(
      `${path} has a run record of version ${record.version}, and this rail reads ${VERSION}. Update rail.`,
    );
  const { problem, overrides, measuresError, settings, warnings, tally, outputs, stopTime, written } = record;
  const { check = false, checkState, implicit } = record;
  const data = Object.entries(files)
    .filter(([key]) => key.startsWith(DATA_PREFIX))
    .map(([key, bytes]) => [key.slice(DATA_PREFIX.length), bytes] as const);
  const source = { name: problem, content: files[PROBLEM_FILE], data: new Map(data) };
  return {
    job: { source, overrides, measuresError, check },
    settings,
    implicit,
    state: { integrator: { ...integrator, warnings }, tally, outputs, stopTime, check: checkState },
    written,
  };
}
