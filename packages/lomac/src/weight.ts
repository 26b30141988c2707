import type { Quadrature, Triple } from '@rail/tensor';
import { MODES, perMode, type TuckerParts } from '@rail/tensor/internal';
import { footprint, type Footprint } from './footprint.js';
import { extentOf, type Grid } from './grid.js';
import { axisMoments, powerColumns } from './moments.js';

/** This many standard deviations out, a Gaussian has fallen to rounding. So has its spectrum. */
const REACH = 8.5;

type Shape = Pick<Footprint, 'centre' | 'spread'>;

/** The mean and deviation of data that is mostly of one sign, and otherwise those of its magnitude. */
function shapeOf(u: TuckerParts, grid: Grid): Shape | undefined {
  const magnitude = footprint(u, grid);
  if (!magnitude) return undefined;
  const { centre, amount } = magnitude;
  const { mass, first, second } = axisMoments(
    u,
    perMode((mode) => powerColumns(grid[mode].points, grid[mode].weights.map(Math.sqrt), centre[mode])),
  );
  const variance = perMode((mode) => second[mode] / mass - (first[mode] / mass) ** 2);
  const variances = MODES.filter((mode) => grid[mode].points.length > 1).map((mode) => variance[mode]);
  if (Math.abs(mass) < amount / 2 || !variances.every((each) => each > 0)) return magnitude;
  // Nearly round data gets the Maxwellian that collisions relax it to, so that f₂ vanishes at equilibrium.
  const isRound = Math.max(...variances) <= 2 * Math.min(...variances);
  const pooled = variances.reduce((sum, each) => sum + each / variances.length, 0);
  return {
    centre: perMode((mode) => centre[mode] + first[mode] / mass),
    spread: perMode((mode) => Math.sqrt(isRound ? pooled : variance[mode])),
  };
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** The nearest Gaussian that the grid resolves and that vanishes at both ends of the axis. */
function fittedGaussian(axis: Quadrature, centre: number | undefined, spread = Infinity): Float64Array {
  const { middle, halfWidth, largestGap } = extentOf(axis);
  if (halfWidth === 0) return axis.points.map(() => 1);
  // A coarse grid cannot have both to rounding: its ends and its highest wave number then get equal tails.
  const reach = Math.min(REACH, Math.sqrt((Math.PI * halfWidth) / largestGap));
  const width = clamp(spread, (reach * largestGap) / Math.PI, halfWidth / reach);
  const play = halfWidth - reach * width;
  const peak = clamp(centre ?? middle, middle - play, middle + play);
  return axis.points.map((x) => Math.exp(-(((x - peak) / width) ** 2) / 2));
}

/** The weight's factor on each axis. `u` is scaled by root weights, with orthonormal factors. */
export function weightFactors(grid: Grid, u: TuckerParts, s: number | undefined): Triple<Float64Array> {
  if (s !== undefined) {
    // On an axis of one point the factor is a constant, which cancels.
    return perMode((mode) =>
      grid[mode].points.map((x, _, all) => (all.length > 1 ? Math.exp(-s * x * x) : 1)),
    );
  }
  const shape = shapeOf(u, grid);
  return perMode((mode) => fittedGaussian(grid[mode], shape?.centre[mode], shape?.spread[mode]));
}
