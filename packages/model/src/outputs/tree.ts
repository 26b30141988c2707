import { operationNamed, ORDERINGS } from '../formula/operations.js';
import { holdingTable } from '../formula/tables.js';

export const REDUCTIONS = ['integral', 'mean', 'maximum', 'minimum'] as const;
export type Reduction = (typeof REDUCTIONS)[number];

export const COMPARISONS: readonly string[] = [...ORDERINGS, '==', '!='];

/** What a node does. An axis is named by its index in the problem. */
export type Operation =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'coordinate'; readonly axis: number }
  | { readonly kind: 'time' }
  /** A field, differentiated along each of `derivatives`. The arguments are its coordinates on the `fixed` axes. */
  | {
      readonly kind: 'field';
      readonly name: string;
      readonly domain: readonly number[];
      readonly derivatives: readonly number[];
      readonly fixed: readonly number[];
    }
  /** An operator or a function of formulas. */
  | { readonly kind: 'call'; readonly name: string }
  /** The argument, reduced over some axes. */
  | { readonly kind: 'reduction'; readonly reduction: Reduction; readonly over: readonly number[] }
  /** The argument over the run so far: reduced, or the time when it first held, or its value at `time`. */
  | { readonly kind: 'history'; readonly reduction: Reduction | 'when' | 'at'; readonly time?: number };

/** A node of an output. Equal nodes of one run are the same object, so they can key a cache. */
export type OutputNode = Operation & {
  readonly args: readonly OutputNode[];
  /** The axes that its value varies along, ascending. */
  readonly axes: readonly number[];
  /** Whether it depends on the solution, now or earlier. */
  readonly hasState: boolean;
  /** Whether t is written in it. */
  readonly hasTime: boolean;
  readonly hasHistory: boolean;
  /** The depth and the number of nodes of its formula, with other outputs written out. */
  readonly depth: number;
  readonly size: number;
};

export type NodeOf<Kind extends Operation['kind']> = Extract<OutputNode, { kind: Kind }>;

export const ascending = (axes: Iterable<number>): number[] => [...new Set(axes)].sort((a, b) => a - b);

function axesOf(operation: Operation, args: readonly OutputNode[]): number[] {
  if (operation.kind === 'coordinate') return [operation.axis];
  if (operation.kind === 'field') return operation.domain.filter((axis) => !operation.fixed.includes(axis));
  const axes = ascending(args.flatMap((each) => each.axes));
  return operation.kind === 'reduction' ? axes.filter((axis) => !operation.over.includes(axis)) : axes;
}

/** Whether it is a comparison, or some joined by && and ||. */
export function isCondition(node: Operation): boolean {
  return node.kind === 'call' && [...COMPARISONS, '&&', '||'].includes(node.name);
}

/** Each distinct node under these, with arguments before what uses them. */
export function descendants(roots: readonly OutputNode[]): OutputNode[] {
  const found = new Set<OutputNode>();
  const visit = (node: OutputNode): void => {
    if (found.has(node)) return;
    node.args.forEach(visit);
    found.add(node);
  };
  roots.forEach(visit);
  return [...found];
}

/** Whether it is a plain formula in the coordinates and t. */
export function isPlain(node: OutputNode): boolean {
  return !node.hasState && descendants([node]).every(({ kind }) => kind !== 'reduction');
}

/** Makes nodes, and gives the same object for equal ones. */
export class NodeTable {
  private readonly nodes = new Map<string, OutputNode>();
  private readonly indices = new Map<OutputNode, number>();

  node(operation: Operation, args: readonly OutputNode[] = []): OutputNode {
    const own = operation.kind === 'number' ? String(operation.value) : JSON.stringify(operation);
    const key = `${own} ${args.map((each) => this.indexOf(each)).join()}`;
    const known = this.nodes.get(key);
    if (known) return known;
    const { kind } = operation;
    const node: OutputNode = {
      ...operation,
      args,
      axes: axesOf(operation, args),
      hasState: kind === 'field' || kind === 'history' || args.some((each) => each.hasState),
      hasTime: kind === 'time' || args.some((each) => each.hasTime),
      hasHistory: kind === 'history' || args.some((each) => each.hasHistory),
      depth: 1 + Math.max(0, ...args.map((each) => each.depth)),
      size: args.reduce((size, each) => size + each.size, 1),
    };
    if (node.kind === 'call') holdingTable(node);
    this.nodes.set(key, node);
    return node;
  }

  number(value: number): OutputNode {
    return this.node({ kind: 'number', value });
  }

  /** A call on numbers is worked out at once. A condition stays one, so that `when` can take it. */
  call(name: string, ...args: OutputNode[]): OutputNode {
    const values = args.flatMap((each) => (each.kind === 'number' ? [each.value] : []));
    if (values.length < args.length || isCondition({ kind: 'call', name }))
      return this.node({ kind: 'call', name }, args);
    return this.number(operationNamed(name)(...(values as [number, number, number])));
  }

  history(reduction: NodeOf<'history'>['reduction'], operand: OutputNode, time?: number): OutputNode {
    return this.node({ kind: 'history', reduction, time }, [operand]);
  }

  /** Space is reduced before time where the order is free, so that a run has less to carry along. */
  reduction(reduction: Reduction, over: readonly number[], operand: OutputNode): OutputNode {
    if (operand.kind === 'history') {
      const isLinear = (name: string): boolean => name === 'integral' || name === 'mean';
      const inTime = operand.reduction;
      if (inTime === 'at' || inTime === reduction || (isLinear(inTime) && isLinear(reduction)))
        return this.history(inTime, this.reduction(reduction, over, operand.args[0]), operand.time);
    }
    return this.node({ kind: 'reduction', reduction, over }, [operand]);
  }

  private indexOf(node: OutputNode): number {
    const index = this.indices.get(node) ?? this.indices.size;
    this.indices.set(node, index);
    return index;
  }
}
