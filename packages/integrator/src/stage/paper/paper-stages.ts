import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { contract, perMode, type Block, type TuckerParts } from '@rail/tensor/internal';
import type { StageEquation, Summand } from '../../seams/format.js';
import { normOf } from '../../space/term.js';
import { TuckerStages, type SolvedTuckerStage, type TuckerStage } from '../tucker-stages.js';
import { paperStage } from './paper-stage.js';
import { reducedAugmentation } from './reduced-augmentation.js';

type Factors = Triple<FlatMatrix>;

/** weight·slope for each slope that is there. */
function weighted(weight: number, slopes: readonly (Block | undefined)[]): Summand<Block>[] {
  return slopes.flatMap((slope): Summand<Block>[] => (slope ? [[weight, slope]] : []));
}

/** Algorithm 1 as printed. */
export class PaperStages extends TuckerStages {
  /** The factors of the step's solutions so far, the newest first. */
  private readonly earlier: Factors[] = [this.step.solution.factors];
  private firstSlope?: Block;

  override explicitSlope(stage: TuckerStage, time: number, slopeWeight: number): Block {
    const slope = super.explicitSlope(stage, time, slopeWeight);
    this.firstSlope ??= slope;
    return slope;
  }

  protected solveStage(equation: StageEquation<Block>): SolvedTuckerStage {
    const { known, gamma, time, isLast, slopeWeight } = equation;
    const forcing = this.forcing(equation);
    const star =
      this.earlier.length === 1
        ? this.earlier[0]
        : reducedAugmentation([this.predict(time, forcing), ...this.earlier]);
    const untruncated = this.solveOn(star, this.earlier, gamma, time, [
      [1, known],
      ...weighted(gamma, [forcing]),
    ]);
    this.stalled ||= this.hasLostConvection(untruncated, forcing);
    const solution = this.cutRank(untruncated, isLast);
    this.earlier.unshift(solution.factors);
    const stage = this.include(solution);
    return { ...stage, implicitSlope: this.implicitSlope(stage, time, slopeWeight) };
  }

  private cutRank(solution: TuckerParts, isLast: boolean): TuckerParts {
    return this.context.reducer.truncate(solution, this.step.tolerance * normOf(solution), isLast);
  }

  /** Line 1: the bases of a first-order step to the stage's time. */
  private predict(time: number, forcing?: Block): Factors {
    const span = time - this.step.time;
    const { solution, vector } = this.start;
    if (!(span > 0)) return solution.factors;
    const rhs: Summand<Block>[] = [[1, vector], ...weighted(span, [this.firstSlope, forcing])];
    return this.cutRank(this.solveOn(solution.factors, [solution.factors], span, time, rhs), false).factors;
  }

  private solveOn(
    star: Factors,
    earlier: readonly Factors[],
    gamma: number,
    time: number,
    rhs: readonly Summand<Block>[],
  ): TuckerParts {
    const { equation, reducer, rankCap } = this.context;
    const { ones } = equation.grid;
    const constants = reducer.followsMass ? [reducedAugmentation([ones])] : [];
    // K has a column for each pair of the other modes' directions, and all of them join the bases.
    const coreSize = star.reduce((product, basis) => product * basis.columns, 1);
    rankCap.checkBases(
      perMode((mode) => Math.min(ones[mode].rows, coreSize / star[mode].columns + star[mode].columns)),
    );
    return paperStage(equation.diffusion(time), gamma, this.stateOf(this.sum(rhs)), star, [
      ...earlier,
      ...constants,
    ]);
  }

  /** Whether much of what drives the step lies outside the stage's bases. A wall's load always does, so it is left out. */
  private hasLostConvection(stage: TuckerParts, forcing?: Block): boolean {
    const slopes = [this.firstSlope, this.context.equation.faces.length ? undefined : forcing];
    const drive = this.stateOf(this.sum(weighted(this.step.size, slopes)));
    const all = normOf(drive);
    return (
      all > 10 * this.step.tolerance * normOf(stage) &&
      euclideanNorm(contract(drive, stage.factors).data) < 0.8 * all
    );
  }
}
