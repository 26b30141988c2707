import {
  descendants,
  isCondition,
  isPlain,
  lineOf,
  type NodeOf,
  type OutputNode,
} from '@rail/model/internal';
import { Evaluator } from '../space/evaluator.js';
import type { Space } from '../space/instant.js';
import { broadcast, productOf, shapeOn } from '../space/samples.js';
import { isRough, isSwitch } from '../space/terms.js';
import { crossingsOf, firstTimeOf, holds, testsIn } from './conditions.js';
import { fitCurve, placeOf, polynomialOf, roundingOf, type Curve, type Fit } from './curve.js';
import { integralUpTo, turningPoints, valueAt } from './polynomial.js';

export type HistoryNode = NodeOf<'history'>;

/** What each result over time carries from step to step. For a mean, that is the integral. */
export type Totals = ReadonlyMap<HistoryNode, Float64Array>;

/** One step of a run, or its start alone, where `from` is `to`. */
export interface StretchOfRun<Tensor> {
  /** When the run began. */
  readonly start: number;
  readonly from: number;
  readonly to: number;
  fieldsAt(time: number): (name: string) => Tensor;
  /** The totals at `from`. There are none before the start. */
  readonly before: Totals;
}

/** An integral of a formula that jumps or bends in space is no more accurate than this, so neither is its curve. */
const ROUGH_TOLERANCE = 1e-3;
/** Between its samples, a smooth curve passes them by at most this part of their spread. */
const OVERSHOOT = 0.15;
const MOST_KEPT_EVALUATORS = 32;
/** A pulse in t that is shorter than this part of the step could fall between a panel's samples. */
const NARROW_PART = 1 / 4;

const isRoughIntegral = (node: OutputNode): boolean =>
  node.kind === 'reduction' &&
  (node.reduction === 'integral' || node.reduction === 'mean') &&
  isRough(node.args[0]);

const spreadOf = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);

/** Whether values stay on one side of zero, also between the samples. */
function keepsItsSign(samples: readonly number[], error: number): boolean {
  const side = Math.sign(samples[0]);
  return samples.every((value) => side * value > error + OVERSHOOT * spreadOf(samples));
}

/** Follows the results over time through one step. Each is worked out when it is first asked for. */
export class Stretch<Tensor> {
  private readonly evaluators = new Map<number, Evaluator<Tensor>>();
  private readonly curves = new Map<OutputNode, Curve>();
  private readonly firstTimes = new Map<HistoryNode, Float64Array>();

  constructor(
    private readonly space: Space<Tensor>,
    private readonly run: StretchOfRun<Tensor>,
  ) {}

  evaluatorAt(time: number): Evaluator<Tensor> {
    const known = this.evaluators.get(time);
    if (known) return known;
    if (this.evaluators.size >= MOST_KEPT_EVALUATORS) this.evaluators.clear();
    const evaluator = new Evaluator(this.space, {
      time,
      field: this.run.fieldsAt(time),
      history: (node) => this.valueAt(node, time),
    });
    this.evaluators.set(time, evaluator);
    return evaluator;
  }

  /** What a result over time has gathered up to a time in this step. */
  totalAt(node: HistoryNode, time: number): Float64Array {
    const { from, before } = this.run;
    const earlier = before.get(node);
    if (earlier && time === from) return earlier;
    switch (node.reduction) {
      case 'integral':
      case 'mean':
        return earlier ? this.integralUpTo(node, time, earlier) : this.filled(node, 0);
      case 'maximum':
      case 'minimum':
        return earlier ? this.extremeUpTo(node, time, earlier) : this.sample(node.args[0], time);
      case 'when':
        return this.firstTimesOf(node).map((first) => (first <= time ? first : NaN));
      case 'at': {
        const wanted = node.time ?? NaN;
        if (earlier && wanted <= from) return earlier;
        const isReached = wanted <= time + roundingOf(from, time);
        return isReached
          ? this.sample(node.args[0], Math.max(from, Math.min(wanted, time)))
          : this.filled(node, NaN);
      }
    }
  }

  private valueAt(node: HistoryNode, time: number): Float64Array {
    if (node.reduction !== 'mean') return this.totalAt(node, time);
    const elapsed = time - this.run.start;
    return elapsed > 0
      ? this.totalAt(node, time).map((total) => total / elapsed)
      : this.sample(node.args[0], time);
  }

  private filled({ axes }: OutputNode, value: number): Float64Array {
    return new Float64Array(productOf(shapeOn(this.space.grid, axes))).fill(value);
  }

  private sample(node: OutputNode, time: number): Float64Array {
    return this.evaluatorAt(time).samples(node, this.space.grid).data;
  }

  private integralUpTo(node: HistoryNode, time: number, earlier: Float64Array): Float64Array {
    const panels = this.curveOf(node.args[0]).filter(({ from }) => from < time);
    return earlier.map((total, entry) => {
      let gain = 0;
      for (const panel of panels)
        gain +=
          (integralUpTo(polynomialOf(panel, entry), placeOf(panel, time)) * (panel.to - panel.from)) / 2;
      return total + gain;
    });
  }

