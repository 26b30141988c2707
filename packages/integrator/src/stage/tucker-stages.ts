import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm, identity } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { perMode, type Block, type TuckerParts } from '@rail/tensor/internal';
import type { Equation } from '../operator/equation.js';
import { asProduct, type Rate } from '../operator/kronecker.js';
import type { Accuracy } from '../operator/pointwise.js';
import type { SolvedStage, Stage, StageEquation, StageSolver, StepReport, Summand } from '../seams/format.js';
import type { RankCap } from '../space/rank-cap.js';
import { asTerm, normOf } from '../space/term.js';
import { enrichmentTolerance, nonlinearTolerance } from '../tolerances.js';
import { Bases } from './bases.js';
import { combine, cornerDot } from './cores.js';
import { projectSum } from './project-sum.js';
import type { RankReducer } from './rank-reducer.js';

/** What the steps of a run share. */
export interface TuckerContext {
  readonly equation: Equation;
  readonly rankCap: RankCap;
  readonly reducer: RankReducer;
}

/** One step that is about to be taken. */
export interface StepSetup {
  readonly solution: TuckerParts;
  readonly time: number;
  readonly size: number;
  /** The relative error of one truncation. */
  readonly tolerance: number;
  /** The relative error that projecting one slope, or one solve, may add. */
  readonly innerTolerance: number;
}

export interface TuckerStage extends Stage<TuckerParts, Block> {
  /** Those of the solution's factors in the bases, where they are known. */
  readonly coordinates?: Triple<FlatMatrix>;
}

export type SolvedTuckerStage = TuckerStage & SolvedStage<TuckerParts, Block>;

/** The work of one step in Tucker form. A vector is a core in the step's bases. Subclasses solve the stages. */
export abstract class TuckerStages implements StageSolver<TuckerParts, Block> {
  readonly start: TuckerStage;
  protected readonly bases: Bases;
  protected stalled = false;
  private readonly growthRates = { explicit: 0, implicit: 0 };

  constructor(
    protected readonly context: TuckerContext,
    protected readonly step: StepSetup,
  ) {
    const { solution } = step;
    this.bases = new Bases(solution.factors, (shape) => context.rankCap.checkBases(shape));
    const coordinates = perMode((mode) => identity(solution.core.shape[mode]));
    this.start = { solution, vector: solution.core, coordinates };
    // With the constants among the test functions, the mass of each stage is exact before truncation.
    if (context.reducer.followsMass) this.bases.include(context.equation.grid.ones);
  }

  protected abstract solveStage(equation: StageEquation<Block>): SolvedTuckerStage;

  get report(): StepReport {
    return { growthRate: this.growthRates.explicit + this.growthRates.implicit, stalled: this.stalled };
  }

  sum(summands: readonly Summand<Block>[]): Block {
    return combine(this.bases.shape, summands);
  }

  norm(core: Block): number {
    return euclideanNorm(core.data);
  }

  stateOf(core: Block): TuckerParts {
    return this.bases.tensorOf(core);
  }

  solve(equation: StageEquation<Block>): SolvedTuckerStage {
    const stage = this.solveStage(equation);
    this.noteGrowth('implicit', stage, stage.implicitSlope);
    return stage;
  }

  truncate(core: Block, isLast: boolean): TuckerStage {
    const { reducer } = this.context;
    const allowed = this.step.tolerance * this.norm(core);
    if (reducer.truncator)
      return { solution: reducer.truncate(this.stateOf(core), allowed, isLast), vector: core };
    const { tensor, coordinates } = this.bases.truncate(core, allowed);
    return { solution: tensor, vector: core, coordinates };
  }

  include(solution: TuckerParts): TuckerStage {
    const allowed = enrichmentTolerance(this.step.innerTolerance * normOf(solution));
    return { solution, vector: projectSum(this.bases, [asProduct(asTerm(solution))], allowed) };
  }

  explicitSlope(stage: TuckerStage, time: number, slopeWeight: number): Block {
    const rate = this.context.equation.explicitRate(stage.solution, time, this.accuracy(stage, slopeWeight));
    return this.noteGrowth('explicit', stage, this.project(rate, stage, slopeWeight));
  }

  implicitSlope(stage: TuckerStage, time: number, slopeWeight: number): Block {
    const rate = this.context.equation.implicitRate(time);
    return this.noteGrowth('implicit', stage, this.project(rate, stage, slopeWeight));
  }

  /** The forcing as a core, if there is any. */
  protected forcing({ time, slopeWeight }: StageEquation<Block>): Block | undefined {
    const others = this.context.equation.forcing(time);
    return others.length > 0 ? this.project({ linear: [], others }, this.start, slopeWeight) : undefined;
  }

  protected project({ linear, others }: Rate, stage: TuckerStage, slopeWeight: number): Block {
    const own = { operator: linear, tensor: stage.solution, coordinates: stage.coordinates };
    return projectSum(this.bases, [own, ...others], this.slopeError(stage, slopeWeight));
  }

  protected accuracy(stage: TuckerStage, slopeWeight: number): Accuracy {
    return {
      budget: this.slopeError(stage, slopeWeight),
      tolerance: nonlinearTolerance(this.step.tolerance),
      cap: this.context.rankCap,
    };
  }

  /** The absolute error that a slope may have. The scheme multiplies it by the step and by its weight. */
  private slopeError({ solution }: TuckerStage, slopeWeight: number): number {
    return (this.step.innerTolerance * normOf(solution)) / (this.step.size * slopeWeight);
  }

  private noteGrowth(part: 'explicit' | 'implicit', { vector, solution }: TuckerStage, slope: Block): Block {
    const rate = cornerDot(vector, slope) / (normOf(solution) || 1);
    this.growthRates[part] = Math.max(this.growthRates[part], rate);
    return slope;
  }
}
