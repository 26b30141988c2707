import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeSnapshotFields } from '@rail/io';
import { snapshotsOf, type Summary } from '@rail/study';
import { diagnosticsColumns, diagnosticsRow, firstErrorClock, sampleError } from '@rail/study/internal';
import type { Lock } from '../disk/lock.js';
import { removeFile, renameFile, writeAtomically } from '../disk/write-file.js';
import type { JobSimulation } from '../solving/job.js';
import { saveRun, type Written } from './checkpoint.js';
import { DiagnosticsFile, NO_ROWS } from './diagnostics.js';
import { FILES, profileFiles, removeLeftovers, snapshotName } from './files.js';
import { profileCsv } from './profiles.js';

/** Where and how a run is written. */
export interface Recording {
  readonly folder: string;
  readonly lock: Lock;
  /** Seconds on the clock. Default: 10, or more where writing one takes over 5% of that. */
  readonly checkpointEvery?: number;
  readonly writesReport: boolean;
}

const CHECKPOINT_EVERY_MS = 10_000;
const WORK_PER_CHECKPOINT = 20;

export function nothingWritten(simulation: JobSimulation): Written {
  return {
    diagnostics: NO_ROWS,
    snapshots: 0,
    errorClock: firstErrorClock(simulation),
  };
}

/** Writes a run's folder, in such an order that it can be resumed wherever the process is killed. */
export class Recorder {
  /** The time of the checkpoint on the disk. */
  savedTime: number;
  private readonly diagnostics: DiagnosticsFile;
  private savedSteps = 0;
  private nextCheckpoint = 0;
  /** How far the files had got before the current step was written, and after. */
  private before: Written;
  private after: Written;

  constructor(
    private readonly simulation: JobSimulation,
    private readonly recording: Recording,
    written: Written,
  ) {
    this.before = this.after = written;
    this.savedTime = simulation.step.time;
    // Nothing may say that the run has ended once the checkpoint has a later end.
    if (!simulation.isDone) this.retireResults();
    this.writeCheckpoint();
    removeLeftovers(recording.folder, written.snapshots + Number(simulation.step.isSaveTime));
    this.diagnostics = new DiagnosticsFile(
      this.path(FILES.diagnostics),
      diagnosticsColumns(simulation),
      written.diagnostics,
    );
  }

  /** Writes the current step's row and snapshot, and a checkpoint if one is due. */
  record(): void {
    const { simulation } = this;
    const { steps, isSaveTime } = simulation.step;
    this.recording.lock.renew();
    const { snapshots, errorClock } = (this.before = this.after);
    const isDue = simulation.isDone || performance.now() >= this.nextCheckpoint;
    if (isDue && steps !== this.savedSteps) this.checkpoint();
    const { error, clock } = sampleError(simulation, errorClock);
    const diagnostics = this.diagnostics.append(diagnosticsRow(simulation, error));
    if (isSaveTime) this.snapshot(snapshotName(snapshots));
    this.after = { diagnostics, snapshots: snapshots + Number(isSaveTime), errorClock: clock };
  }

  checkpoint(): void {
    this.diagnostics.sync();
    this.writeCheckpoint();
  }

  /** Writes what stands for the run once it has ended or stopped. The summary says which, so it follows the data. */
  async conclude(summary: Summary): Promise<void> {
    const { folder, writesReport, lock } = this.recording;
    lock.renew();
    this.diagnostics.sync();
    this.snapshot(summary.status === 'done' ? FILES.final : FILES.last);
    if (summary.status === 'done') removeFile(this.path(FILES.last));
    const profiles = this.simulation.profiles();
    const files = profileFiles(profiles.map(({ name }) => name));
    profiles.forEach((profile, i) => writeAtomically(this.path(files[i]), profileCsv(profile)));
    writeAtomically(this.path(FILES.summary), `${JSON.stringify(summary, null, 2)}\n`);
    if (writesReport) {
      const { reportOf } = await import('./report.js');
      const report = await reportOf(folder, this.simulation, {
        summary,
        profiles,
        snapshots: this.after.snapshots,
      });
      writeAtomically(this.path(FILES.report), report);
    }
  }

  /** A recorder for the same folder, after the simulation has gone back to its start. */
  restarted(): Recorder {
    const recorder = new Recorder(this.simulation, this.recording, nothingWritten(this.simulation));
    this.close();
    return recorder;
  }

  close(): void {
    this.diagnostics.close();
  }

  private path(name: string): string {
    return join(this.recording.folder, name);
  }

  private retireResults(): void {
    for (const name of profileFiles(this.simulation.profileNames)) removeFile(this.path(name));
    removeFile(this.path(FILES.summary));
    removeFile(this.path(FILES.report));
    const final = this.path(FILES.final);
    if (existsSync(final)) renameFile(final, this.path(FILES.last));
  }

  private writeCheckpoint(): void {
    const { folder, lock, checkpointEvery } = this.recording;
    const since = performance.now();
    lock.renew();
    saveRun(folder, this.simulation, this.before);
    this.savedTime = this.simulation.step.time;
    this.savedSteps = this.simulation.step.steps;
    const now = performance.now();
    const usual = Math.max(CHECKPOINT_EVERY_MS, WORK_PER_CHECKPOINT * (now - since));
    this.nextCheckpoint = now + (checkpointEvery === undefined ? usual : 1000 * checkpointEvery);
  }

  private snapshot(name: string): void {
    writeAtomically(this.path(name), writeSnapshotFields(snapshotsOf(this.simulation)));
  }
}
