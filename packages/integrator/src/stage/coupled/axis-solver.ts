import type { FlatMatrix } from '@rail/linalg';
import { allocate, takeRows, type Lu } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import type { DiffusionFactor } from '../../operator/diffusion.js';
import type { WorkMeter } from '../../seams/work-meter.js';
import { factorizationWork } from '../work.js';
import { axisBand, type AxisBand } from './axis-band.js';
import type { WeightedFactor } from './separable-part.js';

/** The solves only supply directions, so factors serve for weights and shifts within these ratios. */
const SIMILAR_WEIGHTS = 1.2;
const SIMILAR_SHIFTS = 1.5;

const isWithin = (a: number, b: number, ratio: number): boolean =>
  a === b || (a / b <= ratio && b / a <= ratio && a / b > 0);

function isSimilar(a: readonly WeightedFactor[], b: readonly WeightedFactor[]): boolean {
  return (
    a.length === b.length &&
    a.every(
      ({ factor, weight }, i) =>
        factor.name === b[i].factor.name && isWithin(weight, b[i].weight, SIMILAR_WEIGHTS),
    )
  );
}

/** Shifted solves along one axis, with the factorizations that a step has made so far. */
export class AxisSolver {
  private known?: {
    factors: readonly WeightedFactor[];
    band: AxisBand;
    shifted: { shift: number; lu: Lu }[];
  };

  constructor(
    private readonly axis: Axis,
    private readonly meter: WorkMeter,
  ) {}

  /** About (shift·I + Σ weight·factor)⁻¹·columns, for a positive shift. Nothing if that matrix is singular. */
  solve(factors: readonly WeightedFactor[], shift: number, columns: FlatMatrix): FlatMatrix | undefined {
    const diffusion = factors.length === 1 ? (factors[0].factor as Partial<DiffusionFactor>) : undefined;
    if (diffusion?.solve && diffusion.isDissipative)
      return diffusion.solve(-factors[0].weight, allocate(columns.columns).fill(shift), columns);
    const { band, lu } = this.factorization(factors, shift, columns.rows);
    if (!(lu.pivotRatio > 0)) return undefined;
    const { places } = band;
    if (!places) return lu.solve(columns);
    const order = new Int32Array(places.length);
    places.forEach((place, i) => (order[place] = i));
    return takeRows(lu.solve(takeRows(columns, order)), places);
  }

  private factorization(
    factors: readonly WeightedFactor[],
    shift: number,
    n: number,
  ): { band: AxisBand; lu: Lu } {
    if (!this.known || !isSimilar(this.known.factors, factors)) {
      this.known = { factors, band: axisBand(factors, this.axis, n), shifted: [] };
      this.meter.add(factors.length * factorizationWork(n, this.known.band.matrix.bandwidth));
    }
    const { band, shifted } = this.known;
    let lu = shifted.find((each) => isWithin(each.shift, shift, SIMILAR_SHIFTS))?.lu;
    if (!lu) {
      this.meter.add(factorizationWork(n, band.matrix.bandwidth));
      lu = band.matrix.factor(shift);
      shifted.push({ shift, lu });
    }
    return { band, lu };
  }
}
