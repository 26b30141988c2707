// The operator along one axis as a band matrix, for the K steps of a fully implicit stage.
import { FlatMatrix } from '@rail/linalg';
import { BandMatrix } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import type { WeightedFactor } from './separable-part.js';

/** A matrix, and for each unknown its row in it. */
export interface AxisBand {
  readonly matrix: BandMatrix;
  readonly places?: Int32Array;
}

/** Up to this size a periodic axis gets its exact, dense matrix. */
const SMALL_AXIS = 64;

/** The exact matrix. Columns that are further apart than the band is wide are found with one probe. */
function probedBand(factors: readonly WeightedFactor[], n: number, bandwidth: number): BandMatrix {
  const matrix = new BandMatrix(n, bandwidth);
  for (const { weight, factor } of factors) {
    const width = factor.form?.kind === 'product' ? 0 : bandwidth;
    const count = Math.min(n, 2 * width + 1);
    const probes = new FlatMatrix(n, count);
    for (let j = 0; j < n; j++) probes.data[j + n * (j % count)] = 1;
    const { data } = factor.apply(probes);
    for (let j = 0; j < n; j++) {
      for (let i = Math.max(0, j - width); i <= Math.min(n - 1, j + width); i++)
        matrix.add(i, j, weight * data[i + n * (j % count)]);
    }
  }
  return matrix;
}

/** The sum of the coefficients of one kind of factor, at each point. */
function coefficientOf(factors: readonly WeightedFactor[], kind: string, n: number): Float64Array {
  const sum = new Float64Array(n);
  for (const { weight, factor } of factors) {
    if (factor.form?.kind !== kind) continue;
    const { values } = factor.form;
    for (let i = 0; i < n; i++) sum[i] += weight * (values ? values[i] : 1);
  }
  return sum;
}

/** The weights that give u on a cell's face from two cells upwind of it and one downwind, to third order. */
const UPWIND = [-1 / 6, 5 / 6, 1 / 3];

/**
 * Differences in place of a periodic axis's dense operator. They are close to it on smooth functions, and within
 * a small factor on all. Taking the points from both ends in turn folds the ring into a band.
 */
function periodicBand(factors: readonly WeightedFactor[], { n, spacing }: Axis): AxisBand {
  const places = Int32Array.from({ length: n }, (_, i) => (2 * i < n ? 2 * i : 2 * (n - i) - 1));
  const matrix = new BandMatrix(n, 4);
  const add = (i: number, j: number, value: number): void =>
    matrix.add(places[(i + n) % n], places[(j + n) % n], value);
  const [rate, carried, advected, diffusion] = ['product', 'divergence', 'gradient', 'diffusion'].map(
    (kind) => coefficientOf(factors, kind, n),
  );
  for (let i = 0; i < n; i++) {
    const next = (i + 1) % n;
    add(i, i, rate[i]);
    // In the system's matrix, diffusion has a negative weight.
    const conductance = Math.max(0, -(diffusion[i] + diffusion[next]) / 2) / spacing ** 2;
    add(i, i, conductance);
    add(i, next, -conductance);
    add(next, i, -conductance);
    add(next, next, conductance);
    const speed = (carried[i] + carried[next] + advected[i] + advected[next]) / 2;
    for (let k = 0; k < UPWIND.length; k++) {
      const cell = speed > 0 ? i - 1 + k : i + 2 - k;
      const flux = (UPWIND[k] * (carried[(cell + n) % n] + advected[(cell + n) % n])) / spacing;
      add(i, cell, flux);
      add(i + 1, cell, -flux);
    }
    // c·∂u is ∂(c·u) less u·∂c.
    add(i, i, (advected[(i + n - 1) % n] - advected[next]) / (2 * spacing));
  }
  return { matrix, places };
}

/** Σ weight·factor on the `n` unknowns of an axis: exact between walls, and with nothing of size n² on a large periodic axis. */
export function axisBand(factors: readonly WeightedFactor[], axis: Axis, n: number): AxisBand {
  if (!axis.walls && n > SMALL_AXIS) return periodicBand(factors, axis);
  return { matrix: probedBand(factors, n, Math.min(n - 1, axis.bandwidth ?? n)) };
}
