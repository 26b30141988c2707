import { InputError, type MatrixLike } from '@rail/linalg';
import { describe, stepsOf, withSteps } from '@rail/linalg/internal';
import type { Axis, AxisOperator } from '@rail/spectral';
import { addMatrix } from '@rail/spectral/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, perMode, requireTriple } from '@rail/tensor/internal';
import { DataError, rounded } from '../errors.js';
import type { LineFunction } from '../problem/field.js';
import type { MarkedLine } from '../problem/piecewise.js';
import type { Problem } from '../problem/problem.js';
import { ignoresTime } from '../problem/steadiness.js';
import { cachedInTime } from '../space/cached-in-time.js';
import { factorName, type AxisFactor } from './kronecker.js';

/** The implicit operator of one axis, which comes with a fast shifted solve. */
export type DiffusionFactor = AxisFactor & AxisOperator;

/** The diffusion coefficient of one axis, which throws where it is not a number of zero or more. */
export function coefficientOf({ diffusion = 0 }: Problem, mode: Mode): (x: number, time: number) => number {
  return checkedDiffusion(typeof diffusion === 'number' ? diffusion : diffusion[mode], MODE_NAMES[mode]);
}

/** The same for the coefficient `d` of the axis with this name. */
export function checkedDiffusion(
  d: number | LineFunction,
  name: string,
): (x: number, time: number) => number {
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

/** One axis's diffusion as a function of time, with a matrix of the problem's own added. */
export function diffusionFactor(
  axis: Axis,
  d: number | LineFunction,
  name: string,
  matrix?: MatrixLike,
): (time: number) => DiffusionFactor {
  const isSteady = typeof d !== 'function' || ignoresTime(d, 1);
  const coefficient = checkedDiffusion(d, name);
  const breaksAt = typeof d === 'function' ? (d as MarkedLine).breaksAt : undefined;
  return cachedInTime(isSteady, (time): DiffusionFactor => {
    const own = axis.diffusion((x) => coefficient(x, time), breaksAt?.(time));
    const operator = matrix ? addMatrix(axis, own, matrix) : own;
    return {
      name: factorName('diffusion', isSteady, time),
      form: { kind: 'diffusion', values: axis.points.map((x) => coefficient(x, time)) },
      isSymmetric: operator.isSymmetric,
      isDissipative: operator.isDissipative,
      loads: operator.loads,
      apply: withSteps((columns) => operator.apply(columns), stepsOf(operator.apply)),
      solve: withSteps(
        (gamma, shifts, columns) => operator.solve(gamma, shifts, columns),
        stepsOf(operator.solve),
      ),
    };
  });
}

export function diffusionFactors({
  axes,
  diffusion = 0,
  implicit,
}: Problem): (time: number) => Triple<DiffusionFactor> {
  if (typeof diffusion !== 'number') requireTriple(diffusion, 'The diffusion, unless it is one number,');
  if (implicit !== undefined) requireTriple(implicit, 'implicit');
  const factors = perMode((mode) =>
    diffusionFactor(
      axes[mode],
      typeof diffusion === 'number' ? diffusion : diffusion[mode],
      MODE_NAMES[mode],
      implicit?.[mode],
    ),
  );
  return (time) => perMode((mode) => factors[mode](time));
}
