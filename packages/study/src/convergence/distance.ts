import { errorNorms, type ErrorNorms, type Solution } from '@rail/integrator';
import { Tucker, type Mode } from '@rail/tensor';

/** The norms of the difference, on the grid of the first solution. */
export function distance(solution: Solution, other: Solution): ErrorNorms {
  const factor = (mode: Mode): Tucker['factors'][Mode] =>
    solution.shape[mode] === other.shape[mode]
      ? other.factors[mode]
      : other.axes[mode].interpolate(other.factors[mode], solution.axes[mode].points);
  return errorNorms(solution, new Tucker(other.core, [factor(0), factor(1), factor(2)]), 0);
}
