// A value cannot be held where the flow leaves, unless the grid resolves the boundary layer in front of it.
// Forcing it would send ripples back through the box, so such a Dirichlet wall is released: it acts as an open one.
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import type { WallPlace } from './on-wall.js';

/** The released walls of one field, with a bit for each. It is a number so that a run's state can hold it. */
export type ReleasedWalls = number;

export const bitOf = ({ mode, side }: WallPlace): ReleasedWalls => 1 << (2 * mode + side);

export const isReleased = (released: ReleasedWalls, wall: WallPlace): boolean =>
  (released & bitOf(wall)) !== 0;

export function withReleasedWalls(axes: Triple<Axis>, released: ReleasedWalls): Triple<Axis> {
  return perMode((mode) => {
    const axis = axes[mode];
    const [lower, upper] = [0, 1].map((side) => isReleased(released, { mode, side }));
    if (!axis.walls || !axis.withWalls || !(lower || upper)) return axis;
    return axis.withWalls([lower ? 'open' : axis.walls[0], upper ? 'open' : axis.walls[1]]);
  });
}
