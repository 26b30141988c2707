import { euclideanNorm } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { MODES, type Block, type TuckerParts } from '@rail/tensor/internal';
import type { Equation } from '../operator/equation.js';
import type { KroneckerOperator, Product, Rate } from '../operator/kronecker.js';
import type { MassAnchor } from '../operator/mass-anchor.js';
import type { Accuracy } from '../operator/pointwise.js';
import type { Summand } from '../seams/format.js';
import type { RankCap } from '../space/rank-cap.js';
import { normOf } from '../space/term.js';
import { enrichmentTolerance, nonlinearTolerance, perAxis } from '../tolerances.js';
import { Bases } from './bases.js';
import { combine } from './cores.js';
import type { RankReducer } from './rank-reducer.js';

const IDENTITY: KroneckerOperator = [{ weight: 1, factors: [] }];

/** What the steps of a run share about one field. */
export interface FieldContext {
  readonly equation: Equation;
  readonly rankCap: RankCap;
  readonly reducer: RankReducer;
  /** Set where the field's solves have no time derivative to fix its mass. */
  readonly anchor?: MassAnchor;
}

/** The relative errors that one field may have in one step. */
export interface StepTolerances {
  /** Of one truncation. */
  readonly truncation: number;
  /** Of the projection of one slope, or of one solve. */
  readonly inner: number;
}

/** One field of a stage. */
export interface FieldStage {
  readonly solution: TuckerParts;
  /** The solution before truncation, in the step's bases. */
  readonly core: Block;
}

/** One field during one step: its bases, and how closely things are held in them. */
export class FieldStep {
  readonly bases: Bases;
  readonly start: FieldStage;

  constructor(
    readonly context: FieldContext,
    solution: TuckerParts,
    private readonly stepSize: number,
    readonly tolerances: StepTolerances,
  ) {
    this.bases = new Bases(solution.factors, context.rankCap);
    this.start = { solution, core: solution.core };
    // With the constants among the test functions, the mass of each stage is exact before truncation.
    if (context.reducer.followsMass || context.anchor) this.bases.include(context.equation.grid.ones);
  }

  /** The number of unknowns along each axis. */
  get sizes(): Triple<number> {
    return this.bases.sizes;
  }

  sum(summands: readonly Summand<Block>[]): Block {
    return combine(this.bases.shape, summands);
  }

  truncate(core: Block, isLast: boolean): FieldStage {
    const { reducer } = this.context;
    const allowed = this.tolerances.truncation * euclideanNorm(core.data);
    const solution = reducer.truncator
      ? reducer.truncate(this.bases.tensorOf(core), allowed, isLast)
      : this.bases.truncate(core, allowed);
    return { solution, core };
  }

  /** A solution as a stage. The bases grow to hold it, unless it is their own truncation. */
  include(solution: TuckerParts): FieldStage {
    const allowed = enrichmentTolerance(this.tolerances.inner * normOf(solution));
    return {
      solution,
      core: this.bases.projectSum([{ operator: IDENTITY, tensor: solution }], perAxis(allowed, MODES.length)),
    };
  }

  /** The rate at a stage, as a core. */
  project({ linear, others }: Rate, stage: FieldStage, slopeWeight: number): Block {
    const own = { operator: linear, tensor: stage.solution };
    const allowed = perAxis(this.slopeError(stage.solution, slopeWeight), MODES.length);
    return this.bases.projectSum([own, ...others], allowed);
  }

  /** Data as a core, if there is any. */
  projectData(others: readonly Product[], slopeWeight: number): Block | undefined {
    return others.length > 0 ? this.project({ linear: [], others }, this.start, slopeWeight) : undefined;
  }

  accuracy(solution: TuckerParts, slopeWeight: number): Accuracy {
    return {
      budget: this.slopeError(solution, slopeWeight),
      tolerance: nonlinearTolerance(this.tolerances.truncation),
      cap: this.context.rankCap,
    };
  }

  /** The absolute error that a slope may have. The scheme multiplies it by the step and by its weight. */
  private slopeError(solution: TuckerParts, slopeWeight: number): number {
    // The units of an equation with a capacity are not those of a rate, so its terms are held to rounding.
    if (this.context.equation.problem.capacity !== undefined) return 0;
    return (this.tolerances.inner * normOf(solution)) / (this.stepSize * slopeWeight);
  }
}