  private extremeUpTo(node: HistoryNode, time: number, earlier: Float64Array): Float64Array {
    const pick = node.reduction === 'maximum' ? Math.max : Math.min;
    const sign = pick(-1, 1);
    // For a whole step, a panel needs no accuracy if it is monotone or stays short of the extreme so far.
    const isSettled: Fit['isSettled'] = (samples, error, entry) =>
      keepsItsSign(
        samples.slice(1).map((value, j) => value - samples[j]),
        error,
      ) || samples.every((value) => sign * (earlier[entry] - value) > error + OVERSHOOT * spreadOf(samples));
    const curve = time === this.run.to ? this.fit(node.args[0], isSettled) : this.curveOf(node.args[0]);
    const panels = curve.filter(({ from }) => from < time);
    return earlier.map((before, entry) => {
      let best = before;
      for (const panel of panels) {
        const [polynomial, end] = [polynomialOf(panel, entry), placeOf(panel, time)];
        const places = [-1, ...turningPoints(polynomial).filter((s) => s < end), end];
        best = pick(best, ...places.map((s) => valueAt(polynomial, s)));
      }
      return best;
    });
  }

  /** A comparison's left side minus its right. */
  private marginOf(test: OutputNode): OutputNode {
    const isPair =
      isCondition(test) || (test.kind === 'call' && (test.name === 'min' || test.name === 'max'));
    return isPair ? this.space.splitter.table.call('-', ...test.args) : test;
  }

  private firstTimesOf(node: HistoryNode): Float64Array {
    const known = this.firstTimes.get(node) ?? this.findFirstTimes(node);
    this.firstTimes.set(node, known);
    return known;
  }

  private findFirstTimes(node: HistoryNode): Float64Array {
    const { to, before } = this.run;
    const earlier = before.get(node);
    if (earlier && !earlier.some(Number.isNaN)) return earlier;
    const [condition] = node.args;
    const shape = shapeOn(this.space.grid, node.axes);
    const spread = (test: OutputNode, data: Float64Array): Float64Array =>
      broadcast({ shape: shapeOn(this.space.grid, test.axes), data }, shape);
    const tests = testsIn(condition);
    const atEnd = new Map(tests.map((test) => [test, spread(test, this.sample(this.marginOf(test), to))]));
    const curveOf = (test: OutputNode): Curve =>
      this.fit(this.marginOf(test), keepsItsSign).map((panel) => ({
        ...panel,
        samples: panel.samples.map((values) => spread(test, values)),
      }));
    const margins = earlier && new Map(tests.map((test) => [test, curveOf(test)]));
    return (earlier ?? this.filled(node, NaN)).map((known, entry) => {
      const first = Number.isNaN(known) && margins ? firstTimeOf(condition, margins, entry) : known;
      if (!Number.isNaN(first)) return first;
      return holds(condition, (test) => atEnd.get(test)?.[entry] ?? NaN) ? to : NaN;
    });
  }

  /** The times in this step at which a node is known to jump, bend or peak. */
  private breaksOf(root: OutputNode): number[] {
    const { from, to } = this.run;
    const isInTimeAlone = (node: OutputNode): boolean =>
      node.hasTime && node.axes.length === 0 && isPlain(node);
    const others = descendants([root]).filter((node) => !isInTimeAlone(node));
    const written = new Set([root, ...others.flatMap(({ args }) => args)].filter(isInTimeAlone));
    const fromFormulas = [...written].flatMap((node) =>
      lineOf(node).breaks(from, to, NARROW_PART * (to - from)),
    );
    const fromSolution = others.flatMap((node) => {
      if (node.axes.length > 0) return [];
      if (node.kind === 'history' && node.reduction === 'when') return [...this.firstTimesOf(node)];
      if (node.kind === 'history') return node.time ?? [];
      if (!isSwitch(node) || !node.hasState) return [];
      const margin = this.marginOf(node);
      return crossingsOf(this.curveOf(margin === node ? node.args[0] : margin), 0);
    });
    const rounding = 4 * roundingOf(from, to);
    return [...fromFormulas, ...fromSolution]
      .filter((time) => time > from + rounding && time < to - rounding)
      .sort((a, b) => a - b)
      .filter((time, k, sorted) => k === 0 || time > sorted[k - 1] + rounding);
  }

  private curveOf(node: OutputNode): Curve {
    const curve = this.curves.get(node) ?? this.fit(node);
    this.curves.set(node, curve);
    return curve;
  }

  private fit(node: OutputNode, isSettled?: Fit['isSettled']): Curve {
    return fitCurve({
      sample: (time) => this.sample(node, time),
      edges: [this.run.from, ...this.breaksOf(node), this.run.to],
      tolerance: descendants([node]).some(isRoughIntegral) ? ROUGH_TOLERANCE : this.space.tolerance,
      hasTime: node.hasTime,
      isSettled,
    });
  }
}
