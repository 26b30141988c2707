// What the operations on a full grid cost, in the units of ../work.ts.
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import { sizeOf } from './arrays.js';

/** One call, whatever its size. */
const CALL = 2e3;
/**
 * One stage, whatever its size. It includes a part of what the checks and the outputs take after each step, or else
 * very many short steps would look cheap on a small grid.
 */
export const GRID_STAGE_WORK = 2e5;
/** What a fully implicit stage adds to that, and one iteration of its GMRES, whatever their size. */
export const [NEWTON_WORK, ITERATION_WORK] = [2e5, 1.5e4];
/** A grid with more points does not fit in the cache. */
const CACHED_POINTS = 1e5;
/** A walled axis whose matrices reach no further than this is stored as a band. */
const NARROW_BAND = 4;

/** For one point: a loop over the grid, a call of a user's function, and a solve with a stencil's factors. */
export const [LOOP, FUNCTION, STENCIL] = [1, 25, 9];

export function passWork(shape: Triple<number>, perPoint: number): number {
  const points = sizeOf(shape);
  return CALL + points * (points > CACHED_POINTS ? 1.5 * perPoint : perPoint);
}

/** For one point, a product with a dense matrix along a line of this length. */
export const denseLineWork = (n: number): number => 2 + 0.2 * n;

/** For one point, one of the axis's own operators. */
export function lineWork({ n, walls, bandwidth = n }: Axis, isCirculant: boolean): number {
  if (isCirculant) return 1 + 0.6 * Math.log2(n);
  if (!walls) return 4 + 1.5 * Math.log2(n);
  return 2 + (bandwidth <= NARROW_BAND ? 4 + 3 * bandwidth : denseLineWork(n));
}
