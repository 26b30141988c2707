import { signal } from '@preact/signals';
import type { Profile } from '@rail/study';
import type { Fault } from '../fault.js';
import type { ProblemText } from '../problems/source.js';
import type { Progress, Reading, Setup } from '../solver/reporter.js';
import type { Domain } from '../space.js';
import { History, type Frame } from './history.js';
import { Trace } from './trace.js';

/** "live" can take another step. "measuring" has ended and is finding and estimating its error. "saved" came from a file. */
export type Status = 'starting' | 'live' | 'measuring' | 'done' | 'stopped' | 'failed' | 'saved';

/** What is known of one run, or of some opened snapshots. */
export class Run {
  readonly status = signal<Status>('starting');
  readonly fault = signal<Fault | undefined>();
  readonly warnings = signal<readonly string[]>([]);
  readonly setup = signal<Setup | undefined>();
  /** One for each field, once they are known. */
  readonly domains = signal<readonly Domain[]>([]);
  /** Changes whenever the plain fields below do. */
  readonly revision = signal(0);

  history = new History();
  readings = new Trace<Frame['reading'] | Reading>();
  /** The readings that end a report, which alone have the outputs. */
  reports = new Trace<Frame['reading']>();
  errors = new Trace<{ time: number; l2: number }>();
  conserved: Progress['conserved'] = [];
  /** Of the end. */
  profiles: readonly Profile[] = [];
  seconds = 0;

  constructor(
    readonly index: number,
    readonly name: string,
    /** Missing for snapshots. */
    readonly problem?: ProblemText,
  ) {}

  get latest(): Frame | undefined {
    return this.history.frames.at(-1);
  }

  get isSteady(): boolean {
    return !!this.setup.value?.settings.steady;
  }

  /** From start to end, once it is known. */
  get span(): readonly [number, number] | undefined {
    const { start, end } = this.setup.value?.settings ?? {};
    const { frames } = this.history;
    // A stop condition may have ended the run early.
    if (start !== undefined && end !== undefined)
      return [start, this.status.value === 'done' ? frames[frames.length - 1].reading.time : end];
    return this.status.value === 'saved'
      ? [frames[0].reading.time, frames[frames.length - 1].reading.time]
      : undefined;
  }

  /** Drops all steps, for a run that starts again with better settings. */
  forget(): void {
    this.history = new History();
    this.readings = new Trace();
    this.reports = new Trace();
    this.errors = new Trace();
    this.profiles = [];
    this.warnings.value = [];
  }

  warn(warnings: readonly string[]): void {
    const fresh = warnings.filter((warning) => !this.warnings.peek().includes(warning));
    if (fresh.length > 0) this.warnings.value = [...this.warnings.peek(), ...fresh];
  }

  fail(fault: Fault): void {
    this.fault.value = fault;
    this.status.value = 'failed';
  }
}
