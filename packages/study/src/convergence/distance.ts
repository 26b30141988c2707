import { errorNorms, type ErrorNorms, type Solution } from '@rail/integrator';
import { Tucker, type Mode } from '@rail/tensor';
import { isOnTrain, type AnySolution } from '../solution/any-solution.js';
import { l2DistanceOn } from '../solution/distance.js';

function tuckerDistance(solution: Solution, other: Solution): ErrorNorms {
  const factor = (mode: Mode): Tucker['factors'][Mode] =>
    solution.shape[mode] === other.shape[mode]
      ? other.factors[mode]
      : other.axes[mode].interpolate(other.factors[mode], solution.axes[mode].points);
  return errorNorms(solution, new Tucker(other.core, [factor(0), factor(1), factor(2)]), 0);
}

/** The norms of the difference, on the grid of the first solution. On a train only the L² norm is found. */
export function distance(solution: AnySolution, other: AnySolution): ErrorNorms {
  if (!isOnTrain(solution) && !isOnTrain(other)) return tuckerDistance(solution, other);
  const l2 = l2DistanceOn(solution.axes, solution, other, (axis, columns, points) =>
    axis.n === points.length ? columns : axis.interpolate(columns, points),
  );
  return { l1: null, l2, linf: null };
}
