// Steps without compression, for as long as they take less work than compressed ones.
//
// Every choice here follows from what a run stores and from counted work, so a resumed run makes the same ones.
import { euclideanNorm } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { perMode, type Block, type TuckerParts } from '@rail/tensor/internal';
import type { EquationSystem, Fields } from '../operator/equation-system.js';
import type { SolveOptions } from '../problem/options.js';
import type { Settings } from '../problem/settings.js';
import type { Experience, StageSolver } from '../seams/format.js';
import type { WorkMeter } from '../seams/work-meter.js';
import type { FieldContext, StepTolerances } from '../stage/field-step.js';
import { Scratch, sizeOf } from '../stage/full/arrays.js';
import {
  compressed,
  compressionWork,
  isUncompressed,
  shapeOf,
  uncompressed,
} from '../stage/full/conversion.js';
import { GridEquation } from '../stage/full/grid-equation.js';
import { GridStages, type GridStep } from '../stage/full/grid-stages.js';
import { ImplicitGridStages } from '../stage/full/implicit-grid-stages.js';
import { Race } from './race.js';
import { breakEvenWork, compressedStageWork, gridStageWork, leastGridStageWork } from './stage-work.js';

export type GridOptions = Pick<SolveOptions, 'fullGrid' | 'maxRank'>;

/** One step, whichever way it is taken. */
export interface StepRequest {
  readonly solution: Fields;
  readonly time: number;
  readonly size: number;
  /** Whether its stages hold more than the diffusion. */
  readonly isCoupled: boolean;
  readonly meter: WorkMeter;
  /** For each field. */
  readonly tolerances: readonly StepTolerances[];
}

/** With more unknowns, a split step or a fully implicit one would take the run past 2 GB. */
const [MOST_SPLIT, MOST_COUPLED] = [4.2e6, 2.2e6];
/** The full grid is not set up while the least that it could take is this many times the work of a compressed stage. */
const SET_UP_MARGIN = 4;
/** A truncation that the user chose is left out of the stages only where the rank passes this part of n. */
const OWN_TRUNCATION_PART = 1 / 3;
/** Compressing a step's result may take the work of this many of its stages. */
const COMPRESSION_STAGES = 3;
/** While the solution is not compressed, its rank is looked at after this many steps, or up to twice as many. */
const STEPS_BETWEEN_LOOKS = 8;

export class FullGrid {
  private knownEquations?: readonly GridEquation[];
  private readonly knownWork = new Map<boolean, number>();
  private readonly unknownCount: number;

  constructor(
    private readonly system: EquationSystem,
    private readonly contexts: readonly FieldContext[],
    private readonly settings: Settings,
    private readonly options: GridOptions,
  ) {
    this.unknownCount = system.equations.reduce(
      (sum, { grid }) => sum + sizeOf(perMode((mode) => grid.ones[mode].rows)),
      0,
    );
  }

  /** The work of a split stage from this solution, whichever way it would be taken. */
  splitWork(solution: Fields): number {
    return this.splitsOnGrid(solution)
      ? this.stageWork(false)
      : compressedStageWork(this.system, solution, false);
  }

  /** Begins the step on the full grid, or else by `beginCompressed`. */
  beginStep(
    request: StepRequest,
    experience: Experience,
    beginCompressed: (request: StepRequest) => StageSolver<Fields, unknown>,
  ): StageSolver<Fields, unknown> {
    const { system, settings, options } = this;
    const { solution, isCoupled, tolerances } = request;
    if (!isCoupled)
      return this.splitsOnGrid(solution) ? new GridStages(this.gridStep(request)) : beginCompressed(request);
    const ofCompressed = compressedStageWork(system, solution, true);
    const rival = SET_UP_MARGIN * ofCompressed * Math.exp(experience.compressedExcess);
    const estimates = { compressed: ofCompressed, grid: this.workUpTo(rival, solution, true) };
    const scheme = settings.implicitScheme;
    const stages = scheme.kind === 'multistep' ? 1 : scheme.implicit.a.filter((row, k) => row[k] > 0).length;
    const race = new Race(request.meter, experience, estimates, stages, options.fullGrid);
    const racing = { ...request, meter: race };
    if (!race.isOnGrid) return beginCompressed(racing);
    return new ImplicitGridStages({
      ...this.gridStep(racing),
      system,
      tolerances: tolerances.map(({ inner }) => inner),
      giveUp: () => race.giveUp(),
    });
  }

