import { findFeatures } from '../features/find-features.js';
import { compile } from '../formula/compile.js';
import { call, constant, symbol, type Expression } from '../formula/expression.js';
import type { OutputNode } from './tree.js';

/** A function of one variable. */
export interface Line {
  at(variable: number): number;
  /** Ascending places strictly inside a range: jumps, kinks, and points across each peak that is `narrow` or less. */
  breaks(from: number, to: number, narrow: number): number[];
}

/**
 * A formula in one coordinate, or in t alone, as a function. For the former, `numberOf` gives the value of
 * each part that does not vary in space.
 */
export function lineOf(root: OutputNode, numberOf?: (node: OutputNode) => number): Line {
  const expressionOf = (node: OutputNode): Expression => {
    if (node.kind === 'number') return constant(node.value);
    if (numberOf && node.axes.length === 0) return constant(numberOf(node));
    return node.kind === 'call' ? call(node.name, ...node.args.map(expressionOf)) : symbol('x', 0);
  };
  const expression = expressionOf(root);
  const compiled = compile(expression);
  return {
    at: (variable) => compiled(variable, 0, 0, 0),
    breaks(from, to, narrow) {
      const { jumps, kinks, peaks } = findFeatures(expression, 'x', { x: [from, to] }, narrow);
      return [...jumps, ...kinks, ...peaks.flatMap((peak) => peak.points)]
        .filter((place) => place > from && place < to)
        .sort((a, b) => a - b);
    },
  };
}
