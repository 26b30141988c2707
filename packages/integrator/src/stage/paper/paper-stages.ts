import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { contract, perMode, type Block, type TuckerParts } from '@rail/tensor/internal';
import type { StageEquation, Summand } from '../../seams/format.js';
import { normOf } from '../../space/term.js';
import { TuckerStages, type Cores, type SolvedTuckerStage, type TuckerStage } from '../tucker-stages.js';
import { paperStage } from './paper-stage.js';
import { reducedAugmentation } from './reduced-augmentation.js';

type Factors = Triple<FlatMatrix>;

/** weight·slope for each slope that is there. */
function weighted(weight: number, slopes: readonly (Block | undefined)[]): Summand<Block>[] {
  return slopes.flatMap((slope): Summand<Block>[] => (slope ? [[weight, slope]] : []));
}

/** Algorithm 1 as printed, for one field. */
export class PaperStages extends TuckerStages {
  private readonly field = this.step.fields[0];
  /** The factors of the step's solutions so far, the newest first. */
  private readonly earlier: Factors[] = [this.field.start.solution.factors];
  private firstSlope?: Block;

  override explicitSlope(stage: TuckerStage, time: number, slopeWeight: number): Cores {
    const slope = super.explicitSlope(stage, time, slopeWeight);
    this.firstSlope ??= slope[0];
    return slope;
  }

  protected solveStage({ known, gamma, time, isLast, slopeWeight }: StageEquation<Cores>): SolvedTuckerStage {
    const forcing = this.field.projectData(this.field.context.equation.forcing(time), slopeWeight);
    const star =
      this.earlier.length === 1
        ? this.earlier[0]
        : reducedAugmentation([this.predict(time, forcing), ...this.earlier]);
    const untruncated = this.solveOn(star, this.earlier, gamma, time, [
      [1, known[0]],
      ...weighted(gamma, [forcing]),
    ]);
    this.stalled ||= this.hasLostConvection(untruncated, forcing);
    const solution = this.cutRank(untruncated, isLast);
    this.earlier.unshift(solution.factors);
    const stage = this.include([solution]);
    return { ...stage, implicitSlope: this.implicitSlope(stage, time, slopeWeight) };
  }

  private cutRank(solution: TuckerParts, isLast: boolean): TuckerParts {
    const { context, tolerances } = this.field;
    return context.reducer.truncate(solution, tolerances.truncation * normOf(solution), isLast);
  }

  private tensorOf(summands: readonly Summand<Block>[]): TuckerParts {
    return this.field.bases.tensorOf(this.field.sum(summands));
  }

  /** Line 1: the bases of a first-order step to the stage's time. */
  private predict(time: number, forcing?: Block): Factors {
    const span = time - this.step.time;
    const { solution, core } = this.field.start;
    if (!(span > 0)) return solution.factors;
    const rhs: Summand<Block>[] = [[1, core], ...weighted(span, [this.firstSlope, forcing])];
    return this.cutRank(this.solveOn(solution.factors, [solution.factors], span, time, rhs), false).factors;
  }

  private solveOn(
    star: Factors,
    earlier: readonly Factors[],
    gamma: number,
    time: number,
    rhs: readonly Summand<Block>[],
  ): TuckerParts {
    const { equation, reducer, rankCap } = this.field.context;
    const { ones } = equation.grid;
    const constants = reducer.followsMass ? [reducedAugmentation([ones])] : [];
    // K has a column for each pair of the other modes' directions, and all of them join the bases.
    const coreSize = star.reduce((product, basis) => product * basis.columns, 1);
    rankCap.checkBases(
      perMode((mode) => Math.min(ones[mode].rows, coreSize / star[mode].columns + star[mode].columns)),
    );
    return paperStage(equation.diffusion(time), gamma, this.tensorOf(rhs), star, [...earlier, ...constants]);
  }

  /** Whether much of what drives the step lies outside the stage's bases. A wall's load always does, so it is left out. */
  private hasLostConvection(stage: TuckerParts, forcing?: Block): boolean {
    const { context, tolerances } = this.field;
    const drive = this.tensorOf(
      weighted(this.step.size, [this.firstSlope, context.equation.faces.length ? undefined : forcing]),
    );
    const all = normOf(drive);
    return (
      all > 10 * tolerances.truncation * normOf(stage) &&
      euclideanNorm(contract(drive, stage.factors).data) < 0.8 * all
    );
  }
}
