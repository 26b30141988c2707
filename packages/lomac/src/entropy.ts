import type { Tucker } from '@rail/tensor';
import { requireOnGrid, type Grid } from './grid.js';

/** u·log(u/reference), by the rule of {@link relativeEntropy}. */
function entropyDensity(u: number, reference: number): number {
  if (u <= 0) return 0;
  const ratio = u / reference;
  if (ratio > 0 && ratio < Infinity) return u * Math.log(ratio);
  return u * (Math.log(u) - Math.log(Math.max(reference, Number.MIN_VALUE)));
}

/**
 * The Kullback relative entropy ∫u·log(u/reference) of two tensors of point values, one slice at a time.
 * A point where u ≤ 0 adds nothing. A reference value ≤ 0, as in a tail that underflowed, counts as 5e-324.
 */
export function relativeEntropy(u: Tucker, reference: Tucker, grid: Grid): number {
  requireOnGrid(u, grid, 'The tensor');
  requireOnGrid(reference, grid, 'The reference');
  const [x, y, z] = grid.map(({ weights }) => weights);
  let entropy = 0;
  for (let k = 0; k < z.length; k++) {
    const values = u.slice(2, k).data;
    const references = reference.slice(2, k).data;
    let plane = 0;
    for (let j = 0, at = 0; j < y.length; j++) {
      let line = 0;
      for (let i = 0; i < x.length; i++, at++) line += x[i] * entropyDensity(values[at], references[at]);
      plane += y[j] * line;
    }
    entropy += z[k] * plane;
  }
  return entropy;
}