  private splitsOnGrid(solution: Fields): boolean {
    const rival = this.options.fullGrid ? Infinity : breakEvenWork(this.system, solution);
    return this.workUpTo(rival, solution, false) < rival;
  }

  /** The work of a stage on the full grid. Infinite if it cannot be taken there, or is sure to be above `rival`. */
  private workUpTo(rival: number, solution: Fields, isCoupled: boolean): number {
    const { fullGrid } = this.options;
    if (fullGrid === false || this.settings.method === 'paper') return Infinity;
    if (this.unknownCount > (isCoupled ? MOST_COUPLED : MOST_SPLIT)) return Infinity;
    if (fullGrid) return this.stageWork(isCoupled);
    const isOwnTruncationNeeded = (u: TuckerParts, row: number): boolean =>
      !!this.contexts[row].reducer.truncator &&
      shapeOf(u).some((n, mode) => u.core.shape[mode] < OWN_TRUNCATION_PART * n);
    if (rival < leastGridStageWork(this.unknownCount, isCoupled) || solution.some(isOwnTruncationNeeded))
      return Infinity;
    return this.stageWork(isCoupled);
  }

  private gridStep(request: StepRequest): GridStep {
    const { equations } = this;
    const result = (data: Float64Array, row: number): TuckerParts =>
      this.result({ shape: equations[row].unknowns.shape, data }, row, request);
    return { equations, solution: request.solution, meter: request.meter, result };
  }

  /** One field at the end of a step: compressed, unless its rank is so high that this would cost more than it saves. */
  private result(values: Block, row: number, request: StepRequest): TuckerParts {
    const { solution, time, size, isCoupled, meter, tolerances } = request;
    const { shape } = values;
    const { reducer } = this.contexts[row];
    const allowed = tolerances[row].truncation * euclideanNorm(values.data);
    if (reducer.truncator) return reducer.truncate(uncompressed(values), allowed, true);
    const mostRank = this.mustCompress(shape, time, size) ? Infinity : this.affordableRank(shape, isCoupled);
    const period = 2 ** Math.ceil(Math.log2(STEPS_BETWEEN_LOOKS * size));
    const isLookDue = Math.floor((time + size) / period) > Math.floor(time / period);
    if (mostRank < Infinity && !isLookDue && isUncompressed(solution[row])) return uncompressed(values);
    const tensor = compressed(values, allowed, mostRank);
    meter.add(compressionWork(shape, tensor ? Math.max(...tensor.core.shape) : mostRank));
    return tensor ?? uncompressed(values);
  }

  private get equations(): readonly GridEquation[] {
    const grids = this.system.equations.map(({ grid }) => grid);
    const scratch = new Scratch();
    return (this.knownEquations ??= this.contexts.map((each) => new GridEquation(each, grids, scratch)));
  }

  /** Judged by the terms at the start of the run. */
  private stageWork(isCoupled: boolean): number {
    const work =
      this.knownWork.get(isCoupled) ??
      gridStageWork(
        this.equations.map((each) => each.at(this.settings.start)),
        isCoupled,
      );
    this.knownWork.set(isCoupled, work);
    return work;
  }

  /** A result that the user is given shows its rank, and so does one that may pass the user's cap. */
  private mustCompress(shape: Triple<number>, time: number, size: number): boolean {
    const { saveAt, end } = this.settings;
    const isReached = (stop: number): boolean => Math.abs(time + size - stop) <= 1e-6 * size;
    return (
      isReached(end) || saveAt.some(isReached) || Math.max(...shape) > (this.options.maxRank ?? Infinity)
    );
  }

  private affordableRank(shape: Triple<number>, isCoupled: boolean): number {
    const long = shape.filter((n) => n > 1);
    // Where a line is far longer than the rest, an uncompressed tensor costs a factorization too.
    if (long.length < 2 || long.some((n) => n * n > 4 * sizeOf(shape))) return Infinity;
    const most = long.length === 2 ? Math.min(...long) : Math.max(...long);
    // Fixed split steps may be too long for the finest modes, and stable only because a truncation removes those.
    const isFiltered = !this.settings.rtol && !isCoupled;
    let rank = long.length === 3 || isFiltered ? Math.ceil(most / 2) : 1;
    const budget = COMPRESSION_STAGES * this.stageWork(isCoupled);
    while (rank < most && compressionWork(shape, rank + 1) <= budget) rank++;
    return rank < most ? rank : Infinity;
  }
}
