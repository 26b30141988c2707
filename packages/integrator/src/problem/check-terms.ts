import { InputError } from '@rail/linalg';
import { describe, requireFinite, requireKnownKeys } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import type { Mode } from '@rail/tensor';
import { MODE_NAMES, MODES } from '@rail/tensor/internal';
import { requireProblem } from './check-problem.js';
import type { AxisName, EquationTerm, Operand } from './equation-term.js';
import { leavesOf } from './field-leaves.js';
import type { Problem } from './problem.js';

/** The fields of a system, by name. */
type System = ReadonlyMap<string, Problem>;

const TERM_KEYS = ['coefficient', 'operands', 'apply', 'divergence', 'wall'];
const OPERAND_KEYS = ['field', 'derivative', 'weight', 'integral', 'at'];
/** Coordinates that differ by this part of an axis are the same. */
const SLACK = 1e-12;

export function requireArray(value: unknown, name: string, entries: string): void {
  if (!Array.isArray(value))
    throw new InputError(`${name} is ${describe(value)}; give an array of ${entries}.`);
}

function modeOf(axis: AxisName, name: string): Mode {
  const mode = MODES.find((each) => MODE_NAMES[each] === axis);
  if (mode === undefined) throw new InputError(`${name} is ${describe(axis)}; give "x", "y" or "z".`);
  return mode;
}

function systemOf(problem: Problem): System {
  const { coupled = [] } = problem;
  requireArray(coupled, 'coupled', 'problems, one for each other field');
  coupled.forEach((other, index) => {
    requireProblem(other);
    if (other.name === undefined)
      throw new InputError(`coupled[${index}] has no name; give each coupled field one.`);
    if (other.coupled !== undefined)
      throw new InputError(
        `coupled[${index}] has coupled fields of its own; list them all in the first problem.`,
      );
  });
  const system = new Map<string, Problem>();
  for (const field of [problem, ...coupled]) {
    const { name = 'u' } = field;
    if (typeof name !== 'string' || name === '')
      throw new InputError(`A field's name is ${describe(name)}; give a string that is not empty.`);
    if (system.has(name)) throw new InputError(`Two fields are named "${name}"; give each its own name.`);
    system.set(name, field);
  }
  return system;
}

export function haveSamePoints(a: Axis, b: Axis): boolean {
  const slack = SLACK * (a.to - a.from);
  return (
    a.n === b.n &&
    !a.walls === !b.walls &&
    a.points.every((x, i) => Math.abs(x - b.points[i]) <= slack) &&
    a.weights.every((weight, i) => Math.abs(weight - b.weights[i]) <= 1e-9 * weight)
  );
}

function requireSharedAxes(system: System): void {
  for (const mode of MODES) {
    const [first, ...others] = [...system].filter(([, { axes }]) => axes[mode].n > 1);
    const odd = others.find(([, { axes }]) => !haveSamePoints(first[1].axes[mode], axes[mode]));
    if (!odd) continue;
    throw new InputError(
      `The ${MODE_NAMES[mode]} axes of ${first[0]} and ${odd[0]} have different points or weights. ` +
        'Give both the same axis, with other walls by withWalls(…), or give one of them a single point.',
    );
  }
}

export function requirePlace(x: number, axis: Axis, name: string): void {
  requireFinite(x, name);
  const slack = SLACK * (axis.to - axis.from);
  if (axis.n === 1 || (x >= axis.from - slack && x <= axis.to + slack)) return;
  throw new InputError(
    `${name} is ${x}, outside the box; give a coordinate from ${axis.from} to ${axis.to}.`,
  );
}

