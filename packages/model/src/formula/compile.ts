import { valueOf, VARIABLES, type Expression } from './expression.js';
import { operationNamed } from './operations.js';

export type Compiled = (x: number, y: number, z: number, t: number, u?: number) => number;

/** One operation. It reads and writes slots, since a number that a closure returned would be boxed. */
type Step = (slots: Float64Array) => void;

/** The commonest operations get closures of their own, in which the engine inlines the arithmetic. */
function stepOf(name: string, target: number, [a, b = a, c = a]: readonly number[], last: number): Step {
  if (name === '+') return (s) => void (s[target] = s[a] + s[b]);
  if (name === '-') return (s) => void (s[target] = s[a] - s[b]);
  if (name === '*') return (s) => void (s[target] = s[a] * s[b]);
  if (name === '/') return (s) => void (s[target] = s[a] / s[b]);
  if (name === '^' && last === 2) return (s) => void (s[target] = s[a] * s[a]);
  if (name === '^' && last === 3) return (s) => void (s[target] = s[a] * s[a] * s[a]);
  if (name === 'exp') return (s) => void (s[target] = Math.exp(s[a]));
  const operation = operationNamed(name) as (...args: number[]) => number;
  if (operation.length === 2) return (s) => void (s[target] = operation(s[a], s[b]));
  return (s) => void (s[target] = operation(s[a], s[b], s[c]));
}

/** A tree as steps in order. The variables have the first slots, and equal parts share one. */
function flatten(
  expression: Expression,
  variables = VARIABLES,
): {
  steps: { uses: number; run: Step }[];
  slots: Float64Array;
  result: number;
} {
  const steps: { uses: number; run: Step }[] = [];
  const values = variables.map(() => 0);
  const known = new Map<string, number>();
  function slotOf(node: Expression): number {
    if (node.kind === 'symbol') return variables.indexOf(node.name);
    const args = node.kind === 'call' ? node.args.map(slotOf) : [];
    const key = node.kind === 'call' ? `${node.name} ${args.join()}` : String(node.value);
    let slot = known.get(key);
    if (slot !== undefined) return slot;
    known.set(key, (slot = values.push(valueOf(node)) - 1));
    if (node.kind === 'call')
      steps.push({
        uses: node.uses,
        run: stepOf(node.name, slot, args, valueOf(node.args[args.length - 1])),
      });
    return slot;
  }
  const result = slotOf(expression);
  return { steps, slots: Float64Array.from(values), result };
}

/**
 * A function for a tree whose only symbols are variables. Grids are walked a line at a time, so it works out
 * again only the parts whose variables have changed.
 */
export function compile(expression: Expression): Compiled {
  const { steps, slots, result } = flatten(expression);
  const plans: (Step[] | undefined)[] = Array.from({ length: 1 << VARIABLES.length });
  const planFor = (changed: number): Step[] =>
    steps.filter(({ uses }) => uses & changed).map(({ run }) => run);
  const store = (index: number, value: number): number => {
    if (Object.is(slots[index], value)) return 0;
    slots[index] = value;
    return 1 << index;
  };
  for (const { run } of steps) run(slots);
  return (x, y, z, t, u = 0) => {
    const changed = store(0, x) | store(1, y) | store(2, z) | store(3, t) | store(4, u);
    const plan = (plans[changed] ??= planFor(changed));
    for (let k = 0; k < plan.length; k++) plan[k](slots);
    return slots[result];
  };
}

/** A function for a tree in x, y, z, t and some further symbols, whose values come first, in their order. */
export function compileWithInputs(
  expression: Expression,
  inputs: readonly string[],
): (values: ArrayLike<number>, x: number, y: number, z: number, t: number) => number {
  const { steps, slots, result } = flatten(expression, ['x', 'y', 'z', 't', ...inputs]);
  const plan = steps.map(({ run }) => run);
  return (values, x, y, z, t) => {
    slots[0] = x;
    slots[1] = y;
    slots[2] = z;
    slots[3] = t;
    for (let k = 0; k < inputs.length; k++) slots[4 + k] = values[k];
    for (let k = 0; k < plan.length; k++) plan[k](slots);
    return slots[result];
  };
}
