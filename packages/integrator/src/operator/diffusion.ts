import { InputError } from '@rail/linalg';
import { describe } from '@rail/linalg/internal';
import type { AxisOperator } from '@rail/spectral';
import { addMatrix } from '@rail/spectral/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, perMode, requireTriple } from '@rail/tensor/internal';
import { DataError, rounded } from '../errors.js';
import type { MarkedLine } from '../problem/piecewise.js';
import type { Problem } from '../problem/problem.js';
import { ignoresTime } from '../problem/steadiness.js';
import { cachedInTime } from '../space/cached-in-time.js';
import { factorName, type AxisFactor } from './kronecker.js';

/** The implicit operator of one axis, which comes with a fast shifted solve. */
export type DiffusionFactor = AxisFactor & AxisOperator;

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

/** Each axis's diffusion as a function of time, with the problem's own `implicit` matrix added. */
export function diffusionFactors(problem: Problem): (time: number) => Triple<DiffusionFactor> {
  const { axes, diffusion = 0, implicit } = problem;
  if (typeof diffusion !== 'number') requireTriple(diffusion, 'The diffusion, unless it is one number,');
  if (implicit !== undefined) requireTriple(implicit, 'implicit');
  const factors = perMode((mode) => {
    const axis = axes[mode];
    const d = typeof diffusion === 'number' ? diffusion : diffusion[mode];
    const isSteady = typeof d !== 'function' || ignoresTime(d, 1);
    const coefficient = coefficientOf(problem, mode);
    const breaksAt = typeof d === 'function' ? (d as MarkedLine).breaksAt : undefined;
    const matrix = implicit?.[mode];
    return cachedInTime(isSteady, (time): DiffusionFactor => {
      const own = axis.diffusion((x) => coefficient(x, time), breaksAt?.(time));
      const operator = matrix ? addMatrix(axis, own, matrix) : own;
      return {
        name: factorName('diffusion', isSteady, time),
        form: { kind: 'diffusion', values: axis.points.map((x) => coefficient(x, time)) },
        isSymmetric: operator.isSymmetric,
        isDissipative: operator.isDissipative,
        loads: operator.loads,
        apply: (columns) => operator.apply(columns),
        solve: (gamma, shifts, columns) => operator.solve(gamma, shifts, columns),
      };
    });
  });
  return (time) => perMode((mode) => factors[mode](time));
}
