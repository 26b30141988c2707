// A formula in more than three coordinates is too wide to be searched all over. Its features lie where the argument
// of some function is nearest to zero, or an exponent is largest. So it is examined on lines through those points.
import { printable, type Place } from '../../errors.js';
import { enclose } from '../../features/find-features.js';
import { call, constant, nodesOf, TIME, valueOf, type Expression } from '../../formula/expression.js';
import { ORDERINGS } from '../../formula/operations.js';
import { exactText } from '../../formula/print.js';
import type { Direction } from '../../survey/cuts.js';
import { findMissed } from '../../survey/findings.js';
import { onlyBendsWidely } from '../../survey/patches.js';
import { namesIn, replaced, variable } from '../algebra/arithmetic.js';
import { bestOf, climb, compileOn, largest, namesOf, rangeOf, scatteredPoints } from './points.js';
import type { TrainGrid } from './train-grid.js';

/** These make no feature that their arguments lack. */
const FEATURELESS = ['+', '-', '*', 'sin', 'cos', '&&', '||'];
/** These switch where their two arguments are equal. */
const COMPARING = [...ORDERINGS, '==', '!=', 'min', 'max'];
/** The most lines through the places of features, at one time. */
const MOST_CUTS = 512;
/** Further lines go through this many scattered points. */
const SCATTERED_CUTS = 2;
/** The times, as fractions of the run, at which a formula that changes is examined. */
const TIME_FRACTIONS = [0, 0.29, 0.57, 1];
/** Where a formula is below this part of its peak, its features do not count. */
const FAINT = 1e-6;
/** Lines pass the zero of a divisor at this part of a cell. */
const BESIDE = 1e-2;

/** The argument of a function that may have a feature. */
interface Trigger {
  readonly argument: Expression;
  readonly kind: 'exponent' | 'divisor' | 'other';
}

/** A point to lay lines through, along some of the directions. */
interface Anchor {
  readonly point: Float64Array;
  readonly along: readonly number[];
}

/** What a search of a wide formula finds. */
export interface WideFeatures {
  /** Points where it is large. */
  readonly peaks: readonly Float64Array[];
  /** The axes along which the grid's points miss a jump or a narrow peak. */
  readonly missed: readonly string[];
  readonly isComplete: boolean;
}

function triggersOf(node: Expression): Trigger[] {
  if (node.kind !== 'call' || FEATURELESS.includes(node.name) || node.name === 'if') return [];
  const [a, b] = node.args;
  if (node.name === '^' && Number.isInteger(valueOf(b)) && valueOf(b) >= 0) return [];
  if (node.name === '^' && valueOf(a) > 0)
    return [{ argument: call('*', call('log', a), b), kind: 'exponent' }];
  if (node.name === '/') return [{ argument: b, kind: 'divisor' }];
  if (node.name === '^' && valueOf(b) < 0) return [{ argument: a, kind: 'divisor' }];
  const args = COMPARING.includes(node.name) ? [call('-', a, b)] : node.args;
  return args.map((argument) => ({ argument, kind: node.name === 'exp' ? 'exponent' : 'other' }));
}

/** At the zero of its divisor, a quotient that is smooth would be lost in rounding. */
function offZeros(
  point: Float64Array,
  directions: readonly Direction[],
  divisors: readonly ((point: Float64Array) => number)[],
): Float64Array {
  const beside = point.map((s, k) => {
    const [from, to] = rangeOf(directions[k]);
    const step = (BESIDE * (to - from)) / directions[k].axis.n;
    return s + step <= to ? s + step : s - step;
  });
  return divisors.some((at) => Math.abs(at(point)) < BESIDE * Math.abs(at(beside))) ? beside : point;
}

