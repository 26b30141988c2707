import { numberOf, type Graph, type Node } from './graph.js';
import { absolute, widthOf } from './interval.js';

/**
 * A part of a formula that can turn a plain argument into a narrow pulse or step. Sums, products and waves
 * cannot, so each shape is searched by itself, and no background can hide it.
 */
export interface Shape {
  readonly owner: Node;
  /** What is searched: the owner, or a simpler function that is narrow where the owner is. */
  readonly profile: Node;
  readonly argument: Node;
  /** Whether the argument, as last bounded, varies too little for the shape to sharpen it. */
  readonly isGentle: () => boolean;
  /** Whether it can grow fast and is only divided by. The formula is then flat where the shape is largest. */
  readonly isDivisor: boolean;
}

const GROWING = ['exp', 'expm1', 'sinh', 'cosh', '^'];
const SATURATING = ['tanh', 'sech', 'erf', 'erfc', 'atan', 'asinh'];
const LOGARITHMS = ['log', 'log2', 'log10', 'log1p'];
/** Powers up to this one are as plain as their base. */
const PLAIN_POWER = 4;

/** The parts that reach the formula's value other than through a denominator. */
function numeratorsOf(graph: Graph): Set<Node> {
  const found = new Set([graph.root]);
  for (const { name, args } of found) {
    if (name === '^' && numberOf(args[1]) < 0) continue;
    for (const each of name === '/' ? [args[0]] : args) found.add(each);
  }
  return found;
}

/** The shapes among the given parts that depend on the variable. */
export function shapesOf(graph: Graph, parts: readonly Node[], variable: string): Shape[] {
  const numerators = numeratorsOf(graph);
  const one = graph.number(1);
  return parts.flatMap((owner): Shape[] => {
    const { name, args } = owner;
    const [a, b] = args;
    const isDivisor = GROWING.includes(name) && !numerators.has(owner);
    const shape = (profile: Node, argument: Node, isGentle: () => boolean): Shape[] =>
      argument.variables.includes(variable) ? [{ owner, profile, argument, isGentle, isDivisor }] : [];
    const spansLittle = (node: Node) => () => widthOf(node.value) <= 4;
    const scalesLittle = (node: Node) => () => absolute(node.value)[1] <= 8 * absolute(node.value)[0];
    if (name === '/') return shape(graph.call('/', one, b), b, scalesLittle(b));
    if (name === '^') {
      if (numberOf(b) >= 0 && numberOf(b) <= PLAIN_POWER) return [];
      return shape(owner, b.variables.includes(variable) ? b : a, scalesLittle(owner));
    }
    if (name === 'sinc') {
      const envelope = graph.call('/', one, graph.call('hypot', one, a));
      return shape(envelope, a, spansLittle(a));
    }
    if (name === 'atan2') return shape(owner, a.variables.includes(variable) ? a : b, () => false);
    if (LOGARITHMS.includes(name)) return shape(owner, a, spansLittle(owner));
    return GROWING.includes(name) || SATURATING.includes(name) ? shape(owner, a, spansLittle(a)) : [];
  });
}
