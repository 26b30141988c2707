import { InputError } from '@rail/linalg';
import { describe } from '@rail/linalg/internal';
import type { AxisOperator } from '@rail/spectral';
import { addMatrix } from '@rail/spectral/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, requireTriple, type TuckerParts } from '@rail/tensor/internal';
import { DataError, rounded } from './errors.js';
import type { Problem } from './problem.js';
import { cachedInTime, isSteady } from './steadiness.js';
import { along, asTerm, type Term } from './term.js';

/** The diffusion coefficient of one axis, which throws where it is not a number of zero or more. */
export function coefficientOf({ diffusion = 0 }: Problem, mode: Mode): (x: number, time: number) => number {
  const d = typeof diffusion === 'number' ? diffusion : diffusion[mode];
  const name = MODE_NAMES[mode];
  if (typeof d === 'function' && d.length > 2) {
    throw new InputError(
      `The ${name} diffusion takes ${d.length} arguments, but may not depend on another axis's coordinate; give a function of (${name}, t).`,
    );
  }
  return (x, time) => {
    const value = typeof d === 'function' ? d(x, time) : d;
    if (Number.isFinite(value) && value >= 0) return value;
    const place = typeof d === 'function' ? ` at ${name} = ${rounded(x)}, t = ${rounded(time)}` : '';
    throw new DataError(
      `The ${name} diffusion is ${describe(value)}${place}; give a finite number, zero or more.`,
    );
  };
}

/** Each axis's implicit operator, as a function of time. A steady one is the same object at all times. */
export function implicitOperators(problem: Problem): (time: number) => Triple<AxisOperator> {
  const { axes, diffusion = 0, implicit } = problem;
  if (typeof diffusion !== 'number') requireTriple(diffusion, 'The diffusion, unless it is one number,');
  if (implicit !== undefined) requireTriple(implicit, 'implicit');
  const operators = perMode((mode) => {
    const axis = axes[mode];
    const d = typeof diffusion === 'number' ? diffusion : diffusion[mode];
    const coefficient = coefficientOf(problem, mode);
    const matrix = implicit?.[mode];
    return cachedInTime(typeof d !== 'function' || isSteady(d, [axis.points]), (time) => {
      const operator = axis.diffusion((x) => coefficient(x, time));
      return matrix ? addMatrix(axis, operator, matrix) : operator;
    });
  });
  return (time) => perMode((mode) => operators[mode](time));
}

/** L·u, where L is the Kronecker sum of the operators. */
export function diffusionTerms(operators: Triple<AxisOperator>, u: TuckerParts): Term[] {
  return MODES.map((mode) => along(asTerm(u), mode, (factor) => operators[mode].apply(factor)));
}
