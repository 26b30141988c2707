// Solves a stage for any sum of Kronecker products. G steps alternate with K steps on the residual, as in a split stage.
import { ComputationError, type FlatMatrix } from '@rail/linalg';
import { euclideanNorm, identity, joinColumns, scaleColumns, type Random } from '@rail/linalg/internal';
import type { Mode } from '@rail/tensor';
import { MODES, OTHER_MODES, perMode, type Block } from '@rail/tensor/internal';
import type { WorkMeter } from '../../seams/work-meter.js';
import { enrichmentTolerance, perAxis } from '../../tolerances.js';
import { combine } from '../cores.js';
import type { FieldStep } from '../field-step.js';
import { SHIFT_RATIO } from '../k-step.js';
import { basisWork, coreProductWork, SWEEP_WORK } from '../work.js';
import { AxisSolver, type KeptFactorizations } from './axis-solver.js';
import { CoupledGStep } from './coupled-g-step.js';
import { Galerkin } from './galerkin.js';
import type { LinearStage } from './linear-stage.js';
import { probedResiduals } from './probed-residual.js';
import type { SeparablePart } from './separable-part.js';

const MOST_SWEEPS = 150;
const MOST_SHIFTS = 12;
/** A K step that leaves terms out is rough, so what it finds below this part of the error would mostly be useless. */
const RELIABLE_PART = 0.02;
const LARGEST_COMPLETED = 200;
/** An enrichment confirms an estimate if it changes the solution by at most this many times the allowed error. */
const CONFIRMING_CHANGE = 3;
/** The first G step of a time step has truncated bases, whose error is far above the tolerance, so it may be this rough. */
const FIRST_SLACK = 30;

/** The part of a stage's residual that lies outside one basis. */
interface Residual {
  readonly row: number;
  readonly mode: Mode;
  readonly columns: FlatMatrix;
  /** The K step on the residual. Its norm estimates the error. */
  readonly error: FlatMatrix;
  readonly allowed: number;
  /** Whether the K step cannot be stiffer than the operator, which would make the error look small. */
  readonly isCautious: boolean;
  /** Whether neither diffusion nor the time derivative damps what moves along this axis. A part of the axis then has modes that the whole does not. */
  readonly isUndamped: boolean;
  /** The shifts of an exact K step, from the lowest, which `error` has used, to the highest. */
  readonly shifts: { readonly lowest: number; readonly highest: number };
}

const isTooLarge = ({ error, allowed }: Residual): boolean => euclideanNorm(error.data) > allowed;

/** The linear solves of one step. */
export class CoupledSolver {
  private readonly galerkin: Galerkin;
  private readonly axisSolvers: readonly (readonly AxisSolver[])[];
  /** The fields for which an enrichment has shown, in this step, that a small estimate means a small error. */
  private readonly confirmed = new Set<number>();
  private isFirstSweep = true;

  constructor(
    private readonly fields: readonly FieldStep[],
    private readonly meter: WorkMeter,
    private readonly random: Random,
    kept: readonly (readonly KeptFactorizations[])[],
  ) {
    this.galerkin = new Galerkin(
      fields.map(({ bases }) => bases),
      meter,
    );
    this.axisSolvers = fields.map(({ context }, row) =>
      perMode((mode) => new AxisSolver(context.equation.grid.axes[mode], kept[row][mode], meter)),
    );
  }

