import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { writeSnapshot } from '@rail/io';
import { onFile } from '../disk/file-errors.js';
import type { Lock } from '../disk/lock.js';
import { removeFile, writeAtomically } from '../disk/write-file.js';
import type { Simulation } from '../solving/simulation.js';
import type { Summary } from '../solving/summary.js';
import { saveRun, type Written } from './checkpoint.js';
import { DiagnosticsFile, NO_ROWS } from './diagnostics.js';
import { sampleError } from './error-history.js';
import { FILES, removeLeftovers, snapshotName } from './files.js';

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

export function nothingWritten({ settings }: Simulation): Written {
  return {
    diagnostics: NO_ROWS,
    snapshots: 0,
    errorClock: { step: 0, time: settings.start, hasGivenUp: false },
  };
}

/** Writes a run's folder, in such an order that it can be resumed wherever the process is killed. */
export class Recorder {
  /** The time of the checkpoint on the disk. */
  savedTime: number;
  private readonly diagnostics: DiagnosticsFile;
  private nextCheckpoint = 0;
  /** The files without the current step's share, and with it. */
  private before: Written;
  private after: Written;

  constructor(
    private readonly simulation: Simulation,
    private readonly recording: Recording,
    written: Written,
  ) {
    this.before = this.after = written;
    this.savedTime = simulation.current.step.time;
    removeLeftovers(recording.folder, written.snapshots + Number(simulation.current.step.isSaveTime));
    // Nothing may say that the run has ended once the checkpoint has a later end.
    if (!simulation.isDone) this.retireResults();
    this.writeCheckpoint();
    this.diagnostics = new DiagnosticsFile(this.path(FILES.diagnostics), written.diagnostics);
  }

  /** Writes the current step's row and snapshot, and a checkpoint if one is due. */
  record(): void {
    const { simulation } = this;
    const { time, isSaveTime } = simulation.current.step;
    this.recording.lock.renew();
    const { snapshots, errorClock } = (this.before = this.after);
    const isDue = simulation.isDone || performance.now() >= this.nextCheckpoint;
    if (isDue && time !== this.savedTime) this.checkpoint();
    const { error, clock } = sampleError(simulation, errorClock);
    const diagnostics = this.diagnostics.append(simulation.current, error);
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
    writeAtomically(this.path(FILES.summary), `${JSON.stringify(summary, null, 2)}\n`);
    if (writesReport) {
      const { reportOf } = await import('./report.js');
      writeAtomically(
        this.path(FILES.report),
        await reportOf(folder, this.simulation, summary, this.after.snapshots),
      );
    }
  }

  close(): void {
    this.diagnostics.close();
  }

  private path(name: string): string {
    return join(this.recording.folder, name);
  }

  private retireResults(): void {
    removeFile(this.path(FILES.summary));
    removeFile(this.path(FILES.report));
    const final = this.path(FILES.final);
    if (existsSync(final)) onFile('rename', final, () => renameSync(final, this.path(FILES.last)));
  }

  private writeCheckpoint(): void {
    const { folder, lock, checkpointEvery } = this.recording;
    const since = performance.now();
    lock.renew();
    saveRun(folder, this.simulation, this.before);
    this.savedTime = this.simulation.current.step.time;
    const now = performance.now();
    const usual = Math.max(CHECKPOINT_EVERY_MS, WORK_PER_CHECKPOINT * (now - since));
    this.nextCheckpoint = now + (checkpointEvery === undefined ? usual : 1000 * checkpointEvery);
  }

  private snapshot(name: string): void {
    const { time, solution } = this.simulation.current.step;
    writeAtomically(this.path(name), writeSnapshot({ time, solution, grid: solution.axes }));
  }
}
