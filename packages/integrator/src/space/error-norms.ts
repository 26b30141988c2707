import { requireFinite, requireKnownKeys } from '@rail/linalg/internal';
import { asTucker, perMode } from '@rail/tensor/internal';
import { amplitudeOf, leavesOf } from '../problem/field-leaves.js';
import type { Field } from '../problem/field.js';
import { checkedEntries, sampleField, sampleShape } from './sample-field.js';
import { Solution } from './solution.js';
import { asTerm, total } from './term.js';

/** Norms of a difference over the box, by the axes' quadrature. */
export interface ErrorNorms {
  /** Null where not every point was visited. */
  readonly l1: number | null;
  readonly l2: number;
  /** Null where not every point was visited. */
  readonly linf: number | null;
}

/** How {@link errorNorms} works. */
export interface ErrorNormOptions {
  /**
   * Whether to visit every point. Otherwise `l2` alone is found, in low-rank form, to about 1e-10 of the
   * solution's norm. Default: true up to 256³ points.
   */
  readonly everyPoint?: boolean;
}

const NAME = 'The exact solution';
const MOST_VISITED = 256 ** 3;
const ACCURACY = { tolerance: 1e-10, maxRank: 300 };

function visitEveryPoint(solution: Solution, exact: Field, time: number): ErrorNorms {
  const points = perMode((mode) => solution.axes[mode].points);
  const [wx, wy, wz] = perMode((mode) => solution.axes[mode].weights);
  const terms = [asTerm(solution)];
  const functions = leavesOf(exact, NAME).flatMap((leaf) => {
    const weight = -amplitudeOf(leaf, NAME, time);
    if (typeof leaf.shape === 'function')
      return [{ weight, entry: checkedEntries(leaf.shape, NAME, points, time) }];
    terms.push(
      asTerm(sampleShape(leaf.shape, NAME, { points, tolerance: 0, maxRank: Infinity }).at(time), weight),
    );
    return [];
  });
  const difference = asTucker(total(terms));
  let [l1, squares, linf] = [0, 0, 0];
  for (let k = 0; k < wz.length; k++) {
    const { data } = difference.slice(2, k);
    for (const { weight, entry } of functions) {
      for (let j = 0, at = 0; j < wy.length; j++)
        for (let i = 0; i < wx.length; i++) data[at++] += weight * entry(i, j, k);
    }
    for (let j = 0, at = 0; j < wy.length; j++) {
      for (let i = 0; i < wx.length; i++) {
        const size = Math.abs(data[at++]);
        const part = size * wx[i] * wy[j] * wz[k];
        l1 += part;
        // The squares are relative to the largest size so far, so that they stay in range.
        if (size > linf) [squares, linf] = [squares * (linf / size) ** 2, size];
        if (size !== 0) squares += (part / linf) * (size / linf);
      }
    }
  }
  return { l1, l2: linf * Math.sqrt(squares), linf };
}

/** How far a solution is from a field at a time. The field may be another solution on the same grid. */
export function errorNorms(
  solution: Solution,
  exact: Field,
  time: number,
  options: ErrorNormOptions = {},
): ErrorNorms {
  requireFinite(time, 'The time');
  requireKnownKeys(options, ['everyPoint'], 'the options of errorNorms');
  const { axes, shape } = solution;
  const { everyPoint = shape[0] * shape[1] * shape[2] <= MOST_VISITED } = options;
  if (everyPoint) return visitEveryPoint(solution, exact, time);
  const terms = sampleField(exact, NAME, { points: perMode((mode) => axes[mode].points), ...ACCURACY }).at(
    time,
  );
  return {
    l1: null,
    l2: new Solution(asTucker(total([asTerm(solution, -1), ...terms])), axes).l2Norm(),
    linf: null,
  };
}
