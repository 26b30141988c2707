import type { Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, sumParts, type TuckerParts } from '@rail/tensor/internal';
import { footprint, type Footprint } from './footprint.js';
import { extentOf, type Grid } from './grid.js';
import { axisMoments, powerColumns, type AxisMoments } from './moments.js';
import type { Conserved } from './options.js';

/** A moment that would change by this fraction of its natural scale is plainly not conserved. */
const PLAIN_CHANGE = 1e-3;
const TAPER_POINTS = 12;
/** The solution stays clear of an axis's ends if less than this fraction of ∫u² is under the taper. */
const CLEAR = 1e-3;

/**
 * A window that falls to zero at both ends, if the solution stays clear of them. A barely resolved feature
 * rings out to the ends, where x and x² break periodicity and turn the ringing into a false rate.
 * Binomial steps cancel it.
 */
function taper(shares: Float64Array): Float64Array {
  const n = shares.length;
  const length = Math.min(TAPER_POINTS, Math.floor(n / 4));
  const window = new Float64Array(n).fill(1);
  let covered = 0;
  for (let i = 0, step = 2 ** -length, height = 0; i < length; i++) {
    window[i] = window[n - 1 - i] = height += step;
    step *= (length - i) / (i + 1);
    covered += shares[i] + shares[n - 1 - i];
  }
  return covered < CLEAR ? window : window.fill(1);
}

/** The rates of the moments about the solution's centre: of each, the smaller reading with and without the taper. */
function centredRates(grid: Grid, rate: readonly TuckerParts[], { centre, shares }: Footprint): AxisMoments {
  const read = (weights: Triple<Float64Array>): AxisMoments => {
    const powers = perMode((mode) => powerColumns(grid[mode].points, weights[mode], centre[mode]));
    return rate
      .map((term) => axisMoments(term, powers))
      .reduce((a, b) => ({
        mass: a.mass + b.mass,
        first: perMode((mode) => a.first[mode] + b.first[mode]),
        second: perMode((mode) => a.second[mode] + b.second[mode]),
      }));
  };
  const roots = perMode((mode) => grid[mode].weights.map(Math.sqrt));
  const plain = read(roots);
  const tapered = read(perMode((mode) => taper(shares[mode]).map((height, i) => height * roots[mode][i])));
  const smaller = (a: number, b: number): boolean => Math.abs(a) < Math.abs(b);
  return {
    mass: plain.mass,
    first: perMode((mode) => (smaller(tapered.first[mode], plain.first[mode]) ? tapered : plain).first[mode]),
    second: (smaller(total(tapered.second), total(plain.second)) ? tapered : plain).second,
  };
}

function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function warning(quantity: string, change: number, remedy: Conserved): string {
  return (
    `The equation does not conserve ${quantity}: at its present rate it would change by ${change.toPrecision(2)} ` +
    `times its natural scale over the run. Forcing it to stay constant gives a wrong solution. Set conserve to "${remedy}".`
  );
}

/** Warnings by quantity, for the conserved moments that the equation changes. Tensors are scaled by root weights. */
export function reviewConservation(
  grid: Grid,
  conserve: Conserved,
  solution: TuckerParts,
  rate: readonly TuckerParts[],
  duration: number,
): Record<string, string> {
  if (conserve === 'mass' || rate.length === 0) return {};
  // A solution that starts from zero takes its scale from what the run will add.
  const size =
    footprint(solution, grid) ??
    footprint(
      sumParts(
        rate,
        rate.map(() => duration),
      ),
      grid,
    );
  if (!size) return {};
  const { centre } = size;
  const { mass, first, second } = centredRates(grid, rate, size);
  const spread = perMode((mode) => Math.max(size.spread[mode], extentOf(grid[mode]).smallestGap));
  const relative = (change: number, scale: number): number =>
    Math.abs((change / size.amount / scale) * duration);
  // Along an axis of one point, the moments only repeat the mass.
  const free = MODES.filter((mode) => grid[mode].points.length > 1);
  const warnings: Record<string, string> = {};

  const momentumRate = perMode((mode) => first[mode] + centre[mode] * mass);
  const momentumChange = perMode((mode) => relative(momentumRate[mode], spread[mode]));
  const moving = free.filter((mode) => momentumChange[mode] > PLAIN_CHANGE);
  if (moving.length > 0) {
    const along = moving.map((mode) => MODE_NAMES[mode]).join(', ');
    const change = Math.max(...moving.map((mode) => momentumChange[mode]));
    warnings.momentum = warning(`momentum along ${along}`, change, 'mass');
  }

  if (conserve !== 'energy' || grid.every(({ points }) => points.length < 3)) return warnings;
  // Where momentum is conserved, its rate is noise that a far origin would magnify.
  const squareRate =
    total(free.map((mode) => second[mode] - centre[mode] ** 2 * mass)) +
    total(moving.map((mode) => 2 * centre[mode] * momentumRate[mode]));
  const energyChange = relative(squareRate, total(free.map((mode) => spread[mode] ** 2)));
  if (energyChange > PLAIN_CHANGE)
    warnings.energy = warning('energy', energyChange, moving.length > 0 ? 'mass' : 'momentum');
  return warnings;
}