function requireOperand(operand: Operand, name: string, owner: string, system: System): void {
  requireKnownKeys(operand, OPERAND_KEYS, name);
  const { field = owner, derivative, weight = 1, integral = [], at = {} } = operand;
  const [used, own] = [system.get(field), system.get(owner)];
  if (!used)
    throw new InputError(
      `Unknown field ${describe(field)} in ${name}; use ${[...system.keys()].join(', ')}.`,
    );
  if (derivative !== undefined) modeOf(derivative, `The derivative in ${name}`);
  leavesOf(weight, `The weight in ${name}`);
  requireArray(integral, `The integral in ${name}`, 'axes, such as ["x", "y"]');
  for (const axis of integral) modeOf(axis, `An axis of the integral in ${name}`);
  requireKnownKeys(at, MODE_NAMES, `the place in ${name}`);
  for (const mode of MODES) {
    const axis = MODE_NAMES[mode];
    const x = at[axis];
    const uses = integral.filter((each) => each === axis).length + (x === undefined ? 0 : 1);
    if (uses > 1)
      throw new InputError(`${name} sums over ${axis} twice; name it once, in integral or in at.`);
    const box = [...system.values()].find(({ axes }) => axes[mode].n > 1) ?? used;
    if (x !== undefined) requirePlace(x, box.axes[mode], `The ${axis} coordinate in ${name}`);
    if (uses === 0 && used.axes[mode].n > 1 && own?.axes[mode].n === 1) {
      throw new InputError(
        `${field} varies along ${axis} in ${name}, but ${owner} does not lie on that axis; ` +
          `take its integral over ${axis}, or its value at one ${axis}.`,
      );
    }
  }
}

function requireWall({ wall, divergence }: EquationTerm, name: string, { axes }: Problem): void {
  if (wall === undefined) return;
  requireKnownKeys(wall, ['axis', 'side'], `the wall of ${name}`);
  requireWallOn(axes[modeOf(wall.axis, `The axis of the wall of ${name}`)], wall, divergence, name);
}

/** Checks the wall of the term with this name, and its divergence, against the wall's axis. */
export function requireWallOn(
  { walls, geometry, from }: Axis,
  wall: { axis: string; side: string },
  divergence: string | undefined,
  name: string,
): void {
  if (wall.side !== 'lower' && wall.side !== 'upper')
    throw new InputError(
      `The side of the wall of ${name} is ${describe(wall.side)}; give "lower" or "upper".`,
    );
  if (!walls) {
    throw new InputError(
      `${name} is on a wall of ${wall.axis}, but that axis is periodic; use legendreAxis or finiteDifferenceAxis.`,
    );
  }
  if (geometry && from === 0 && wall.side === 'lower')
    throw new InputError(`${name} is on the lower wall of a radius, but r = 0 is no wall; remove the term.`);
  if (divergence === wall.axis)
    throw new InputError(`${name} has a divergence across its own wall; remove the divergence or the wall.`);
}

function requireTerm(term: EquationTerm, name: string, owner: string, system: System): void {
  requireKnownKeys(term, TERM_KEYS, name);
  const { coefficient = 1, operands = [], apply, divergence } = term;
  leavesOf(coefficient, `The coefficient of ${name}`);
  requireArray(operands, `The list of operands of ${name}`, 'objects, such as [{ derivative: "x" }]');
  if (apply !== undefined && typeof apply !== 'function')
    throw new InputError(`apply is ${describe(apply)} in ${name}; give a function of (values, x, y, z, t).`);
  if (!apply && operands.length > 1) {
    throw new InputError(
      `${name} has ${operands.length} operands and no apply; give a function of them, or one term for each.`,
    );
  }
  if (divergence !== undefined) modeOf(divergence, `The divergence of ${name}`);
  operands.forEach((operand, index) =>
    requireOperand(operand, `operands[${index}] of ${name}`, owner, system),
  );
}

/** Checks `terms`, `capacity`, `name` and `coupled`, of a problem that has passed `requireProblem`. */
export function requireSystem(problem: Problem): void {
  const system = systemOf(problem);
  requireSharedAxes(system);
  for (const [owner, field] of system) {
    const { terms = [], capacity = 1 } = field;
    leavesOf(capacity, `The capacity of ${owner}`);
    if (typeof capacity === 'number' && !(capacity >= 0 && capacity < Infinity)) {
      throw new InputError(
        `The capacity of ${owner} is ${capacity}; give a positive number, or 0 for an equation without a time derivative.`,
      );
    }
    requireArray(terms, `The list of terms of ${owner}`, 'terms');
    terms.forEach((term, index) => {
      const name = `terms[${index}] of ${owner}`;
      requireTerm(term, name, owner, system);
      requireWall(term, name, field);
    });
  }
}
