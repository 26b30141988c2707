import { InputError } from '@rail/linalg';
import { requireFinite, requirePositive } from '@rail/linalg/internal';
import { Tucker, type Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, requireTriple } from '@rail/tensor/internal';
import { extentOf, requireGrid, type Grid } from './grid.js';
import type { Moments } from './moments.js';

const MOST_STEPS = 200;
const MOST_HALVINGS = 60;
/** How far rounding may have moved the given moments, relative to their size. */
const SLACK = 1e-12;

/** exp(slope·ξ + curvature·ξ²) on one axis, scaled to unit mass, and its statistics. */
interface Factor {
  readonly slope: number;
  readonly values: Float64Array;
  readonly logMass: number;
  readonly mean: number;
  readonly meanSquare: number;
  readonly variance: number;
  /** The slope of the regression of ξ² on ξ, and the variance that it leaves. */
  readonly regression: number;
  readonly unexplained: number;
}

interface Fit {
  readonly curvature: number;
  readonly factors: Triple<Factor>;
  /** Convex, and least where each ξ has mean 0 and |ξ|² has mean 1. */
  readonly objective: number;
}

function factorOf(xi: Float64Array, weights: Float64Array, slope: number, curvature: number): Factor {
  const exponents = xi.map((x) => x * (slope + curvature * x));
  const top = exponents.reduce((most, value) => Math.max(most, value));
  const unscaled = exponents.map((exponent) => Math.exp(exponent - top));
  const mass = unscaled.reduce((sum, value, i) => sum + value * weights[i], 0);
  const values = unscaled.map((value) => value / mass);
  const average = (f: (x: number) => number): number =>
    values.reduce((sum, value, i) => sum + value * weights[i] * f(xi[i]), 0);
  const mean = average((x) => x);
  const meanSquare = average((x) => x * x);
  const variance = average((x) => (x - mean) ** 2);
  const regression = variance > 0 ? average((x) => (x - mean) * (x * x - meanSquare)) / variance : 0;
  const unexplained = average((x) => (x * x - meanSquare - regression * (x - mean)) ** 2);
  return {
    slope,
    values,
    logMass: top + Math.log(mass),
    mean,
    meanSquare,
    variance,
    regression,
    unexplained,
  };
}

function total(term: (mode: 0 | 1 | 2) => number): number {
  return term(0) + term(1) + term(2);
}

function mismatch({ factors }: Fit): number {
  return Math.hypot(...factors.map(({ mean }) => mean), total((mode) => factors[mode].meanSquare) - 1);
}

/** Damped Newton steps on three slopes and the shared curvature. */
function fitExponents(xi: Triple<Float64Array>, grid: Grid, start: number): Fit {
  const evaluate = (slopes: Triple<number>, curvature: number): Fit => {
    const factors = perMode((mode) => factorOf(xi[mode], grid[mode].weights, slopes[mode], curvature));
    return { curvature, factors, objective: total((mode) => factors[mode].logMass) - curvature };
  };
  // With two points or fewer on every axis, the means alone fix the values.
  const canBend = xi.some(({ length }) => length > 2);
  const improve = ({ factors, curvature, objective }: Fit): Fit | undefined => {
    const excess =
      total((mode) => factors[mode].meanSquare - factors[mode].regression * factors[mode].mean) - 1;
    const bend = canBend ? -excess / total((mode) => factors[mode].unexplained) : 0;
    const tilt = factors.map(({ mean, variance, regression }) =>
      variance > 0 ? -mean / variance - regression * bend : 0,
    );
    for (let halvings = 0, size = 1; halvings < MOST_HALVINGS; halvings++, size /= 2) {
      const next = evaluate(
        perMode((mode) => factors[mode].slope + size * tilt[mode]),
        curvature + size * bend,
      );
      if (next.objective <= objective + 1e-14 * (1 + Math.abs(objective) + Math.abs(curvature))) return next;
    }
    return undefined;
  };
  let fit = evaluate([0, 0, 0], canBend ? start : 0);
  for (let step = 0; step < MOST_STEPS; step++) {
    const next = improve(fit);
    if (!next || (mismatch(fit) < SLACK && mismatch(next) >= mismatch(fit))) break;
    fit = next;
  }
  return fit;
}

function unreachable(reason: string): InputError {
  return new InputError(`No Maxwellian on this grid has these moments: ${reason}.`);
}

/**
 * The quadrature-corrected Maxwellian: point values of A·exp(−β|x − c|²), of rank one, whose moments by the
 * grid's quadrature are the given ones. Throws an InputError if the grid holds no such function.
 */
export function maxwellian(moments: Moments, grid: Grid): Tucker {
  requireGrid(grid);
  requirePositive(moments?.mass, 'The mass');
  const { mass, momentum, energy } = moments;
  requireTriple(momentum, 'The momentum');
  momentum.forEach((component) => requireFinite(component, 'A component of the momentum'));
  requireFinite(energy, 'The energy');
  const extents = perMode((mode) => extentOf(grid[mode]));
  const mean = perMode((mode) => momentum[mode] / mass);
  const meanSquare = (2 * energy) / mass;
  for (const mode of MODES) {
    const { middle, halfWidth } = extents[mode];
    if (Math.abs(mean[mode] - middle) > halfWidth + SLACK * Math.abs(middle))
      throw unreachable(`the mean ${MODE_NAMES[mode]}, ${mean[mode]}, is outside the box; widen the box`);
  }
  const variance = meanSquare - total((mode) => mean[mode] ** 2);
  if (extents.every(({ halfWidth }) => halfWidth === 0) && Math.abs(variance) <= SLACK * meanSquare)
    return Tucker.outer(
      perMode((mode) => [1 / grid[mode].weights[0]]),
      mass,
    );
  if (variance <= 0)
    throw unreachable('the temperature is not positive; give an energy above |momentum|²/(2·mass)');

  const spread = Math.sqrt(variance);
  const xi = perMode((mode) =>
    grid[mode].points.map((x, _, { length }) => (length > 1 ? (x - mean[mode]) / spread : 0)),
  );
  // The first guess is no narrower than the grid's spacing, or it would see a single point.
  const gap = Math.max(...extents.map(({ largestGap }) => largestGap)) / spread;
  const fit = fitExponents(xi, grid, -Math.min(1.5, 0.5 / gap ** 2));
  if (!(mismatch(fit) <= (SLACK * meanSquare) / variance))
    throw unreachable(
      'the temperature is too low for the spacing, or too high for the box; refine the grid or widen the box',
    );
  const reach = Math.max(...extents.map(({ halfWidth }) => halfWidth)) / spread;
  if (fit.curvature * reach ** 2 > 1e-6)
    throw unreachable('the energy is above that of any bell curve in the box; widen the box');
  return Tucker.outer(
    perMode((mode) => fit.factors[mode].values),
    mass,
  );
}
