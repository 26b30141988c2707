import type { FlatMatrix } from '@rail/linalg';
import { allocate, type Lu } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import type { DiffusionFactor } from '../../operator/diffusion.js';
import type { WorkMeter } from '../../seams/work-meter.js';
import { factorizationWork } from '../work.js';
import { axisBand, type AxisBand } from './axis-band.js';
import type { WeightedFactor } from './separable-part.js';
import { Smoother } from './smoothing.js';

/** The solves only supply directions, so a factorization serves for weights and shifts within these ratios. */
const SIMILAR_WEIGHTS = 1.2;
const SIMILAR_SHIFTS = 1.5;
/** From this bandwidth on, a factorization is worth keeping from step to step. */
const WIDE_BAND = 150;
/** The numbers that the kept factorizations of one axis may hold. */
const MOST_KEPT = 1e7;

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

/** The last matrix of one axis and its factorizations, kept through a run. What it holds changes no result. */
export class KeptFactorizations {
  smoother?: Smoother;
  private last?: { key: string; band: AxisBand; byShift: Map<number, Lu> };

  of(factors: readonly WeightedFactor[], axis: Axis, n: number, shift: number): { band: AxisBand; lu: Lu } {
    const key = factors.map(({ weight, factor }) => `${weight} ${factor.name}`).join();
    if (this.last?.key !== key) this.last = { key, band: axisBand(factors, axis, n), byShift: new Map() };
    const { band, byShift } = this.last;
    const lu = byShift.get(shift) ?? band.matrix.factor(shift);
    if (!byShift.has(shift) && byShift.size * band.matrix.data.length > MOST_KEPT) byShift.clear();
    byShift.set(shift, lu);
    return { band, lu };
  }
}

/** Shifted solves along one axis during one step. */
export class AxisSolver {
  private factors: readonly WeightedFactor[] = [];
  private shifted: { shift: number; band: AxisBand; lu: Lu }[] = [];

  constructor(
    private readonly axis: Axis,
    private readonly kept: KeptFactorizations,
    private readonly meter: WorkMeter,
  ) {}

  get smoother(): Smoother {
    return (this.kept.smoother ??= new Smoother(this.axis));
  }

  /** About (shift·I + Σ weight·factor)⁻¹·columns, for a positive shift. Nothing if that matrix is singular. */
  solve(factors: readonly WeightedFactor[], shift: number, columns: FlatMatrix): FlatMatrix | undefined {
    const diffusion = factors.length === 1 ? (factors[0].factor as Partial<DiffusionFactor>) : undefined;
    if (diffusion?.solve && diffusion.isDissipative)
      return diffusion.solve(-factors[0].weight, allocate(columns.columns).fill(shift), columns);
    const { band, lu } = this.factorization(factors, shift, columns.rows);
    return lu.pivotRatio > 0 ? lu.solve(columns, band.places) : undefined;
  }

  private factorization(
    factors: readonly WeightedFactor[],
    wanted: number,
    n: number,
  ): { band: AxisBand; lu: Lu } {
    if (this.shifted.length === 0 || !isSimilar(this.factors, factors))
      [this.factors, this.shifted] = [factors, []];
    const known = this.shifted.find(({ shift }) => isWithin(shift, wanted, SIMILAR_SHIFTS));
    if (known) return known;
    // Shifts from a fixed ladder come back in later steps.
    const isWide = !!this.axis.walls && Math.min(n, this.axis.bandwidth ?? n) > WIDE_BAND;
    const shift = isWide ? 2 ** (Math.round(2 * Math.log2(wanted)) / 2) : wanted;
    const found = this.kept.of(this.factors, this.axis, n, shift);
    this.meter.add((isWide ? 0.2 : 2) * factorizationWork(n, found.band.matrix.bandwidth));
    this.shifted.push({ shift, ...found });
    return found;
  }
}
