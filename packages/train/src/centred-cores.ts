import { multiply, qr } from '@rail/linalg';
import { coreOf, leftUnfolding, mirrored, rightUnfolding, type Core } from './core.js';
import { orthogonalize } from './orthogonalize.js';
import type { Train } from './train.js';

/** Each core as it is when all the others are orthogonal, so that it holds the whole norm. One sweep finds them all. */
export function centredCores(train: Train): Core[] {
  const cores = mirrored(orthogonalize(train).cores);
  for (let mode = 1; mode < cores.length; mode++) {
    const { r } = qr(leftUnfolding(cores[mode - 1]));
    cores[mode] = coreOf(r.rows, cores[mode].size, multiply(r, rightUnfolding(cores[mode])).data);
  }
  return mirrored(cores);
}
