import { InputError } from '@rail/linalg';
import { scaleRows } from '@rail/linalg/internal';
import { Tucker, type Quadrature, type Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, requireTriple, type TuckerParts } from '@rail/tensor/internal';

/** The points and quadrature weights of x, y and z. Three axes of @rail/spectral are one. */
export type Grid = Triple<Quadrature>;

/** Where an axis's points lie. With one point, the half-width and both gaps are zero. */
export interface Extent {
  readonly middle: number;
  readonly halfWidth: number;
  readonly smallestGap: number;
  readonly largestGap: number;
}

export function extentOf({ points }: Quadrature): Extent {
  const sorted = points.slice().sort();
  const gaps = sorted
    .subarray(1)
    .map((x, i) => x - sorted[i])
    .sort();
  const halfWidth = (sorted[sorted.length - 1] - sorted[0]) / 2;
  return {
    middle: sorted[0] + halfWidth,
    halfWidth,
    smallestGap: gaps[0] ?? 0,
    largestGap: gaps.at(-1) ?? 0,
  };
}

export function requireGrid(grid: Grid): void {
  requireTriple(grid, 'The grid');
  for (const mode of MODES) {
    const name = `The ${MODE_NAMES[mode]} axis`;
    const { points, weights } = grid[mode] ?? {};
    if (!(points instanceof Float64Array && weights instanceof Float64Array))
      throw new InputError(`${name} needs points and weights, each a Float64Array.`);
    if (points.length === 0 || points.length !== weights.length) {
      throw new InputError(
        `${name} has ${points.length} points and ${weights.length} weights; give one or more points, with a weight for each.`,
      );
    }
    for (let i = 0; i < points.length; i++) {
      if (Number.isFinite(points[i]) && weights[i] > 0 && weights[i] < Infinity) continue;
      throw new InputError(
        `${name} has the point ${points[i]} with weight ${weights[i]}; give finite points and weights above zero.`,
      );
    }
  }
}

export function requireOnGrid(u: Tucker, grid: Grid, name: string): void {
  if (!(u instanceof Tucker)) throw new InputError(`${name} must be a Tucker tensor; hosvd makes one.`);
  requireGrid(grid);
  if (MODES.every((mode) => u.factors[mode].rows === grid[mode].points.length)) return;
  const sizes = grid.map(({ points }) => points.length).join('×');
  throw new InputError(`${name} is ${u.shape.join('×')} and the grid is ${sizes}; give them one shape.`);
}

/** Multiplies each entry by a power of its quadrature weight. The power ½ makes the Frobenius norm the L² norm. */
export function weighted({ core, factors }: TuckerParts, grid: Grid, power: number): TuckerParts {
  const scales = perMode((mode) => grid[mode].weights.map((weight) => weight ** power));
  return { core, factors: perMode((mode) => scaleRows(factors[mode], scales[mode])) };
}
