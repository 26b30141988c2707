import { FlatMatrix } from '@rail/linalg';
import { allocate } from '@rail/linalg/internal';
import { Tucker, type Quadrature, type Triple } from '@rail/tensor';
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

/** A run asks for its moments after every step, and an axis of @rail/spectral never changes. Plain arrays may. */
const powersOfAxes = new WeakMap<Quadrature, FlatMatrix>();

function powersAboutOrigin(axis: Quadrature): FlatMatrix {
  const powers = powerColumns(axis.points, axis.weights, 0);
  if ('divergence' in axis) powersOfAxes.set(axis, powers);
  return powers;
}

/** The mass, momentum and energy of a tensor of point values, by the grid's quadrature. No full tensor is formed. */
export function moments(u: Tucker, grid: Grid): Moments {
  const known = Array.isArray(grid) ? grid.map((axis) => powersOfAxes.get(axis)) : [];
  const fits =
    u instanceof Tucker &&
    known.length === 3 &&
    known.every((each, mode) => each?.rows === u.factors[mode].rows);
  if (!fits) requireOnGrid(u, grid, 'The tensor');
  const powers = perMode((mode) => known[mode] ?? powersAboutOrigin(grid[mode]));
  const { mass, first, second } = axisMoments(u, powers);
  return { mass, momentum: first, energy: (second[0] + second[1] + second[2]) / 2 };
}