  /** The cores of the solution, each within its field's inner tolerance. Throws a ComputationError if it is not found. */
  solve(stage: LinearStage, guess: readonly Block[]): Block[] {
    let before = guess;
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      const projections = this.galerkin.projections;
      const gStep = new CoupledGStep(this.fields, stage, this.galerkin, this.meter);
      const isRough = this.isFirstSweep && gStep.iterates;
      this.isFirstSweep = false;
      const cores = gStep.solve(before, isRough ? FIRST_SLACK : 1);
      this.countSweep(stage, this.galerkin.projections - projections);

      const residuals = this.fields.flatMap((_, row) => this.residualsOf(stage, gStep, cores, row));
      const large = residuals.filter(isTooLarge);
      for (const row of this.fields.keys())
        if (sweep > 0 && large.length === 0 && this.isSettled(row, before, cores)) this.confirmed.add(row);
      // An estimate that may be too small is put to the test, by adding its directions.
      const doubtful =
        large.length > 0
          ? large
          : residuals.filter(({ row, isCautious }) => !isCautious && !this.confirmed.has(row));
      const grew = doubtful.map((outside) => this.enrich(outside, gStep.cautious[outside.row]));
      if (!isRough && !grew.includes(true)) {
        if (large.length === 0) return cores;
        break;
      }
      before = cores;
    }
    throw new ComputationError(
      'An implicit stage did not converge; shorten the step, or loosen the tolerance.',
    );
  }

  private isSettled(row: number, before: readonly Block[], after: readonly Block[]): boolean {
    const change = combine(after[row].shape, [
      [1, after[row]],
      [-1, before[row]],
    ]);
    return (
      euclideanNorm(change.data) <=
      CONFIRMING_CHANGE * this.fields[row].tolerances.inner * euclideanNorm(after[row].data)
    );
  }

  /** One field's residuals, but for those that are too small to matter for certain. */
  private residualsOf(
    stage: LinearStage,
    gStep: CoupledGStep,
    cores: readonly Block[],
    row: number,
  ): Residual[] {
    const { bases, tolerances, sizes, context } = this.fields[row];
    const modes = MODES.filter((mode) => !bases.isComplete(mode));
    if (modes.length === 0) return [];
    const allowed = perAxis(
      tolerances.inner * euclideanNorm(cores[row].data),
      sizes.filter((n) => n > 1).length,
    );
    const probed = probedResiduals(
      this.fields.map((field) => field.bases),
      row,
      stage.parts,
      (part) => gStep.operandOf(part, cores),
      allowed * stage.shifts[row],
      this.random,
    );
    const separable = gStep.cautious[row];
    let gain: number | undefined;
    return modes.flatMap((mode) => {
      const residual = probed[mode];
      if (!residual) return [];
      let { lowest, highest } = separable.spectrum(OTHER_MODES[mode]);
      // Without a time derivative, or against a growing mode, the shift must still be positive.
      if (!(lowest > 1e-10 * highest)) lowest = (gain ??= gStep.gain(row, cores)) || 1e-10 * (highest || 1);
      const { from, to } = context.equation.grid.axes[mode];
      const speed = separable.omittedSpeeds[mode];
      // Convection that the K step leaves out still keeps the error from growing as the inverse of a tiny shift.
      let isCautious =
        speed / (to - from) <= lowest &&
        (separable.isWhole || (separable.isDiffusionAlone && stage.shifts[row] > 0));
      const isUndamped = speed / (to - from) > 10 * stage.shifts[row] && !separable.diffuses(mode);
      lowest = Math.max(lowest, speed / (to - from));
      highest = Math.max(highest, lowest);
      const solver = this.axisSolvers[row][mode];
      let error =
        solver.solve(separable.factors[mode], lowest, residual) ??
        scaleColumns(residual, new Array<number>(residual.columns).fill(1 / lowest));
      const size = euclideanNorm(error.data);
      if (
        size > allowed &&
        solver.smoother.matters(speed / lowest) &&
        size * lowest > euclideanNorm(residual.data) / 2
      ) {
        error = solver.smoother.smooth(error, speed / lowest);
        highest = lowest;
        isCautious = false;
      }
      return [
        { row, mode, columns: residual, error, allowed, isCautious, isUndamped, shifts: { lowest, highest } },
      ];
    });
  }

  /** Adds the directions of the K steps, at shifts a fixed ratio apart. Returns whether the basis grew. */
  private enrich(outside: Residual, separable: SeparablePart): boolean {
    const { row, mode, columns: residual, error, shifts } = outside;
    const { bases } = this.fields[row];
    const size = bases.shape[mode];
    if (outside.isUndamped && this.canComplete(row, mode)) {
      bases.enrich(mode, identity(residual.rows), 0);
      return true;
    }
    const estimate = euclideanNorm(error.data);
    const threshold = Math.max(
      enrichmentTolerance(Math.min(outside.allowed || Infinity, estimate)),
      separable.isWhole ? 0 : RELIABLE_PART * estimate,
    );
    const directions = [error];
    for (
      let shift = SHIFT_RATIO * shifts.lowest;
      shift < shifts.highest && directions.length < MOST_SHIFTS;
      shift *= SHIFT_RATIO
    ) {
      const columns = this.axisSolvers[row][mode].solve(separable.factors[mode], shift, residual);
      // Larger shifts give less still.
      if (!columns || euclideanNorm(columns.data) <= Math.max(outside.allowed, threshold)) break;
      directions.push(columns);
    }
    bases.enrich(mode, joinColumns(directions), threshold);
    // If the K steps added nothing, the residual itself does: it always lies outside the basis.
    if (bases.shape[mode] === size && isTooLarge(outside))
      bases.enrich(mode, residual, euclideanNorm(residual.data) / 2);
    return bases.shape[mode] > size;
  }

  /** Whether a whole axis, beside a small basis on one other, leaves a system that can be solved directly. */
  private canComplete(row: number, mode: Mode): boolean {
    const { sizes } = this.fields[row];
    return sizes[mode] <= LARGEST_COMPLETED && OTHER_MODES[mode].some((other) => sizes[other] === 1);
  }

  private countSweep({ parts }: LinearStage, projections: number): void {
    this.fields.forEach(({ sizes, bases }, row) => {
      const terms = parts.flatMap(({ rows }) => rows[row].flatMap(({ operator }) => operator)).length;
      const ofBases = 3 + projections / (3 * this.fields.length) + terms / 3;
      this.meter.add(
        SWEEP_WORK + ofBases * basisWork(sizes, bases.shape) + (3 + terms / 2) * coreProductWork(bases.shape),
      );
    });
  }
}
