// The grids of the check's runs, and the grid that a run would need.
import { explanationOf } from '@rail/model/internal';
import type { Axis } from '@rail/spectral';
import { MOST_DENSE_POINTS, MOST_POINTS } from '@rail/spectral/internal';
import type { Simulation } from '../simulation/simulation.js';
import { roughNorms } from '../solution/along-axes.js';
import { fieldsOf } from '../solution/any-solution.js';
import { signalSizes } from './signal.js';

export type Grid = readonly number[];

export const COARSER = 3 / 4;
const FINER = 3 / 2;
/** An axis with fewer points has no coarser grid worth comparing with. */
const LEAST_TO_COARSEN = 8;
/** The most points that rail chooses by itself. They leave room for the check's finer grid. */
const MOST_CHOSEN = { legendre: 1024, other: 65536 };

const isLegendre = ({ walls, bandwidth = Infinity, n }: Axis): boolean =>
  walls !== undefined && bandwidth > Math.min(3, n - 2);

function hasSmallFactors(n: number): boolean {
  let rest = n;
  for (const prime of [2, 3, 5]) while (rest % prime === 0) rest /= prime;
  return rest === 1;
}

/** The next size, upwards or downwards, for which the FFT is fast. */
function roundSize(size: number, direction: 1 | -1): number {
  let n = direction > 0 ? Math.ceil(size) : Math.floor(size);
  while (!hasSmallFactors(n)) n += direction;
  return n;
}

/** Data that does not say where it lies has values on one grid only. */
export const isGridFixed = (simulation: Simulation): boolean => !!explanationOf(simulation.run).isGridFixed;

export function coarserGrid({ settings }: Simulation): Grid {
  return settings.n.map((n) => {
    if (n === 1) return 1;
    return n < LEAST_TO_COARSEN ? n + 3 : roundSize(COARSER * n, -1);
  });
}

/** An axis that cannot be refined is coarsened, which overstates its error. */
export function finerGrid(simulation: Simulation): Grid {
  const { settings, run } = simulation;
  return settings.n.map((n, mode) => {
    if (n === 1) return 1;
    const finer = roundSize(Math.max(FINER * n, n + 4), 1);
    const most = isLegendre(run.axes[mode]) ? MOST_DENSE_POINTS : MOST_POINTS;
    return finer <= most ? finer : roundSize(COARSER * n, -1);
  });
}

/** Each axis's points times its factor. */
export function scaledGrid(grid: Grid, factors: readonly number[]): Grid {
  return grid.map((n, mode) => (factors[mode] > 1 ? roundSize(n * factors[mode], 1) : n));
}

export function mostChosenPoints(simulation: Simulation): Grid {
  const { run } = simulation;
  return run.axes.map((axis) => MOST_CHOSEN[isLegendre(axis) ? 'legendre' : 'other']);
}

/** The part of the signal in each axis's barely resolved modes, at the end or in a snapshot. */
export function roughnessOf(simulation: Simulation): readonly number[] {
  const sizes = signalSizes(simulation);
  const norms = fieldsOf(simulation.step).map(roughNorms);
  return simulation.settings.n.map((_, mode) =>
    Math.max(
      simulation.extent.snapshotRoughness[mode],
      ...norms.map((each, k) => each[mode] / (sizes[k] || 1)),
    ),
  );
}
