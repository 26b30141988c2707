import type { Place } from '../errors.js';
import type { Argument } from '../formula/parse-formula.js';
import { differentiated, fixedAt } from './rewrite.js';
import {
  ascending,
  isCondition,
  REDUCTIONS,
  type NodeTable,
  type OutputNode,
  type Reduction,
} from './tree.js';

/** A part of an output, with the axes that were fixed or reduced in it. A later integral leaves those out. */
export interface Part {
  readonly node: OutputNode;
  readonly closed: readonly number[];
}

/** An argument that has been turned into a part. */
export type Operand = Omit<Argument, 'value'> & Part;

/** What the operators of outputs work with. */
export interface OperatorContext {
  readonly table: NodeTable;
  /** The index of each of the problem's axes, by name. */
  readonly axes: ReadonlyMap<string, number>;
  /** A field's name, for the examples in messages. */
  readonly field: string;
  locate(offset: number): Place;
  fail(reason: string, offset: number): never;
  /** Refuses a coordinate outside the box, or a time outside the run. */
  requireInside(name: string, position: Operand): void;
}

export const OPERATOR_NAMES: readonly string[] = ['at', 'when', ...REDUCTIONS];

export function axisNames({ axes }: Pick<OperatorContext, 'axes'>, indices: readonly number[]): string[] {
  return [...axes].filter(([, index]) => indices.includes(index)).map(([name]) => name);
}

function requireOpen(
  { fail }: OperatorContext,
  part: Part,
  name: string,
  axis: number,
  offset: number,
): void {
  if (part.closed.includes(axis))
    fail(`${name} is already fixed or reduced inside these brackets; do that last, and only once.`, offset);
}

/** The part at the coordinates that are given, as in u(x = 0, y = 1). */
export function atPoint(context: OperatorContext, part: Part, coordinates: readonly Operand[]): Part {
  const { table, axes, fail } = context;
  const names = [...axes.keys()];
  let result = part;
  const given = new Set<string>();
  for (const position of coordinates) {
    const { keyword, offset, node } = position;
    const refuse = (reason: string): never => fail(reason, offset);
    if (keyword === undefined)
      return refuse(`This coordinate has no name; write ${names.map((name) => `${name} = …`).join(', ')}.`);
    if (given.has(keyword)) refuse(`${keyword} is given twice; remove one of them.`);
    given.add(keyword);
    const axis = axes.get(keyword);
    if (axis === undefined && keyword !== 't')
      refuse(`The problem has no axis ${keyword}; use ${names.join(', ')} or t.`);
    if (node.axes.length > 0)
      refuse(`This coordinate depends on ${axisNames(context, node.axes).join(' and ')}; give a number.`);
    context.requireInside(keyword, position);
    if (axis === undefined) continue;
    requireOpen(context, result, keyword, axis, offset);
    result = { node: fixedAt(table, result.node, axis, node, refuse), closed: [...result.closed, axis] };
  }
  const time = coordinates.find(({ keyword }) => keyword === 't');
  if (!time) return result;
  if (time.node.kind !== 'number')
    return fail('This time is not a constant; give a formula in numbers and parameters.', time.offset);
  return { ...result, node: table.history('at', result.node, time.node.value) };
}

export function derivative(context: OperatorContext, name: string, [part, extra]: readonly Operand[]): Part {
  const axis = context.axes.get(name) as number;
  if (extra)
    context.fail(`d${name} takes one formula; for a point write at(d${name}(…), ${name} = …).`, extra.offset);
  requireOpen(context, part, name, axis, part.offset);
  const node = differentiated(context.table, part.node, axis, (reason) => context.fail(reason, part.offset));
  return { node, closed: part.closed };
}

/** Without names, it is over all axes that the operand has not yet fixed or reduced. */
export function reduced(
  context: OperatorContext,
  reduction: Reduction,
  [part, ...named]: readonly Operand[],
): Part {
  const { table, axes, fail } = context;
  for (const [k, { node, keyword, offset }] of named.entries()) {
    if (keyword !== undefined || (node.kind !== 'coordinate' && node.kind !== 'time')) {
      const hint =
        reduction === 'integral' || reduction === 'mean'
          ? 'For a part of the box, multiply by a condition.'
          : `To compare two values, use ${reduction.slice(0, 3)}(a, b).`;
      fail(
        `After its formula, ${reduction} takes names from ${[...axes.keys(), 't'].join(', ')}. ${hint}`,
        offset,
      );
    }
    if (named.findIndex((each) => each.node === node) < k) fail('This is named twice; remove one.', offset);
    if (node.kind === 'coordinate')
      requireOpen(context, part, axisNames(context, node.axes)[0], node.axis, offset);
  }
  const open = [...axes.values()].filter((axis) => !part.closed.includes(axis));
  if (named.length === 0 && open.length === 0)
    fail(`This is already a number; for its ${reduction} over time write ${reduction}(…, t).`, part.offset);
  const over = named.length === 0 ? open : ascending(named.flatMap(({ node }) => node.axes));
  const inSpace = over.length > 0 ? table.reduction(reduction, over, part.node) : part.node;
  const isOverTime = named.some(({ node }) => node.kind === 'time');
  return {
    node: isOverTime ? table.history(reduction, inSpace) : inSpace,
    closed: [...part.closed, ...over],
  };
}

export function requireCondition({ field, fail }: OperatorContext, node: OutputNode, offset: number): void {
  if (!isCondition(node))
    fail(`This is not a condition; compare two values, as in maximum(${field}) > 1.`, offset);
}

export function firstTime(context: OperatorContext, [part, extra]: readonly Operand[]): Part {
  if (extra) context.fail('when takes one condition; join several with && or ||.', extra.offset);
  requireCondition(context, part.node, part.offset);
  return { node: context.table.history('when', part.node), closed: part.closed };
}
