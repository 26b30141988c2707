import { InputError } from '@rail/linalg';
import type { AnyRun } from '@rail/model';
import { descendants, treeOf } from '@rail/model/internal';
import { isOnTrain, type AnySolution, type AnyStep } from '../solution/any-solution.js';
import { profileOf, type Profile } from './profiles.js';
import type { Instant, Space } from './space/instant.js';
import { productOf, shapeOn } from './space/samples.js';
import { Splitter } from './space/terms.js';
import { manyAxes } from './space/train/many-axes.js';
import { trainFormat } from './space/train/train-format.js';
import { tuckerFormat } from './space/tucker-format.js';
import { roundingOf } from './time/curve.js';
import { Stretch, type HistoryNode, type Totals } from './time/stretch.js';

export type { Profile };

/** What outputs have gathered over a run so far, as plain JSON. Treat it as opaque. */
export interface OutputState {
  /** Of the last step that was taken in. */
  readonly time: number | null;
  readonly totals: readonly (readonly (number | null)[])[];
  /** Set once the condition to stop was seen to hold, with the time that each `when` had by then. */
  readonly stop?: { readonly time: number; readonly firstTimes: readonly (number | null)[] };
}

/** A stop is at least this part of a step after the step's start, so that a step can land on it. */
const LEAST_STEP_PART = 1e-9;

const orNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** Outputs add a hundredth of the error that the steps are allowed, and never over 1e-7. */
function toleranceOf({ settings: { step } }: AnyRun): number {
  return 'rtol' in step ? Math.min(Math.max(step.rtol / 100, 1e-11), 1e-7) : 1e-8;
}

function formatOf(field: AnySolution): Pick<Space<unknown>, 'format' | 'manyAxes'> {
  if (!isOnTrain(field)) return { format: tuckerFormat };
  return { format: trainFormat(field.order), manyAxes: manyAxes(field.order) };
}

const tensorOf = (field: AnySolution): unknown => (isOnTrain(field) ? field.train.cores : field);

/** Follows a run's `[outputs]` and its `[time] stop` from step to step. */
export class OutputTracker {
  /** The outputs that are numbers, in the file's order. */
  readonly names: readonly string[];
  private readonly common: Omit<Space<unknown>, 'format'>;
  /** Known from the first step, which has the order of a train's axes. */
  private space?: Space<unknown>;
  private readonly histories: readonly HistoryNode[];
  private readonly stopsAt?: HistoryNode;
  private totals: Totals = new Map();
  private time?: number;
  private stop: OutputState['stop'];
  private latest?: AnyStep;
  private instant?: Instant<unknown>;

  /** Throws an InputError if `resume` is not from a run with these outputs. */
  constructor(
    private readonly run: AnyRun,
    resume?: OutputState,
  ) {
    const { outputs, stop, axes } = run;
    const splitter = new Splitter();
    this.names = outputs.filter(({ axes }) => axes.length === 0).map(({ name }) => name);
    this.common = {
      axes,
      grid: axes.map(({ points }) => points),
      samplingErrors: new Map(),
      splitter,
      tolerance: toleranceOf(run),
      steadyLines: new Map(),
    };
    const stopsAt = stop && splitter.table.history('when', treeOf(stop));
    const nodes = descendants([...outputs.map(treeOf), ...(stopsAt ? [stopsAt] : [])]);
    this.histories = nodes.filter((node) => node.kind === 'history');
    this.stopsAt = this.histories.find((node) => node === stopsAt);
    if (resume) this.restore(resume);
  }

  /**
   * Takes in the start, each step, and again the step that a run resumes from. If the condition to stop first holds
   * in this step, it takes nothing in and returns that time. The caller then lands a step on it, for `finish`.
   */
  observe(step: AnyStep): number | undefined {
    if (this.stop && step.time > this.stop.time) return this.stop.time;
    const hasStopped = this.stop !== undefined && this.stop.time === this.time;
    const stretch = this.stretchTo(step);
    if (this.stopsAt && !this.stop) {
      this.stop = this.stopWithin(stretch, step, this.stopsAt);
      if (this.stop) return this.stop.time;
    }
    this.takeIn(stretch, step);
    return hasStopped ? step.time : undefined;
  }

  /** Takes in the step that ends at the stop. */
  finish(step: AnyStep): void {
    this.takeIn(this.stretchTo(step), step);
    const { stop } = this;
    if (!stop) return;
    // The step may land a rounding away from the stop. It also differs a little from the longer step in which the
    // stop was found, so it may just miss a condition that held there.
    const firstTimes = stop.firstTimes.map((first) => (first === stop.time ? step.time : first));
    const totals = new Map(this.totals);
    this.histories.forEach((node, k) => {
      const first = firstTimes[k];
      const isDue = first === step.time || totals.get(node)?.some(Number.isNaN);
      if (first !== null && isDue) totals.set(node, Float64Array.of(first));
    });
    this.stop = { time: step.time, firstTimes };
    this.totals = totals;
  }

