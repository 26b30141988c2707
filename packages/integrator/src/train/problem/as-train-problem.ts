import { InputError } from '@rail/linalg';
import { MODE_NAMES, MODES, perMode } from '@rail/tensor/internal';
import { requireProblem } from '../../problem/check-problem.js';
import { requireSystem } from '../../problem/check-terms.js';
import type { AxisName, EquationTerm, Operand } from '../../problem/equation-term.js';
import type { Field } from '../../problem/field.js';
import type { Problem } from '../../problem/problem.js';
import type { TrainEquation, TrainField, TrainOperand, TrainProblem, TrainTerm } from './train-problem.js';

/** The same object with each value mapped, and without those that are undefined. */
function mapEntries<From, To>(
  object: Readonly<Record<string, From | undefined>>,
  map: (key: string, value: From) => [string, To],
): Record<string, To> {
  return Object.fromEntries(
    Object.entries(object).flatMap(([key, value]) => (value === undefined ? [] : [map(key, value)])),
  );
}

function equationOf(problem: Problem, axes: readonly string[]): TrainEquation {
  const { diffusion = 0, velocity, flux, reaction, boundary = {}, terms = [], capacity, exact } = problem;
  if (problem.implicit)
    throw new InputError(
      'A train takes no implicit matrices; state them as terms, or use the Tucker format.',
    );
  const named = (axis: string): string => axes[MODE_NAMES.indexOf(axis as AxisName)];
  const onAxes = (field: Field = 0): TrainField =>
    typeof field === 'number' ? field : { shapes: [{ axes, field }] };
  const byAxis = <Value>(valueOf: (mode: number) => Value): Record<string, Value> =>
    Object.fromEntries(MODES.map((mode) => [axes[mode], valueOf(mode)]));
  const operandOf = ({ field, derivative, weight, integral, at }: Operand): TrainOperand => ({
    field,
    derivative: derivative && named(derivative),
    weight: weight === undefined ? undefined : onAxes(weight),
    integral: integral?.map(named),
    at: at && mapEntries(at, (axis, x) => [named(axis), x]),
  });
  const termOf = ({ coefficient = 1, operands, apply, divergence, wall }: EquationTerm): TrainTerm => ({
    coefficient: onAxes(coefficient),
    operands: operands?.map(operandOf),
    apply: apply && ((values, point, t) => apply(values, point[0], point[1], point[2], t)),
    divergence: divergence && named(divergence),
    wall: wall && { axis: named(wall.axis), side: wall.side },
  });
  const reactions: EquationTerm[] = reaction
    ? [{ operands: [{}], apply: (values, x, y, z, t) => reaction(values[0], x, y, z, t) }]
    : [];
  return {
    name: problem.name,
    axes: problem.axes,
    initial: onAxes(problem.initial),
    diffusion: byAxis((mode) => (typeof diffusion === 'number' ? diffusion : diffusion[mode])),
    velocity: byAxis((mode) => onAxes(velocity?.[mode])),
    flux: byAxis((mode) => flux?.[mode] ?? 0),
    source: onAxes(problem.source),
    reactionRate: onAxes(problem.reactionRate),
    boundary: mapEntries(boundary, (axis, { lower, upper }) => [
      named(axis),
      { lower: onAxes(lower), upper: onAxes(upper) },
    ]),
    capacity: capacity === undefined ? undefined : onAxes(capacity),
    terms: [...terms, ...reactions].map(termOf),
    exact: exact === undefined ? undefined : onAxes(exact),
  };
}

/** A problem on three axes, stated for a tensor train. It keeps all three, also those that have a single point. */
export function asTrainProblem(problem: Problem): TrainProblem {
  requireProblem(problem);
  requireSystem(problem);
  const given = perMode((mode) => problem.axisNames?.[mode] ?? MODE_NAMES[mode]);
  // An axis that the problem omits has a default name, which another axis may have taken.
  const axisNames = given.map((name, mode) => (given.indexOf(name) < mode ? `${name}_${mode}` : name));
  return {
    format: 'train',
    axisNames,
    ...equationOf(problem, axisNames),
    coupled: problem.coupled?.map((other) => equationOf(other, axisNames)),
    switchTimes: problem.switchTimes,
    warnings: problem.warnings,
  };
}
