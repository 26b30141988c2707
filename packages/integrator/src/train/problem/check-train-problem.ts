import { InputError } from '@rail/linalg';
import { describe, requireInteger, requireKnownKeys } from '@rail/linalg/internal';
import { requireFlux } from '../../problem/check-problem.js';
import { haveSamePoints, requireArray, requirePlace, requireWallOn } from '../../problem/check-terms.js';
import { modeNamed } from './train-leaves.js';
import type { TrainEquation, TrainOperand, TrainProblem, TrainTerm } from './train-problem.js';

const MOST_AXES = 64;
const EQUATION_KEYS = [
  ...['axes', 'initial', 'diffusion', 'velocity', 'flux', 'source', 'reactionRate'],
  ...['boundary', 'capacity', 'terms', 'exact', 'name'],
];
const PROBLEM_KEYS = [...EQUATION_KEYS, 'format', 'axisNames', 'coupled', 'switchTimes', 'order', 'warnings'];

export const nameOf = ({ name = 'u' }: TrainEquation): string => name;

export const equationsOf = (problem: TrainProblem): TrainEquation[] => [problem, ...(problem.coupled ?? [])];

function requireAxisNames({ axisNames, order = axisNames }: TrainProblem): void {
  requireArray(axisNames, 'axisNames', 'names, one for each axis');
  requireInteger(axisNames.length, 'The number of axes', 1, MOST_AXES);
  if (axisNames.some((name) => typeof name !== 'string') || new Set(axisNames).size < axisNames.length)
    throw new InputError(`The axes are named ${axisNames.join(', ')}; give each a string of its own.`);
  requireArray(order, 'The order', "the axes' names");
  if (String(order.toSorted()) !== String(axisNames.toSorted()))
    throw new InputError(`The order is ${order.join(', ')}; name each of ${axisNames.join(', ')} once.`);
}

function requireOutline(equation: TrainEquation, { axisNames }: TrainProblem): void {
  const { axes, diffusion = {}, velocity = {}, flux = {}, boundary = {}, capacity, terms = [] } = equation;
  const name = nameOf(equation);
  if (!Array.isArray(axes) || axes.length !== axisNames.length || axes.some((axis) => !axis?.diffusion))
    throw new InputError(
      `Give ${name} ${axisNames.length} axes from @rail/spectral, one for each of axisNames.`,
    );
  for (const [key, byAxis] of Object.entries({ diffusion, velocity, flux, boundary }))
    requireKnownKeys(byAxis, axisNames, `the ${key} of ${name}`);
  Object.values(flux).forEach(requireFlux);
  for (const [axis, walls] of Object.entries(boundary)) {
    requireKnownKeys(walls, ['lower', 'upper'], `boundary.${axis}`);
    if (!axes[axisNames.indexOf(axis)].walls)
      throw new InputError(
        `There is wall data for ${axis}, but that axis is periodic; use legendreAxis or finiteDifferenceAxis.`,
      );
  }
  if (typeof capacity === 'number' && !(capacity >= 0))
    throw new InputError(
      `The capacity of ${name} is ${capacity}; give a positive number, or 0 for an equation without a time derivative.`,
    );
  requireArray(terms, `The list of terms of ${name}`, 'terms');
}

function requireSharedAxes(problem: TrainProblem): void {
  problem.axisNames.forEach((axis, mode) => {
    const [first, ...others] = equationsOf(problem).filter(({ axes }) => axes[mode].n > 1);
    const odd = others.find(({ axes }) => !haveSamePoints(first.axes[mode], axes[mode]));
    if (!odd) return;
    throw new InputError(
      `The ${axis} axes of ${nameOf(first)} and ${nameOf(odd)} have different points or weights. ` +
        'Give both the same axis, with other walls by withWalls(…), or give one of them a single point.',
    );
  });
}

function requireOperand(
  operand: TrainOperand,
  name: string,
  own: TrainEquation,
  problem: TrainProblem,
): void {
  requireKnownKeys(operand, ['field', 'derivative', 'weight', 'integral', 'at'], name);
  const { field = nameOf(own), derivative, integral = [], at = {} } = operand;
  const { axisNames } = problem;
  const equations = equationsOf(problem);
  const used = equations.find((each) => nameOf(each) === field);
  if (!used)
    throw new InputError(
      `Unknown field ${describe(field)} in ${name}; use ${equations.map(nameOf).join(', ')}.`,
    );
  requireArray(integral, `The integral in ${name}`, 'axes');
  const summed = [...integral, ...Object.keys(at)];
  for (const axis of derivative === undefined ? summed : [...summed, derivative])
    modeNamed(axis, axisNames, name);
  if (new Set(summed).size < summed.length)
    throw new InputError(`${name} sums over an axis twice; name each once, in integral or in at.`);
  axisNames.forEach((axis, mode) => {
    const box = equations.find(({ axes }) => axes[mode].n > 1) ?? used;
    if (Object.hasOwn(at, axis)) requirePlace(at[axis], box.axes[mode], `The ${axis} coordinate in ${name}`);
    if (summed.includes(axis) || used.axes[mode].n === 1 || own.axes[mode].n > 1) return;
    throw new InputError(
      `${field} varies along ${axis} in ${name}, but ${nameOf(own)} does not lie on that axis; ` +
        `take its integral over ${axis}, or its value at one ${axis}.`,
    );
  });
}

function requireTerm(term: TrainTerm, name: string, own: TrainEquation, problem: TrainProblem): void {
  requireKnownKeys(term, ['coefficient', 'operands', 'apply', 'divergence', 'wall'], name);
  const { operands = [], apply, divergence, wall } = term;
  requireArray(operands, `The list of operands of ${name}`, 'objects, such as [{ derivative: "x1" }]');
  if (apply !== undefined && (typeof apply !== 'function' || operands.length === 0))
    throw new InputError(`Give ${name} some operands, and as apply a function of (values, point, t).`);
  if (divergence !== undefined) modeNamed(divergence, problem.axisNames, name);
  operands.forEach((operand, index) =>
    requireOperand(operand, `operands[${index}] of ${name}`, own, problem),
  );
  if (wall === undefined) return;
  requireKnownKeys(wall, ['axis', 'side'], `the wall of ${name}`);
  requireWallOn(own.axes[modeNamed(wall.axis, problem.axisNames, name)], wall, divergence, name);
}

/** Checks all but the fields of data, which are checked when they are taken apart. */
export function requireTrainProblem(problem: TrainProblem): void {
  requireKnownKeys(problem, PROBLEM_KEYS, 'the problem');
  requireAxisNames(problem);
  const { coupled = [] } = problem;
  requireArray(coupled, 'coupled', 'equations, one for each other field');
  coupled.forEach((other, index) => requireKnownKeys(other, EQUATION_KEYS, `coupled[${index}]`));
  const equations = equationsOf(problem);
  const names = equations.map(nameOf);
  if (new Set(names).size < names.length)
    throw new InputError(`The fields are named ${names.join(', ')}; give each its own name.`);
  for (const equation of equations) requireOutline(equation, problem);
  requireSharedAxes(problem);
  for (const own of equations)
    own.terms?.forEach((term, index) => requireTerm(term, `terms[${index}] of ${nameOf(own)}`, own, problem));
}
