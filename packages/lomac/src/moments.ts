import { FlatMatrix } from '@rail/linalg';
import { allocate } from '@rail/linalg/internal';
import type { Triple, Tucker } from '@rail/tensor';
import { contract, perMode, type TuckerParts } from '@rail/tensor/internal';
import { requireOnGrid, type Grid } from './grid.js';

/** The first moments of a function u, about the origin. */
export interface Moments {
  /** ∫u */
  readonly mass: number;
  /** ∫x u */
  readonly momentum: Triple<number>;
  /** ∫|x|²u/2 */
  readonly energy: number;
}

/** Moments along each axis on its own. */
export interface AxisMoments {
  readonly mass: number;
  readonly first: Triple<number>;
  readonly second: Triple<number>;
}

/** Columns that integrate against 1, x − centre and (x − centre)². */
export function powerColumns(points: Float64Array, weights: Float64Array, centre: number): FlatMatrix {
  const n = points.length;
  const data = allocate(3 * n);
  data.set(weights);
  for (let i = 0; i < n; i++) {
    data[i + n] = weights[i] * (points[i] - centre);
    data[i + 2 * n] = data[i + n] * (points[i] - centre);
  }
  return new FlatMatrix(n, 3, data);
}

export function axisMoments(u: TuckerParts, powers: Triple<FlatMatrix>): AxisMoments {
  const { data } = contract(u, powers);
  return { mass: data[0], first: [data[1], data[3], data[9]], second: [data[2], data[6], data[18]] };
}

/** The mass, momentum and energy of a tensor of point values, by the grid's quadrature. No full tensor is formed. */
export function moments(u: Tucker, grid: Grid): Moments {
  requireOnGrid(u, grid, 'The tensor');
  const powers = perMode((mode) => powerColumns(grid[mode].points, grid[mode].weights, 0));
  const { mass, first, second } = axisMoments(u, powers);
  return { mass, momentum: first, energy: (second[0] + second[1] + second[2]) / 2 };
}
