import { findFeatures, type Ranges } from '../../features/find-features.js';
import { nodesOf, type Expression } from '../../formula/expression.js';
import { ORDERINGS } from '../../formula/operations.js';
import { tableNamed } from '../../formula/tables.js';
import { namesIn, valueAt } from './arithmetic.js';
import type { Space } from './space.js';

const JUMPING = [
  ...ORDERINGS,
  '==',
  '!=',
  '&&',
  '||',
  'step',
  'sign',
  'floor',
  'ceil',
  'round',
  'mod',
  'atan2',
];
const BENDING = ['abs', 'min', 'max'];

export const hasDelta = (expression: Expression): boolean =>
  nodesOf(expression).some((node) => node.kind === 'call' && node.name === 'delta');

function hasCall(space: Space, expression: Expression, axis: string, names: readonly string[]): boolean {
  const varies = (node: Expression): boolean =>
    axis === 't' ? namesIn(node).has('t') || !space.isKnown(node) : space.variesAlong(node, axis);
  // Data that jumps counts as a step, and data that is joined by straight lines as abs.
  const dataCounts = (name: string, args: readonly Expression[]): boolean =>
    args.some((argument, k) => {
      const kind = tableNamed(name)?.roughness(k);
      return kind && names.includes(kind === 'jump' ? 'step' : 'abs') && varies(argument);
    });
  return nodesOf(expression).some(
    (node) =>
      node.kind === 'call' && (names.includes(node.name) ? varies(node) : dataCounts(node.name, node.args)),
  );
}

/** Whether a formula may jump along an axis or in t, so that the chain rule would miss a delta. */
export function mayJump(space: Space, expression: Expression, axis: string): boolean {
  if (hasCall(space, expression, axis, ['delta'])) return true;
  if (!hasCall(space, expression, axis, JUMPING)) return false;
  // The search does not look for the jumps of data along several axes.
  const hasArray = nodesOf(expression).some(
    (node) =>
      node.kind === 'call' &&
      node.args.length > 1 &&
      tableNamed(node.name) &&
      hasCall(space, node, axis, JUMPING),
  );
  if (!space.isKnown(expression) || hasDelta(expression) || hasArray) return true;
  const extents = [...space.axes, { name: 't', ...space.span }];
  const ranges: Ranges = Object.fromEntries(extents.map(({ name, from, to }) => [name, [from, to]]));
  const [from, to] = ranges[axis];
  if (from === to) return false;
  space.spend(20 * expression.size);
  const { jumps, unpinned, incomplete } = findFeatures(expression, axis, ranges);
  return (
    !!incomplete || jumps.some((at) => at > from && at < to) || unpinned.some(({ kind }) => kind === 'jump')
  );
}

/** Whether a plain formula has other values at the two ends of a periodic axis. */
export function jumpsAtSeam(space: Space, expression: Expression, axis: string): boolean {
  const { isPeriodic, from, to } = space.axis(axis);
  if (!isPeriodic || !space.isKnown(expression)) return false;
  const size = Math.max(...space.samples.map((point) => Math.abs(valueAt(expression, point))));
  return space.samples.some((point) => {
    const [lower, upper] = [from, to].map((end) => valueAt(expression, { ...point, [axis]: end }));
    return !(Math.abs(upper - lower) <= 1e-10 * size);
  });
}

/** Whether a plain formula has no jump or kink along an axis, nor where a periodic one closes. */
export function isSmooth(space: Space, expression: Expression, axis: string): boolean {
  return (
    !hasCall(space, expression, axis, [...JUMPING, ...BENDING, 'delta']) &&
    !jumpsAtSeam(space, expression, axis)
  );
}

/** Whether a formula has a jump, a kink or a delta along any axis. */
export function hasSwitch(space: Space, expression: Expression): boolean {
  return space.axes.some(({ name }) => hasCall(space, expression, name, [...JUMPING, ...BENDING, 'delta']));
}

/** Whether a variable enters a formula through arithmetic alone. */
export function isRational(expression: Expression, name: string): boolean {
  const isArithmetic = (node: Expression): boolean => node.kind !== 'call' || '+-*/'.includes(node.name);
  return nodesOf(expression).every((node) => isArithmetic(node) || !namesIn(node).has(name));
}
