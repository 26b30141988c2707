import { multiply, qr, type FlatMatrix } from '@rail/linalg';
import { coreOf, leftUnfolding, mirrored, rightUnfolding } from './core.js';
import { fibreColumns } from './operator/fibres.js';
import { orthogonalForm } from './orthogonalize.js';
import type { Train } from './train.js';

/**
 * For each mode, columns with the left singular vectors and values of that mode's unfolding, up to one factor for all.
 * Their norm is near 1, unless the train is zero.
 */
export function weightedFibres(train: Train): FlatMatrix[] {
  const cores = mirrored(orthogonalForm(train).cores);
  let center = cores[0];
  const fibres = cores.map((_, mode) => {
    const columns = fibreColumns(center);
    const next = cores[mode + 1];
    if (next) {
      const { r } = qr(leftUnfolding(center));
      center = coreOf(r.rows, next.size, multiply(r, rightUnfolding(next)).data);
    }
    return columns;
  });
  return fibres.reverse();
}
