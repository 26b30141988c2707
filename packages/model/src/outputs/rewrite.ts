// Coordinates and derivatives are pushed down to the fields. Only a field is then ever interpolated or
// differentiated on the grid, so a formula need be neither smooth nor periodic.
import type { Expression } from '../formula/expression.js';
import { parseFormula } from '../formula/parse-formula.js';
import { tableNamed } from '../formula/tables.js';
import type { NodeOf, NodeTable, OutputNode } from './tree.js';

/** Throws the error for the part of the formula that is being rewritten. */
export type Refuse = (reason: string) => never;

const HIGHEST_DERIVATIVE = 2;

/** The partial derivatives of each operation by its arguments a and b. The missing ones are piecewise constant. */
const PARTIALS: Readonly<Record<string, readonly string[]>> = {
  '+': ['1', '1'],
  '-': ['1', '-1'],
  '*': ['b', 'a'],
  '/': ['1/b', '-a/b^2'],
  '^': ['if(b == 0, 0, b*a^(b - 1))', 'a^b*log(a)'],
  sin: ['cos(a)'],
  cos: ['-sin(a)'],
  tan: ['1/cos(a)^2'],
  asin: ['1/sqrt(1 - a^2)'],
  acos: ['-1/sqrt(1 - a^2)'],
  atan: ['1/(1 + a^2)'],
  atan2: ['b/(a^2 + b^2)', '-a/(a^2 + b^2)'],
  sinh: ['cosh(a)'],
  cosh: ['sinh(a)'],
  tanh: ['sech(a)^2'],
  sech: ['-sech(a)*tanh(a)'],
  asinh: ['1/sqrt(a^2 + 1)'],
  acosh: ['1/sqrt(a^2 - 1)'],
  atanh: ['1/(1 - a^2)'],
  exp: ['exp(a)'],
  expm1: ['exp(a)'],
  log: ['1/a'],
  log1p: ['1/(1 + a)'],
  log2: ['1/(a*log(2))'],
  log10: ['1/(a*log(10))'],
  sqrt: ['0.5/sqrt(a)'],
  cbrt: ['1/(3*cbrt(a)^2)'],
  hypot: ['a/hypot(a, b)', 'b/hypot(a, b)'],
  abs: ['sign(a)'],
  min: ['a <= b', 'a > b'],
  max: ['a >= b', 'a < b'],
  mod: ['1', '-floor(a/b)'],
  sinc: ['if(abs(a) < 1e-3, a^3/30 - a/3, (cos(a) - sinc(a))/a)'],
  erf: ['exp(-a^2)/sqrt(atan(1))'],
  erfc: ['-exp(-a^2)/sqrt(atan(1))'],
};

/** Rewrites the nodes that vary along an axis, each once. `others` gives the result for the rest. */
function rewriter(
  axis: number,
  others: (node: OutputNode) => OutputNode,
  rewrite: (node: OutputNode, inner: (node: OutputNode) => OutputNode) => OutputNode,
): (node: OutputNode) => OutputNode {
  const done = new Map<OutputNode, OutputNode>();
  return function inner(node) {
    const result = done.get(node) ?? (node.axes.includes(axis) ? rewrite(node, inner) : others(node));
    done.set(node, result);
    return result;
  };
}

/** The node where the coordinate on an axis is `position`. */
export function fixedAt(
  table: NodeTable,
  root: OutputNode,
  axis: number,
  position: OutputNode,
  refuse: Refuse,
): OutputNode {
  return rewriter(
    axis,
    (node) => node,
    (node, inner) => {
      switch (node.kind) {
        case 'field': {
          const { kind, name, domain, derivatives } = node;
          const before = node.fixed.filter((each) => each < axis).length;
          const fixed = node.fixed.toSpliced(before, 0, axis);
          return table.node(
            { kind, name, domain, derivatives, fixed },
            node.args.toSpliced(before, 0, position),
          );
        }
        case 'call':
          return table.call(node.name, ...node.args.map(inner));
        case 'reduction':
          return table.reduction(node.reduction, node.over, inner(node.args[0]));
        case 'history':
          if (position.hasTime || position.hasState)
            refuse('A result over time cannot be taken at a point that moves; take the point inside it.');
          return table.history(node.reduction, inner(node.args[0]), node.time);
        default:
          return position;
      }
    },
  )(root);
}

function chainRule(table: NodeTable, node: NodeOf<'call'>, slopes: readonly OutputNode[]): OutputNode {
  if (node.name === 'if') return table.call('if', node.args[0], slopes[1], slopes[2]);
  const filledIn = (part: Expression): OutputNode => {
    if (part.kind === 'call') return table.call(part.name, ...part.args.map(filledIn));
    return part.kind === 'number' ? table.number(part.value) : node.args[part.name === 'a' ? 0 : 1];
  };
  const zero = table.number(0);
  const partialBy = (k: number): OutputNode | undefined => {
    const [ofData, text] = [tableNamed(node.name)?.partial(k), PARTIALS[node.name]?.[k]];
    if (ofData) return table.call(ofData.name, ...node.args);
    return text === undefined ? undefined : filledIn(parseFormula(text, () => ({})));
  };
  const terms = slopes.flatMap((slope, k) => {
    const partial = slope !== zero && partialBy(k);
    return partial ? [table.call('*', partial, slope)] : [];
  });
  return terms.length > 0 ? terms.reduce((a, b) => table.call('+', a, b)) : zero;
}

/** The derivative along an axis. A jump adds nothing to it. */
export function differentiated(table: NodeTable, root: OutputNode, axis: number, refuse: Refuse): OutputNode {
  return rewriter(
    axis,
    () => table.number(0),
    (node, inner) => {
      if (node.kind === 'call') return chainRule(table, node, node.args.map(inner));
      if (node.kind === 'field') {
        const { kind, name, domain, fixed } = node;
        const derivatives = [...node.derivatives, axis].sort((a, b) => a - b);
        if (derivatives.length > HIGHEST_DERIVATIVE)
          refuse(`This is a third derivative of ${name}; derivatives nest up to second order.`);
        return table.node({ kind, name, domain, derivatives, fixed }, node.args);
      }
      if (node.kind !== 'reduction' && node.kind !== 'history') return table.number(1);
      if (!['integral', 'mean', 'at'].includes(node.reduction))
        refuse(`The result of ${node.reduction}(…) has no derivative here; take the derivative inside it.`);
      return node.kind === 'history'
        ? table.history(node.reduction, inner(node.args[0]), node.time)
        : table.reduction(node.reduction, node.over, inner(node.args[0]));
    },
  )(root);
}
