// The G step of a fully implicit stage: the Galerkin system for the cores of all fields together.
import { ComputationError } from '@rail/linalg';
import {
  allocate,
  applyTerms,
  asColumn,
  dot,
  euclideanNorm,
  gmres,
  offsetsOf,
  type SystemTerm,
} from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { MODES, type Block } from '@rail/tensor/internal';
import type { Summand } from '../../seams/format.js';
import type { WorkMeter } from '../../seams/work-meter.js';
import { gmresTolerance } from '../../tolerances.js';
import { combine, padded } from '../cores.js';
import type { FieldStep } from '../field-step.js';
import { coreProductWork, factorizationWork } from '../work.js';
import { merged, type Galerkin, type GalerkinTerm } from './galerkin.js';
import type { LinearStage, StagePart } from './linear-stage.js';
import { SeparablePart } from './separable-part.js';

/** Systems up to the first size are solved directly at once, and those up to the second where GMRES fails. */
const [SMALL_SYSTEM, LARGEST_DIRECT] = [100, 3000];
const MOST_ITERATIONS = 2000;
const MOST_PASSES = 5;
/** An eigenvalue or a pivot below this fraction of the largest is zero. */
const SINGULAR = 1e-13;
/** Below this fraction, an eigenvalue is too small for a preconditioner to divide by. */
const NEARLY_SINGULAR = 1e-9;

/** The Galerkin system has no solution, or none that could be found. */
export class GStepError extends ComputationError {}

const asLine = (data: Float64Array): Block => ({ shape: [data.length, 1, 1], data });

export class CoupledGStep {
  /** For each field, the part of its operator by which errors are judged, and K steps are taken. */
  readonly cautious: readonly SeparablePart[];
  /** For each field, its preconditioner. */
  private readonly separable: readonly SeparablePart[];
  private isDirect: boolean;
  private readonly shapes: readonly Triple<number>[];
  private readonly offsets: readonly number[];
  private readonly byPart: readonly SystemTerm[][];
  private readonly terms: readonly GalerkinTerm[];

  constructor(
    private readonly fields: readonly FieldStep[],
    private readonly stage: LinearStage,
    private readonly galerkin: Galerkin,
    private readonly meter: WorkMeter,
  ) {
    this.shapes = fields.map(({ bases }) => bases.shape);
    this.offsets = offsetsOf(this.shapes);
    const byPart = stage.parts.map((part) => galerkin.termsOf(part));
    this.byPart = byPart.map(merged);
    this.terms = byPart.flat();
    this.separable = fields.map(
      ({ sizes }, row) =>
        new SeparablePart(
          this.terms.filter((term) => term.row === row),
          sizes,
          row,
          galerkin,
        ),
    );
    // Between fields, a stiff reaction may be cancelled by its reverse. Only the transport is then sure to damp an error.
    const isReaction = ({ factors }: GalerkinTerm): boolean =>
      factors.every((factor) => !factor || factor.form?.kind === 'product');
    const sure = byPart.flatMap((terms, part) =>
      terms.filter((term) => stage.parts[part].isInertia || term.row !== term.column || !isReaction(term)),
    );
    this.cautious = fields.map(({ sizes }, row) => {
      const terms = sure.filter((term) => term.row === row);
      return terms.some(({ column }) => column !== row)
        ? new SeparablePart(terms, sizes, row, galerkin)
        : this.separable[row];
    });
    const length = this.offsets[fields.length];
    const isOneAxis = this.shapes.every((shape) => shape.filter((size) => size > 1).length <= 1);
    this.isDirect =
      length <= SMALL_SYSTEM || ((isOneAxis || galerkin.hasGmresFailed) && length <= LARGEST_DIRECT);
  }

  /** The cores less a part's offset. */
  operandOf({ offset }: StagePart, cores: readonly Block[]): Block[] {
    return this.shapes.map((shape, row) =>
      offset
        ? combine(shape, [
            [1, cores[row]],
            [-1, offset[row]],
          ])
        : padded(cores[row], shape),
    );
  }

