import { VARIABLES, type Expression } from './expression.js';
import { operationNamed, OPERATORS } from './operations.js';

/** Takes the values of x, y, z, t and u, in that order. */
type Closure = (values: Float64Array) => number;

export type Compiled = (x: number, y: number, z: number, t: number, u?: number) => number;

function withConstant(name: string, a: Closure, c: number): Closure | undefined {
  if (name === '+') return (v) => a(v) + c;
  if (name === '-') return (v) => a(v) - c;
  if (name === '*') return (v) => a(v) * c;
  if (name === '/') return (v) => a(v) / c;
  if (name !== '^' || (c !== 2 && c !== 3)) return undefined;
  return (v) => {
    const base = a(v);
    return c === 2 ? base * base : base * base * base;
  };
}

function callsFunction(node: Expression): boolean {
  return node.kind === 'call' && (!OPERATORS.has(node.name) || node.args.some(callsFunction));
}

/** Grids are walked a line at a time, so a part with fewer variables than its parent mostly keeps its value. */
function remembering(closure: Closure, uses: number): Closure {
  const indices = VARIABLES.map((_, index) => index).filter((index) => uses & (1 << index));
  const last = new Float64Array(VARIABLES.length + 1).fill(NaN);
  return (v) => {
    let isSame = true;
    for (let k = 0; k < indices.length; k++) {
      const index = indices[k];
      if (last[index] !== v[index]) isSame = false;
      last[index] = v[index];
    }
    return isSame ? last[VARIABLES.length] : (last[VARIABLES.length] = closure(v));
  };
}

function closureOf(node: Expression): Closure {
  if (node.kind === 'number') {
    const { value } = node;
    return () => value;
  }
  if (node.kind === 'symbol') {
    const index = VARIABLES.indexOf(node.name);
    return (v) => v[index];
  }
  const { name } = node;
  const args =
    (name === '*' || name === '+') && node.args[0].kind === 'number' ? node.args.toReversed() : node.args;
  const [a, b, c] = args.map((each) =>
    each.uses !== node.uses && callsFunction(each)
      ? remembering(closureOf(each), each.uses)
      : closureOf(each),
  );
  const special = args[1]?.kind === 'number' && withConstant(name, a, args[1].value);
  if (special) return special;
  // The commonest operations get closures of their own, in which the engine inlines the arithmetic.
  if (name === '+') return (v) => a(v) + b(v);
  if (name === '-') return (v) => a(v) - b(v);
  if (name === '*') return (v) => a(v) * b(v);
  if (name === '/') return (v) => a(v) / b(v);
  if (name === 'exp') return (v) => Math.exp(a(v));
  const operation = operationNamed(name) as (...args: number[]) => number;
  if (args.length === 1) return (v) => operation(a(v));
  return args.length === 2 ? (v) => operation(a(v), b(v)) : (v) => operation(a(v), b(v), c(v));
}

/** A function for a tree whose only symbols are variables. */
export function compile(expression: Expression): Compiled {
  const closure = closureOf(expression);
  const values = new Float64Array(VARIABLES.length);
  return (x, y, z, t, u = 0) => {
    values[0] = x;
    values[1] = y;
    values[2] = z;
    values[3] = t;
    values[4] = u;
    return closure(values);
  };
}
