import {
  finiteDifferenceAxis,
  fourierAxis,
  legendreAxis,
  type Axis,
  type Geometry,
  type Wall,
} from '@rail/spectral';
import { MOST_DENSE_POINTS } from '@rail/spectral/internal';
import { located, ModelError, type Place } from '../errors.js';
import type { Walls } from './walls.js';

/** An axis of a file, once the parameters have their values. */
export interface StatedAxis {
  readonly name: string;
  readonly place: Place;
  readonly from: number;
  readonly to: number;
  readonly geometry?: Geometry;
  /** Missing on a periodic axis. */
  readonly grid?: Walls['grid'];
  readonly walls?: readonly [Wall, Wall];
}

/** One point at 0 with weight 1, so that norms and moments are those of the lower dimension. */
export const omittedAxis = (): Axis => fourierAxis({ from: -0.5, to: 0.5, n: 1 });

function requireSize({ name, grid }: StatedAxis, n: number, place: Place): void {
  const has = `The ${name} axis has n = ${n}`;
  if (grid && n < 3) throw new ModelError(`${has}, too few for its walls; give 3 or more.`, place);
  if (grid !== 'legendre' || n <= MOST_DENSE_POINTS) return;
  throw new ModelError(
    `${has}, over the limit of ${MOST_DENSE_POINTS} Legendre points; give fewer, or grid = "fd4" in boundary.${name}.`,
    place,
  );
}

/** `nPlace` is where n was given. */
export function makeAxis(axis: StatedAxis, n: number, nPlace: Place, breaks: readonly number[]): Axis {
  const { place, from, to, geometry, grid, walls = 'no-flux' as const } = axis;
  requireSize(axis, n, nPlace);
  return located(place, () => {
    if (!grid) return fourierAxis({ from, to, n, breaks });
    const options = { from, to, n, breaks, geometry, walls };
    if (grid === 'legendre') return legendreAxis(options);
    return finiteDifferenceAxis({ ...options, order: grid === 'fd2' ? 2 : 4 });
  });
}