  /**
   * A cautious guess at the least factor by which one field's operator stretches a vector. A residual over
   * this is the error that it causes. The time derivative gives a sure bound, which is poor for very long steps.
   */
  gain(row: number, cores: readonly Block[]): number {
    const shift = this.stage.shifts[row];
    const spectrum = this.cautious[row].spectrum(MODES);
    const { highest } = spectrum;
    // Beside an anchored mass, the slowest mode is unknown, and may be far slower than any that the Kronecker sum has.
    const lowest = this.fields[row].context.anchor
      ? (spectrum.lowest + liftOf(this.cautious[row])) / 100
      : spectrum.lowest;
    if (shift > 0 && lowest / 10 <= shift) return shift;
    const own = this.join(cores.map((core, each) => (each === row ? core : combine(this.shapes[each], []))));
    const unit = euclideanNorm(own);
    const direction = own.map((value) => value / (unit || 1));
    const rayleigh =
      unit > 0 ? Math.abs(dot(direction, applyTerms(this.shapes, this.byPart.flat(), direction))) : Infinity;
    const least = Math.min(rayleigh, lowest > SINGULAR * highest ? lowest : liftOf(this.cautious[row]));
    return Math.max(shift, least / 10);
  }

  /** Whether a solve is by GMRES, and so costs less if it is rough. */
  get iterates(): boolean {
    return !this.isDirect && !this.isKroneckerSum();
  }

