// Interpolation along one dimension, as weights on the entries of an array.
import { countThroughPeriods, placeAt, type Nodes } from './nodes.js';

/** A number is the count of points that a local polynomial passes through: 2 is linear. */
export type Method = 'nearest' | 'previous' | number;

export interface Stencil {
  readonly indices: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
}

const NOTHING: Stencil = { indices: [], weights: [] };

/** The weights of a derivative of the polynomial through some points, which are given as offsets from the place. */
function lagrangeWeights(offsets: readonly number[], derivative: number): number[] {
  const taylor = new Float64Array(derivative + 1);
  return offsets.map((own, j) => {
    // Multiplies in one factor (x − other)/(own − other) at a time, by Leibniz's rule.
    taylor.fill(0)[0] = 1;
    for (let k = 0; k < offsets.length; k++) {
      if (k === j) continue;
      for (let d = derivative; d >= 0; d--)
        taylor[d] = ((d > 0 ? d * taylor[d - 1] : 0) - offsets[k] * taylor[d]) / (own - offsets[k]);
    }
    return taylor[derivative];
  });
}

/** Beyond the data its end values hold. Only smooth data is continued over the half cell before a wall. */
export function stencilAt(nodes: Nodes, method: Method, place: number, derivative = 0): Stencil {
  const { points, indices, period } = nodes;
  const count = points.length;
  const isSmooth = typeof method === 'number' && method > 2;
  const [from, to] = isSmooth ? [nodes.from, nodes.to] : [points[0], points[count - 1]];
  const x = period ? place : Math.min(Math.max(place, from), to);
  if (derivative > 0 && (typeof method !== 'number' || Math.abs(x - place) > 1e-5 * (to - from)))
    return NOTHING;
  const above = countThroughPeriods(points, period, x);
  const size = typeof method === 'number' ? Math.min(method, count) : 2;
  const centred = above - Math.ceil(size / 2);
  const first = period ? centred : Math.max(0, Math.min(centred, count - size));
  const taken = Array.from({ length: size }, (_, k) => indices[(((first + k) % count) + count) % count]);
  const offsets = taken.map((_, k) => placeAt(points, period, first + k) - x);
  if (typeof method === 'number') return { indices: taken, weights: lagrangeWeights(offsets, derivative) };
  const turn = (placeAt(points, period, first) + placeAt(points, period, first + 1)) / 2;
  const isUpper = method === 'previous' ? offsets[1] <= 0 : x >= turn;
  return { indices: [taken[Number(isUpper)]], weights: [1] };
}

export function applyStencil({ indices, weights }: Stencil, line: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < weights.length; k++) sum += weights[k] * line[indices[k]];
  return sum;
}
