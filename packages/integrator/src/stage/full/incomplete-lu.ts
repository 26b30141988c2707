import { multiplyEntries, solveGridFactors, type ArrayMap } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { copyAcross, linesOf, sizeOf, type Interior } from './arrays.js';
import type { StencilMatrix } from './stencil.js';

/**
 * The solve with factors of diag(inertia) + matrix that have no fill-in. They are exact along one axis, and for a flow
 * that follows the order of the points. The matrix is on all `points`, and the positive `inertia` on the unknowns.
 */
export function incompleteLu(
  matrix: StencilMatrix,
  points: Triple<number>,
  unknowns: Interior,
  inertia: Float64Array,
): ArrayMap {
  const length = sizeOf(unknowns.shape);
  const inside = (data: Float64Array, part: Float64Array): Float64Array => {
    if (data.length === length) part.set(data);
    else copyAcross({ shape: points, data }, unknowns, part, 'inwards');
    return part;
  };
  const long = matrix.neighbours.filter(({ mode }) => unknowns.shape[mode] > 1);
  const [lower, upper] = [0, 1].map(() => new Float64Array(Math.max(1, long.length) * length));
  const axes = long.map((entries, k) => {
    const { faster, n } = linesOf(unknowns.shape, entries.mode);
    const below = inside(entries.lower, lower.subarray(k * length, (k + 1) * length));
    const above = inside(entries.upper, upper.subarray(k * length, (k + 1) * length));
    for (let slab = 0; slab < length; slab += faster * n) {
      below.fill(0, slab, slab + faster);
      above.fill(0, slab + faster * (n - 1), slab + faster * n);
    }
    return { stride: faster, below, above };
  });
  const inverses = inside(matrix.diagonal, new Float64Array(length));
  for (let i = 0; i < length; i++) {
    let pivot = inertia[i] + inverses[i];
    for (let k = 0; k < axes.length; k++) {
      const { stride, below, above } = axes[k];
      if (i >= stride) pivot -= below[i] * inverses[i - stride] * above[i - stride];
    }
    inverses[i] = 1 / Math.max(pivot, inertia[i]);
  }
  for (const { below, above } of axes) {
    multiplyEntries(below, below, inverses);
    multiplyEntries(above, above, inverses);
  }
  const factors = { lower, upper, line: axes[1]?.stride ?? length, plane: axes[2]?.stride ?? length };
  return (from, to) => {
    multiplyEntries(to, from, inverses);
    solveGridFactors(to, factors);
  };
}