/** The places of a formula's features at one time, and its highest peak before them. */
export function anchorsOf(
  formula: Expression,
  directions: readonly Direction[],
  t: number,
): { anchors: Anchor[]; isComplete: boolean } {
  const names = namesOf(directions);
  const triggers = new Map(
    nodesOf(formula)
      .flatMap(triggersOf)
      .map((trigger) => [`${trigger.kind} ${exactText(trigger.argument)}`, trigger]),
  );
  const scattered = scatteredPoints(directions);
  const found: Anchor[] = [];
  const divisors: ((point: Float64Array) => number)[] = [];
  let cuts = 0;
  for (const { argument, kind } of triggers.values()) {
    const moving = [...names.keys()].filter((k) => namesIn(argument).has(names[k]));
    if (moving.length === 0) continue;
    if ((cuts += moving.length) > MOST_CUTS) break;
    const at = compileOn(argument, names);
    const score = (point: Float64Array): number =>
      kind === 'exponent' ? at(point, t) : -Math.abs(at(point, t));
    const point = climb(score, directions, bestOf(scattered, score), { moving, isFree: true });
    found.push({ point, along: moving });
    if (kind === 'divisor') divisors.push(score);
  }
  const anchors = found.map(({ point, along }) => ({ point: offZeros(point, directions, divisors), along }));
  const whole = compileOn(formula, names);
  const height = (point: Float64Array): number => Math.abs(whole(point, t)) || 0;
  const start = largest([...anchors.map(({ point }) => point), ...scattered], height);
  const points = [climb(height, directions, start), ...scattered.slice(4, 4 + SCATTERED_CUTS)];
  return {
    anchors: [...points.map((point) => ({ point, along: [...names.keys()] })), ...anchors],
    isComplete: cuts <= MOST_CUTS,
  };
}

export function timesFor(formula: Expression, { setup: { start, end } }: TrainGrid): number[] {
  const fractions = formula.uses & TIME && end > start ? TIME_FRACTIONS : [0];
  return fractions.map((part) => start + part * (end - start));
}

export function findWideFeatures(formula: Expression, grid: TrainGrid): WideFeatures {
  const names = namesOf(grid.directionsOf(formula));
  const directions = names.map((name) => ({ name, axis: grid.survey.axes.get(name) }) as Direction);
  const at = compileOn(formula, names);

  function isMissedOn(point: Float64Array, t: number, k: number, least: number): boolean {
    const held = new Map([...names.map((name, j) => [name, point[j]] as const), ['t', t]]);
    const cut = replaced(formula, (name) =>
      name === names[k] ? variable('x') : constant(held.get(name) ?? NaN),
    );
    const ranges = { x: rangeOf(directions[k]), t: [t, t] as const };
    if (directions[k].axis.n === 1 || enclose(cut, ranges).every((bound) => Math.abs(bound) < least))
      return false;
    return !findMissed(cut, [{ name: 'x', axis: directions[k].axis }], ranges).every(onlyBendsWidely);
  }

  const peaks: Float64Array[] = [];
  const missed = new Set(grid.missedInData(formula).map((name) => names.indexOf(name)));
  let isComplete = true;
  for (const t of timesFor(formula, grid)) {
    const found = anchorsOf(formula, directions, t);
    const heights = found.anchors.map(({ point }) => Math.abs(at(point, t)));
    const least = FAINT * Math.max(0, ...heights.filter(Number.isFinite));
    isComplete &&= found.isComplete;
    found.anchors.forEach(({ point, along }, index) => {
      const isScattered = index > 0 && index <= SCATTERED_CUTS;
      if (!isScattered && heights[index] > least) peaks.push(point);
      for (const k of along) if (!missed.has(k) && isMissedOn(point, t, k, least)) missed.add(k);
    });
  }
  return { peaks, missed: names.filter((_, k) => missed.has(k)), isComplete };
}

export function warnOfWideFeatures(
  { missed, isComplete }: WideFeatures,
  grid: TrainGrid,
  place: Place,
): void {
  const remedy = 'write it as a product of factors in up to three coordinates each.';
  if (missed.length > 0)
    grid.survey.warn(
      place,
      `A jump or a narrow peak along ${printable(missed.join(', '))} in a factor of more than three coordinates is only sampled at the grid's points, so its integral may be wrong. Smooth it over a few cells, give a larger n, or ${remedy}`,
    );
  else if (!isComplete)
    grid.survey.warn(
      place,
      `The search for jumps and narrow peaks in this formula did not finish, so the grid may miss one. Compare with a larger n, or ${remedy}`,
    );
}
