import type { Expression } from '../formula/expression.js';
import { operationNamed, type Operation } from '../formula/operations.js';
import { enclosureNamed, type Enclosure } from './enclosures.js';
import { contains, isZero, ONE, point, WHOLE_LINE, ZERO, type Interval } from './interval.js';
import { slopeRuleNamed, type Bounds, type SlopeRule } from './slopes.js';

/** An interval for each variable, by name. A variable that is not named is unbounded. */
export type Ranges = Readonly<Record<string, Interval>>;

/** A part of a formula, with the results of its latest evaluation. */
export interface Node extends Bounds {
  /** An operation, or 'number' or 'symbol'. */
  readonly name: string;
  readonly index: number;
  readonly args: readonly Node[];
  readonly variables: readonly string[];
  /** Its value at a single point. */
  sample: number;
}

interface Step {
  readonly node: Node;
  readonly operate: Operation;
  readonly enclose: Enclosure;
  readonly differentiate: SlopeRule;
  /** Three arguments, of which the last may repeat. */
  readonly inputs: readonly [Node, Node, Node];
}

/** Squares and cubes are products, as in a compiled formula, so that both agree to the last bit. */
function operationOf({ name, args }: Node): Operation {
  if (name === '^' && numberOf(args[1]) === 2) return (a) => a * a;
  if (name === '^' && numberOf(args[1]) === 3) return (a) => a * a * a;
  return operationNamed(name);
}

/** The value of a number, and NaN for anything else. */
export function numberOf(node: Node): number {
  return node.name === 'number' ? node.sample : NaN;
}

/** The parts of a formula, each once, with arguments before their calls. */
export class Graph {
  readonly root: Node;
  private readonly known = new Map<string, Node>();
  private readonly parts = new Map<Node, Node[]>();
  private readonly steps = new Map<Node, Step>();

  constructor(expression: Expression) {
    this.root = this.nodeOf(expression);
  }

  number(value: number): Node {
    return this.intern(String(value), 'number', [], [], value);
  }

  call(name: string, ...args: Node[]): Node {
    // Intervals cannot know that the two factors of a·a are equal.
    if (name === '*' && args[0] === args[1]) return this.call('^', args[0], this.number(2));
    const variables = [...new Set(args.flatMap((each) => each.variables))];
    return this.intern(`${name}(${args.map((each) => each.index).join()})`, name, args, variables);
  }

  /** The node and all that it is made of, in the order of evaluation. */
  partsOf(...nodes: Node[]): Node[] {
    const cached = nodes.length === 1 && this.parts.get(nodes[0]);
    if (cached) return cached;
    const found = new Set(nodes);
    for (const node of found) for (const each of node.args) found.add(each);
    const parts = [...found].sort((a, b) => a.index - b.index);
    if (nodes.length === 1) this.parts.set(nodes[0], parts);
    return parts;
  }

  /** Bounds the node over a box, and its parts with it. Slopes are taken as zero. */
  enclose(node: Node, ranges: Ranges): Interval {
    for (const part of this.partsOf(node)) {
      part.slope = ZERO;
      if (part.name === 'symbol') part.value = ranges[part.variables[0]] ?? WHOLE_LINE;
      else if (part.name !== 'number') {
        const { enclose, inputs } = this.stepOf(part);
        part.value = enclose(inputs[0].value, inputs[1].value, inputs[2].value);
      }
      part.sample = part.value[0];
    }
    return node.value;
  }

  /**
   * The node as a function of one variable, with the others anywhere in their ranges. Results are left in
   * the nodes, so a line is good only until the graph is evaluated over other ranges.
   */
  lineOf(node: Node, variable: string, ranges: Ranges): Line {
    this.enclose(node, ranges);
    const moving = this.partsOf(node).filter((part) => part.variables.includes(variable));
    const symbol = moving.find((part) => part.name === 'symbol');
    const steps = moving.filter((part) => part !== symbol).map((part) => this.stepOf(part));
    return new Line(node, symbol, steps);
  }

  private stepOf(node: Node): Step {
    let step = this.steps.get(node);
    if (step) return step;
    const [a, b = a, c = b] = node.args;
    step = {
      node,
      operate: operationOf(node),
      enclose: enclosureNamed(node.name),
      differentiate: slopeRuleNamed(node.name),
      inputs: [a, b, c],
    };
    this.steps.set(node, step);
    return step;
  }

  private nodeOf(expression: Expression): Node {
    if (expression.kind === 'number') return this.number(expression.value);
    if (expression.kind === 'symbol')
      return this.intern(`$${expression.name}`, 'symbol', [], [expression.name]);
    return this.call(expression.name, ...expression.args.map((each) => this.nodeOf(each)));
  }

  private intern(key: string, name: string, args: Node[], variables: string[], sample = NaN): Node {
    let node = this.known.get(key);
    if (node) return node;
    node = { name, index: this.known.size, args, variables, sample, value: point(sample), slope: ZERO };
    this.known.set(key, node);
    return node;
  }
}

/** A node as a function of one variable. */
export class Line {
  constructor(
    private readonly node: Node,
    private readonly symbol: Node | undefined,
    private readonly steps: readonly Step[],
  ) {}

  /** The value at a place. Each other variable is at the lower end of its range. */
  at(place: number): number {
    if (this.symbol) this.symbol.sample = place;
    for (const { node, operate, inputs } of this.steps)
      node.sample = operate(inputs[0].sample, inputs[1].sample, inputs[2].sample);
    return this.node.sample;
  }

  /** Bounds the values and slopes of the node and its parts, and returns the node's values. */
  over(from: number, to: number): Interval {
    if (this.symbol) {
      this.symbol.value = [from, to];
      this.symbol.slope = ONE;
    }
    for (const { node, enclose, differentiate, inputs } of this.steps) {
      const a = inputs[0];
      const b = inputs[1];
      const c = inputs[2];
      node.value = enclose(a.value, b.value, c.value);
      const isStill = isZero(a.slope) && isZero(b.slope) && isZero(c.slope);
      node.slope = isStill ? ZERO : differentiate(node.value, a, b, c);
    }
    return this.node.value;
  }
}

/** The arguments that can reach the node's value, over the box of its latest evaluation. */
export function argumentsInUse({ name, args }: Node): readonly Node[] {
  const [a, b, c] = args;
  if (name === 'if' && isZero(a.value)) return [a, c];
  if (name === 'if' && !contains(a.value, 0)) return [a, b];
  if (name !== 'min' && name !== 'max') return args;
  if (a.value[1] < b.value[0]) return [name === 'min' ? a : b];
  if (b.value[1] < a.value[0]) return [name === 'min' ? b : a];
  return args;
}
