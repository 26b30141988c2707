import { constant, type Expression } from '../../formula/expression.js';
import { differentiated } from '../../outputs/rewrite.js';
import { NodeTable, type OutputNode } from '../../outputs/tree.js';
import { isZero, ONE, operation, sum, times, ZERO } from './arithmetic.js';

const table = new NodeTable();

/** The partial derivative of an operation by one of its arguments, by the rules that outputs use. */
function partial(name: string, args: readonly Expression[], index: number): Expression {
  const general = table.call(name, ...args.map((_, axis) => table.node({ kind: 'coordinate', axis })));
  const filledIn = (node: OutputNode): Expression => {
    if (node.kind === 'number') return constant(node.value);
    if (node.kind === 'call') return operation(node.name, ...node.args.map(filledIn));
    return args[node.axes[0]];
  };
  return filledIn(
    differentiated(table, general, index, (reason) => {
      throw new Error(reason);
    }),
  );
}

/** The derivative of a formula, given that of each symbol. A jump adds nothing to it. */
export function chainRule(root: Expression, slopeOf: (name: string) => Expression): Expression {
  const done = new Map<Expression, Expression>();
  function visit(node: Expression): Expression {
    if (node.kind === 'number') return ZERO;
    const result = done.get(node) ?? (node.kind === 'symbol' ? slopeOf(node.name) : ofCall(node));
    done.set(node, result);
    return result;
  }
  function ofCall({ name, args }: Expression & { kind: 'call' }): Expression {
    if (name === 'if') return operation('if', args[0], visit(args[1]), visit(args[2]));
    if (name === 'delta') return ZERO;
    const slopes = args.map(visit);
    return sum(slopes.map((slope, k) => (isZero(slope) ? ZERO : times(partial(name, args, k), slope))));
  }
  return visit(root);
}

/** The partial derivative by one symbol. */
export function partialBy(expression: Expression, name: string): Expression {
  return chainRule(expression, (each) => (each === name ? ONE : ZERO));
}
