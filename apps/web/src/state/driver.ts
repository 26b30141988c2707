import { batch, signal } from '@preact/signals';
import { transfer } from 'comlink';
import { describeFault, faultOf, type Outcome } from '../fault.js';
import { domainOf, buffersOfGrid, buffersOfSolution } from '../packed.js';
import type { Attachments, ProblemText } from '../problems/source.js';
import type { Progress, Started } from '../solver/reporter.js';
import type { Solver } from '../solver/worker.js';
import type { Display } from './display.js';
import { frameOf, type Frame } from './history.js';
import type { Run } from './run.js';
import { spawnSolver, type Thread } from './spawn.js';

/** While a run goes on, measuring its error may take this part of the time. */
const ERROR_SHARE = 0.2;

/** Has a solver of its own work on a run, and passes the results to the run and to the display. */
export class Driver {
  /** Whether a request is under way. */
  readonly isBusy = signal(true);
  private readonly solver: Thread<Solver>;
  private frames = 0;
  private canMeasure = false;
  private nextErrorAt = 0;

  constructor(
    readonly run: Run,
    private readonly display: Display,
    attachments: Attachments,
  ) {
    this.solver = spawnSolver((fault) => {
      run.fail(fault);
      this.stop();
    });
    void this.work(async () =>
      this.start(await this.solver.call.start(run.problem as ProblemText, attachments)),
    );
  }

  get time(): number {
    return this.run.latest?.reading.time ?? -Infinity;
  }

  get lacksError(): boolean {
    return this.canMeasure && !this.run.latest?.error;
  }

  advance(isSingle: boolean): Promise<void> {
    return this.work(async () => this.accept(await this.solver.call.advance(isSingle)));
  }

  measure(): Promise<void> {
    return this.work(() => this.measureError());
  }

  /** Ends the worker, even in the middle of a step. */
  stop(): void {
    this.solver.end();
    batch(() => {
      const { status } = this.run;
      if (status.value === 'measuring') status.value = 'done';
      else if (status.value === 'starting' || status.value === 'live') status.value = 'stopped';
      this.isBusy.value = false;
    });
  }

  private async work(task: () => Promise<void>): Promise<void> {
    this.isBusy.value = true;
    try {
      await task();
    } catch (error) {
      this.run.fail(faultOf(error));
    }
    if (this.run.status.value === 'live') this.isBusy.value = false;
    else this.stop();
  }

  private async start(outcome: Outcome<Started>): Promise<void> {
    const { run } = this;
    if (outcome.fault) return run.fail(outcome.fault);
    const { setup, grids, progress } = outcome.value;
    batch(() => {
      run.forget();
      run.setup.value = setup;
      run.domains.value = grids.map(domainOf);
    });
    this.canMeasure = setup.hasExact;
    void this.display.viewer.call.addRun(run.index, transfer(grids, grids.flatMap(buffersOfGrid)));
    await this.accept(progress);
  }

  private async accept(progress: Progress): Promise<void> {
    const { run } = this;
    if (progress.hasRestarted) return this.start(await this.solver.call.startAgain());
    const reading = progress.readings.at(-1);
    batch(() => {
      if (reading) this.keep(reading, progress);
      for (const each of progress.readings) run.readings.add(each);
      run.conserved = progress.conserved;
      run.seconds = progress.seconds;
      run.warn(progress.warnings);
      run.revision.value++;
      if (progress.fault) run.fail(progress.fault);
      else run.status.value = progress.isDone ? 'measuring' : 'live';
    });
    // The start is drawn before anything else takes the processor.
    if (this.frames === 1) await this.display.firstDrawing;
    if (!progress.fault && this.canMeasure && (progress.isDone || performance.now() >= this.nextErrorAt))
      await this.measureError();
    if (progress.fault || !progress.isDone) return;
    await this.findProfiles();
    await this.review();
  }

  private async findProfiles(): Promise<void> {
    const { run } = this;
    const outcome = await this.solver.call.profiles();
    if (outcome.fault) return run.warn([`The profiles could not be found. ${describeFault(outcome.fault)}`]);
    run.profiles = outcome.value;
    run.revision.value++;
  }

  private async review(): Promise<void> {
    const { run } = this;
    const outcome = await this.solver.call.review();
    if (outcome.fault) return run.warn([`The error could not be estimated. ${describeFault(outcome.fault)}`]);
    const verdict = outcome.value;
    if (!verdict) return this.start(await this.solver.call.startAgain());
    batch(() => {
      (run.latest as Frame).verdict = verdict;
      run.warn(verdict.warnings);
      run.revision.value++;
    });
  }

  private keep(reading: Frame['reading'], { solutions }: Progress): void {
    const { run, display } = this;
    const frame = frameOf(this.frames++, reading, run.domains.value);
    run.reports.add(reading);
    const dropped = run.history.add(frame, display.heldFrame(run));
    void display.viewer.call.keep(
      [run.index, frame.id],
      transfer(solutions, solutions.flatMap(buffersOfSolution)),
      dropped,
    );
  }

  private async measureError(): Promise<void> {
    const { run } = this;
    const [frame, since] = [run.latest as Frame, performance.now()];
    const outcome = await this.solver.call.error();
    this.nextErrorAt = since + (performance.now() - since) / ERROR_SHARE;
    if (outcome.fault) {
      this.canMeasure = false;
      return run.warn([`The error could not be measured. ${describeFault(outcome.fault)}`]);
    }
    frame.error = outcome.value;
    run.errors.add({ time: frame.reading.time, l2: outcome.value.l2 });
    run.revision.value++;
  }
}
