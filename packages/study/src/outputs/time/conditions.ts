import { isCondition, operationNamed, type OutputNode } from '@rail/model/internal';
import { countUpTo } from '../space/interpolation.js';
import { placeOf, polynomialOf, timeAt, type Curve } from './curve.js';
import { rootsOf, valueAt } from './polynomial.js';

/** For a comparison, the curve of its left side minus its right. For any other node, its own curve. */
export type Margins = ReadonlyMap<OutputNode, Curve>;

/** Whether it joins or negates conditions. The negation of c is held as c == 0. */
function isLogic(node: OutputNode): boolean {
  if (node.kind !== 'call') return false;
  if (node.name === '&&' || node.name === '||') return true;
  return (
    isCondition(node) &&
    node.args.some(isCondition) &&
    node.args.every((each) => isCondition(each) || each.kind === 'number')
  );
}

/** The parts of a condition that each have a margin. */
export function testsIn(condition: OutputNode): OutputNode[] {
  if (condition.kind === 'number') return [];
  return isLogic(condition) ? [...new Set(condition.args.flatMap(testsIn))] : [condition];
}

/** 1 or 0. A test of a value that is not defined yet does not hold. */
function truthOf(node: OutputNode, marginOf: (test: OutputNode) => number): number {
  if (node.kind === 'number') return node.value;
  if (node.kind === 'call' && isLogic(node)) {
    const [a, b] = node.args.map((each) => truthOf(each, marginOf));
    return operationNamed(node.name)(a, b, 0);
  }
  const margin = marginOf(node);
  return (node.kind === 'call' && isCondition(node) ? operationNamed(node.name)(margin, 0, 0) : margin) || 0;
}

/** The times at which one entry of a curve changes its sign inside a panel. */
export function crossingsOf(curve: Curve, entry: number): number[] {
  return curve.flatMap((panel) => rootsOf(polynomialOf(panel, entry)).map((s) => timeAt(panel, s)));
}

/** The first time on the margins' curves at which a condition holds for one entry, however briefly. Else NaN. */
export function firstTimeOf(condition: OutputNode, margins: Margins, entry: number): number {
  const tests = new Map(
    [...margins].map(([test, curve]) => [
      test,
      { curve, starts: curve.map(({ from }) => from), crossings: crossingsOf(curve, entry) },
    ]),
  );
  const holdsAt = (time: number): boolean =>
    truthOf(condition, (test) => {
      const known = tests.get(test);
      if (!known || known.crossings.includes(time)) return 0;
      const panel = known.curve[countUpTo(known.starts, time) - 1];
      return valueAt(polynomialOf(panel, entry), placeOf(panel, time));
    }) !== 0;
  // The answer can change only where a margin crosses zero or jumps.
  const events = [...tests.values()].flatMap(({ curve, starts, crossings }) => [
    ...starts,
    ...crossings,
    curve[curve.length - 1].to,
  ]);
  const times = [...new Set(events)].sort((a, b) => a - b);
  const isFirst = (time: number, k: number): boolean =>
    holdsAt(time) || (k + 1 < times.length && holdsAt((time + times[k + 1]) / 2));
  return times.find(isFirst) ?? NaN;
}

/** Whether a condition holds, from the margins at one time. */
export function holds(condition: OutputNode, marginOf: (test: OutputNode) => number): boolean {
  return truthOf(condition, marginOf) !== 0;
}