  /** The numbers at the last step that was taken in. One that is not defined, or not finite, is null. */
  values(): Record<string, number | null> {
    const numbers = this.run.outputs.filter(({ axes }) => axes.length === 0);
    return Object.fromEntries(
      numbers.map((output) => [output.name, orNull(this.now().number(treeOf(output)))]),
    );
  }

  profiles(): Profile[] {
    return this.run.outputs
      .filter(({ axes }) => axes.length > 0)
      .map((output) => profileOf(output, this.now()));
  }

  /** The outputs that rest on random points, with the relative standard error of those integrals. */
  samplingErrors(): Map<string, number> {
    const { samplingErrors } = this.common;
    if (samplingErrors.size === 0) return new Map();
    const errors = this.run.outputs.map((output): [string, number] => [
      output.name,
      descendants([treeOf(output)]).reduce((most, node) => Math.max(most, samplingErrors.get(node) ?? 0), 0),
    ]);
    return new Map(errors.filter(([, error]) => error > 0));
  }

  get state(): OutputState {
    return {
      time: this.time ?? null,
      totals: [...this.totals.values()].map((values) => Array.from(values, orNull)),
      ...(this.stop && { stop: this.stop }),
    };
  }

  private restore({ time, totals, stop }: OutputState): void {
    if (time === null) return;
    const sizes = this.histories.map(({ axes }) => productOf(shapeOn(this.common.grid, axes)));
    if (!Array.isArray(totals) || String(totals.map((values) => values?.length)) !== String(sizes))
      throw new InputError(
        'The saved results over time do not fit these outputs; resume with the same problem file.',
      );
    const arrays = totals.map((values: OutputState['totals'][number]) =>
      Float64Array.from(values, (value) => value ?? NaN),
    );
    this.totals = new Map(this.histories.map((node, k) => [node, arrays[k]]));
    this.time = time;
    this.stop = stop;
  }

  private now(): Instant<unknown> {
    const { latest } = this;
    if (!latest) throw new InputError('Outputs have no values before the start; give observe a step first.');
    return (this.instant ??= this.stretchTo(latest).evaluatorAt(latest.time));
  }

  private stretchTo(step: AnyStep): Stretch<unknown> {
    const { start } = this.run.settings;
    const from = this.time ?? start;
    const stepStart = step.time - step.stepSize;
    const isNext =
      this.time !== undefined &&
      Math.abs(stepStart - from) <= 1e-6 * step.stepSize + roundingOf(from, step.time);
    if (this.histories.length > 0 && step.time !== from && !isNext) {
      throw new InputError(
        `Results over time are known up to t = ${from}, but this step ends at ${step.time}; give every step in order, and resume with the outputs' state.`,
      );
    }
    const fieldsAt = (time: number): ((name: string) => unknown) => {
      let fields: AnyStep['fields'] | undefined;
      return (name) =>
        tensorOf(
          (fields ??= time === step.time ? step.fields : step.fieldsAt(Math.max(time, stepStart)))[name],
        );
    };
    this.space ??= { ...this.common, ...formatOf(step.solution) };
    return new Stretch(this.space, {
      start,
      from,
      to: step.time,
      fieldsAt,
      before: this.totals,
    });
  }

  private takeIn(stretch: Stretch<unknown>, step: AnyStep): void {
    // An infinite total has no place in JSON, so it counts as undefined from the first.
    const totalOf = (node: HistoryNode): Float64Array =>
      stretch.totalAt(node, step.time).map((value) => (orNull(value) ?? NaN) + 0);
    this.totals = new Map(this.histories.map((node) => [node, totalOf(node)]));
    this.time = step.time;
    this.latest = step;
    this.instant = undefined;
  }

  private stopWithin(stretch: Stretch<unknown>, step: AnyStep, stopsAt: HistoryNode): OutputState['stop'] {
    const [found] = stretch.totalAt(stopsAt, step.time);
    if (Number.isNaN(found)) return undefined;
    const from = this.time ?? step.time;
    const least = Math.max(LEAST_STEP_PART * step.stepSize, roundingOf(from, step.time));
    const time = step.time - found <= least ? step.time : Math.max(found, Math.min(from + least, step.time));
    const firstTimes = this.histories.map((node) => {
      if (node.reduction !== 'when' || node.axes.length > 0) return null;
      const [first] = stretch.totalAt(node, found);
      return first === found ? time : orNull(first);
    });
    return { time, firstTimes };
  }
}
