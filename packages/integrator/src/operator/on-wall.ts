// A function on a wall is a tensor with a single point along the wall's axis.
import { scaleRows, takeRows, zeros } from '@rail/linalg/internal';
import { multiply } from '@rail/linalg';
import { wallFactors } from '@rail/spectral/internal';
import type { Mode } from '@rail/tensor';
import { perMode, zeroParts, type TuckerParts } from '@rail/tensor/internal';
import type { Problem } from '../problem/problem.js';
import type { Grid } from '../space/grid.js';
import { asTerm, mapFactors, total, type Term } from '../space/term.js';
import type { RankOne } from './coefficient.js';
import { coefficientOf } from './diffusion.js';
import { diagonalFactor, type KroneckerTerm } from './kronecker.js';

export interface WallPlace {
  readonly mode: Mode;
  /** 0 for the lower wall, and 1 for the upper. */
  readonly side: number;
}

/** A line whose values differ by less than this part is a constant. */
const UNIFORM = 1e-14;

export const inwardSign = ({ side }: WallPlace): number => (side ? -1 : 1);

export const rowOf = (grid: Grid, { mode, side }: WallPlace): number => side * (grid.axes[mode].n - 1);

/** What an inward flux of 1 adds to the rate of u at the wall's points. */
export function rateOfFlux(grid: Grid, wall: WallPlace): number {
  return wallFactors(grid.axes[wall.mode])[wall.side] / grid.roots[wall.mode][rowOf(grid, wall)];
}

/** The sum of terms on the wall, with orthonormal factors. Each is given on all points, or on the wall alone. */
export function onWall(grid: Grid, wall: WallPlace, terms: readonly Term[]): TuckerParts {
  if (terms.length === 0) return zeroParts(perMode((mode) => (mode === wall.mode ? 1 : grid.axes[mode].n)));
  const cut = (term: Term): TuckerParts =>
    mapFactors(term, (factor, mode) =>
      mode === wall.mode ? takeRows(factor, [wall.side * (factor.rows - 1)]) : factor,
    );
  return total(terms.map((term) => asTerm(cut(term), term.weight)));
}

/** The point values of a function that is weighted along the wall. */
export function alongWall(grid: Grid, wall: WallPlace, weighted: TuckerParts): TuckerParts {
  return mapFactors(weighted, (factor, mode) =>
    mode === wall.mode
      ? factor
      : scaleRows(
          factor,
          grid.roots[mode].map((root) => 1 / root),
        ),
  );
}

/** Values that are weighted along the wall, as weighted values on all points that are zero off the wall. */
export function lifted(grid: Grid, wall: WallPlace, values: TuckerParts): TuckerParts {
  const [roots, row] = [grid.roots[wall.mode], rowOf(grid, wall)];
  const profile = zeros(roots.length, 1).set(row, 0, roots[row]);
  return mapFactors(values, (factor, mode) => (mode === wall.mode ? multiply(profile, factor) : factor));
}

/** u ↦ the rate that an inward flux of speed·u causes, for a speed on the wall. `name` tells speeds apart. */
export function wallFlux(
  grid: Grid,
  wall: WallPlace,
  speed: readonly RankOne[],
  name: string,
): KroneckerTerm[] {
  const place = `wall ${wall.mode}.${wall.side}`;
  const selector = new Float64Array(grid.axes[wall.mode].n);
  selector[rowOf(grid, wall)] = rateOfFlux(grid, wall);
  return speed.map(({ weight, lines }, index) => {
    const isUniform = lines.map((line) =>
      line.every((value) => Math.abs(value - line[0]) <= UNIFORM * Math.abs(line[0])),
    );
    return {
      weight: lines.reduce((product, line, mode) => product * (isUniform[mode] ? line[0] : 1), weight),
      factors: perMode((mode) => {
        if (mode === wall.mode) return diagonalFactor(place, selector);
        return isUniform[mode] ? undefined : diagonalFactor(`${name} on ${place}, ${index}`, lines[mode]);
      }),
    };
  });
}

/** The diffusion across a wall, taken just inside it. */
export function diffusionAt(
  { problem, grid }: { problem: Problem; grid: Grid },
  wall: WallPlace,
  time: number,
): number {
  const { from, to } = grid.axes[wall.mode];
  return coefficientOf(problem, wall.mode)(
    (wall.side ? to : from) + inwardSign(wall) * 1e-12 * (to - from),
    time,
  );
}