  /** Improves the guess until each field's error is within `slack` inner tolerances. Throws a GStepError if it cannot. */
  solve(guess: readonly Block[], slack = 1): Block[] {
    if (!this.isDirect && this.isKroneckerSum()) return this.solveSum();
    let cores = guess.map((core, row) => padded(core, this.shapes[row]));
    let reached = this.fields.map(() => Infinity);
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const wanted = this.isDirect ? [] : this.allowedResiduals(cores).map((allowed) => slack * allowed);
      // The allowed error follows the solution, which may turn out far smaller than the guess.
      if (pass > 0 && wanted.every((allowed, row) => reached[row] <= 2 * allowed || allowed === 0))
        return cores;
      const residual = this.residual(cores);
      const norms = this.split(residual).map(({ data }) => euclideanNorm(data));
      if (norms.every((norm) => norm === 0)) return cores;
      reached = wanted.map(
        (allowed, row) =>
          Math.max(allowed, 1e-3 * this.fields[row].tolerances.inner * norms[row]) ||
          Math.max(...norms) * SINGULAR,
      );
      const correction =
        (this.isDirect ? undefined : this.iterate(residual, reached)) ?? this.solveDirectly(residual);
      cores = this.split(correction).map((change, row) =>
        combine(this.shapes[row], [
          [1, cores[row]],
          [1, change],
        ]),
      );
    }
    throw new GStepError(
      'The G step of an implicit stage did not settle; shorten the step, or loosen the tolerance.',
    );
  }

  /** Whether the preconditioner is the whole operator, which has an offset in its time derivative alone. */
  private isKroneckerSum(): boolean {
    const isPlain = this.stage.parts.every(
      ({ offset }, part) => !offset || this.byPart[part].every(({ matrices }) => !matrices.some(Boolean)),
    );
    return isPlain && this.separable.every((part) => part.remainder.length === 0 && liftOf(part) === 0);
  }

  /** One direct solve, which needs no guess. */
  private solveSum(): Block[] {
    const rhs = this.shapes.map((shape, row) => {
      const offsets = this.stage.parts.flatMap(({ offset }, part) =>
        offset
          ? this.byPart[part]
              .filter((term) => term.row === row)
              .map(({ weight }): Summand<Block> => [weight, offset[row]])
          : [],
      );
      return combine(shape, [[1, this.stage.load[row]], ...offsets]);
    });
    const sums = this.separable.map((part) => ({
      shift: part.shift,
      forms: MODES.map((mode) => part.form(mode)),
    }));
    for (const shape of this.shapes) this.meter.add(4 * coreProductWork(shape));
    const { solution, converged } = gmres(sums, [], this.join(rhs), 0, 1);
    return this.split(converged ? solution : this.solveDirectly(this.join(rhs)));
  }

  private allowedResiduals(cores: readonly Block[]): number[] {
    return this.fields.map(
      ({ tolerances }, row) =>
        gmresTolerance(tolerances.inner * euclideanNorm(cores[row].data)) * this.gain(row, cores),
    );
  }

  private residual(cores: readonly Block[]): Float64Array {
    const images = this.stage.parts.map((each, part): Summand<Block> => {
      this.meter.add(this.termWork(this.byPart[part]));
      return [-1, asLine(applyTerms(this.shapes, this.byPart[part], this.join(this.operandOf(each, cores))))];
    });
    const load = asLine(this.join(this.stage.load));
    return combine(load.shape, [[1, load], ...images]).data;
  }

  /** GMRES, with each field scaled by the residual that it may have. Nothing if it fails. */
  private iterate(residual: Float64Array, scales: readonly number[]): Float64Array | undefined {
    const lifts = this.separable.map(liftOf);
    const sums = this.separable.map((part, row) => ({
      shift: part.shift + lifts[row],
      forms: MODES.map((mode) => part.form(mode)),
    }));
    const rest = this.separable.flatMap((part, row) => [
      ...part.remainder,
      { row, column: row, weight: -lifts[row], matrices: [], factors: [], keys: [] },
    ]);
    const terms = merged(rest).map((term) => ({
      ...term,
      weight: (term.weight * scales[term.column]) / scales[term.row],
    }));
    // A single field needs no scaling, since the allowed residual can stand for it.
    const isSingle = scales.length === 1;
    const scaled = (vector: Float64Array, power: number): Float64Array => {
      if (isSingle) return vector;
      const result = allocate(vector.length);
      scales.forEach((scale, row) => {
        const factor = scale ** power;
        for (let i = this.offsets[row]; i < this.offsets[row + 1]; i++) result[i] = factor * vector[i];
      });
      return result;
    };
    const perIteration =
      this.termWork(terms) + this.shapes.reduce((sum, shape) => sum + 4 * coreProductWork(shape), 0);
    const { length } = residual;
    // GMRES gives way to a direct solve once it has done as much work.
    const affordable = Math.min(
      this.meter.left,
      length <= LARGEST_DIRECT ? factorizationWork(length, length) : Infinity,
    );
    const most = Math.min(MOST_ITERATIONS, Math.ceil(affordable / (perIteration + 50 * length)) + 1);
    const { solution, iterations, converged } = gmres(
      sums,
      terms,
      scaled(residual, -1),
      isSingle ? scales[0] : 1,
      most,
    );
    this.meter.add(
      iterations * (perIteration + 0.3 * Math.min(iterations, 1e7 / residual.length) * residual.length),
    );
    this.galerkin.hasGmresFailed ||= !converged;
    return converged ? scaled(solution, 1) : undefined;
  }

  private solveDirectly(residual: Float64Array): Float64Array {
    const { length } = residual;
    if (length > LARGEST_DIRECT)
      throw new GStepError(
        'GMRES did not converge in an implicit stage; shorten the step, or loosen the tolerance.',
      );
    this.isDirect = true;
    const lu = this.galerkin.factorsOf(this.terms);
    this.meter.add(2 * length ** 2);
    const solution = lu.pivotRatio > 0 ? lu.solve(asColumn(residual)).data : undefined;
    if (solution?.every(Number.isFinite)) return solution;
    throw new GStepError('The matrix of an implicit stage is singular; shorten the step.');
  }

  private termWork(terms: readonly SystemTerm[]): number {
    return terms.reduce(
      (sum, { row, matrices }) =>
        sum + (matrices.filter(Boolean).length * coreProductWork(this.shapes[row])) / 3,
      0,
    );
  }

  private join(cores: readonly Block[]): Float64Array {
    if (cores.length === 1) return padded(cores[0], this.shapes[0]).data;
    const vector = allocate(this.offsets[cores.length]);
    cores.forEach((core, row) => vector.set(padded(core, this.shapes[row]).data, this.offsets[row]));
    return vector;
  }

  private split(vector: Float64Array): Block[] {
    return this.shapes.map((shape, row) => ({
      shape,
      data: vector.subarray(this.offsets[row], this.offsets[row + 1]),
    }));
  }
}

/** What to add to a Kronecker sum that is singular, so that it can precondition: its slowest rate that is not zero. */
function liftOf(part: SeparablePart): number {
  const { lowest, highest } = part.spectrum(MODES);
  if (Math.abs(lowest) > NEARLY_SINGULAR * highest) return 0;
  const rates = MODES.flatMap((mode) => [...part.form(mode).real].map(Math.abs)).filter(
    (rate) => rate > NEARLY_SINGULAR * highest,
  );
  return rates.length > 0 ? Math.min(...rates) : highest || 1;
}
