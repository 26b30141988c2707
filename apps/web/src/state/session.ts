import { batch, computed, effect, signal, untracked } from '@preact/signals';
import type { Fault } from '../fault.js';
import type { Attachments, ProblemText } from '../problems/source.js';
import type { NamedBytes } from '../viewer/snapshots.js';
import { Display } from './display.js';
import { Driver } from './driver.js';
import { frameOf } from './history.js';
import { Run } from './run.js';

/** Unless this is set, a run lasts long enough to be watched. */
export const isFullSpeed = signal(false);
const LEAST_RUN_MS = 4000;
/** The part of the time by which one run may be ahead, so that both can work at once. */
const MOST_LEAD = 0.004;

/** One run, or two that keep pace with each other, and their display. */
export class Session {
  readonly display: Display;
  readonly isPlaying = signal(false);
  /** Whether a run can still take a step. */
  readonly isLive = computed(() =>
    this.runs.some(({ status }) => ['starting', 'live'].includes(status.value)),
  );
  readonly isBusy = computed(() => this.drivers.some((driver) => driver.isBusy.value));
  private readonly drivers: Driver[];
  private readonly wakeUps = signal(0);
  private readonly resting = new Set<Driver>();
  private readonly stepsAsked = signal(0);
  private readonly unwatch: () => void;

  private constructor(
    readonly runs: readonly Run[],
    attachments: Attachments,
  ) {
    this.display = new Display(runs);
    this.drivers = runs.filter((run) => run.problem).map((run) => new Driver(run, this.display, attachments));
    this.unwatch = effect(() => {
      for (const each of [
        this.isPlaying,
        this.wakeUps,
        this.stepsAsked,
        ...this.drivers.map(({ isBusy }) => isBusy),
      ])
        void each.value;
      untracked(() => this.dispatch());
    });
  }

  /** Sets the problems up, and waits at their start. */
  static of(problems: readonly ProblemText[], attachments: Attachments): Session {
    return new Session(
      problems.map((problem, index) => new Run(index, problem.name, problem)),
      attachments,
    );
  }

  /** Snapshots of one grid become the history of one run. */
  static async ofSnapshots(files: readonly NamedBytes[]): Promise<Session | Fault> {
    const run = new Run(
      0,
      files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name,
    );
    const session = new Session([run], new Map());
    const { display } = session;
    const crash = display.firstDrawing.then(() => ({ fault: display.fault.value as Fault }));
    const outcome = await Promise.race([display.viewer.call.open(files), crash]);
    if (outcome.fault) {
      session.dispose();
      return outcome.fault;
    }
    const { domains, frames } = outcome.value;
    const kept = frames.map((reading, id) => frameOf(id, reading, domains));
    for (const frame of kept.sort((a, b) => a.reading.time - b.reading.time)) {
      // All are in memory already, so none is thinned out.
      run.history.frames.push(frame);
      run.history.bytes += frame.bytes;
      run.readings.add(frame.reading);
    }
    batch(() => {
      run.domains.value = domains;
      run.status.value = 'saved';
      display.seek(kept[0].reading.time);
      run.revision.value++;
    });
    return session;
  }

  /** Empty for snapshots. */
  get problems(): ProblemText[] {
    return this.runs.flatMap((run) => run.problem ?? []);
  }

  /** Whether there is no time to show. */
  get isSteady(): boolean {
    return this.runs.every((run) => run.isSteady);
  }

  /** The times that the runs cover between them. */
  get span(): readonly [number, number] | undefined {
    const ends = this.runs.flatMap((run) => run.span ?? []);
    return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : undefined;
  }

  play(): void {
    batch(() => {
      this.display.cursor.value = undefined;
      this.stepsAsked.value = 0;
      this.isPlaying.value = true;
    });
  }

  pause(): void {
    this.isPlaying.value = false;
  }

  step(): void {
    batch(() => {
      this.display.cursor.value = undefined;
      this.isPlaying.value = false;
      this.stepsAsked.value++;
    });
  }

  /** Ends the computation at once. The history stays. */
  stop(): void {
    batch(() => {
      for (const driver of this.drivers) driver.stop();
    });
  }

  dispose(): void {
    this.unwatch();
    this.stop();
    this.display.dispose();
  }

  /** Gives work to each solver that is idle and not ahead of the other. */
  private dispatch(): void {
    const live = this.drivers.filter(({ run }) => ['starting', 'live'].includes(run.status.value));
    const idle = live.filter((driver) => !driver.isBusy.value);
    const earliest = Math.min(...live.map((driver) => driver.time));
    const [start, end] = this.span ?? [0, 0];
    const lead = this.isPlaying.value ? MOST_LEAD * (end - start) : 0;
    const due = idle.filter((driver) => driver.time <= earliest + lead);
    if (this.isPlaying.value) {
      for (const driver of due) if (!this.resting.has(driver)) void this.advancePaced(driver);
    } else if (this.stepsAsked.value === 0) {
      for (const driver of idle) if (driver.lacksError) void driver.measure();
    } else if (idle.length === live.length) {
      this.stepsAsked.value = live.length > 0 ? this.stepsAsked.value - 1 : 0;
      for (const driver of due) void driver.advance(true);
    }
  }

  private async advancePaced(driver: Driver): Promise<void> {
    const [since, before] = [performance.now(), driver.time];
    this.resting.add(driver);
    await driver.advance(false);
    const [start, end] = driver.run.span ?? [0, 1];
    // Where rail chooses n, the run is made several times, so none is slowed down.
    const leastMs = driver.run.setup.value?.settings.autoN ? 0 : LEAST_RUN_MS;
    const early = since + (leastMs * (driver.time - before)) / (end - start) - performance.now();
    // Timers in a hidden tab fire once a second at best.
    if (early > 0 && !isFullSpeed.value && !document.hidden)
      await new Promise((resolve) => setTimeout(resolve, early));
    this.resting.delete(driver);
    this.wakeUps.value++;
  }
}
