import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { contract, perMode, type Block, type TuckerParts } from '@rail/tensor/internal';
import type { Summand } from './cores.js';
import { paperStage } from './paper-stage.js';
import { reducedAugmentation } from './reduced-augmentation.js';
import type { Run } from './run.js';
import { StepWork, type Stage, type StageEquation } from './step-work.js';
import { normOf } from './term.js';

type Bases = Triple<FlatMatrix>;

/** The paper takes its right-hand sides exactly, so they are held far more closely than the tolerance. */
const SHARE = 1e-3;

/** Algorithm 1 as printed. */
export class PaperMethod extends StepWork {
  /** The factors of the step's solutions so far, the newest first. */
  private readonly earlier: Bases[];
  private firstSlope?: Block;

  constructor(run: Run, solution: TuckerParts, time: number, size: number) {
    super(run, solution, time, size, () => SHARE);
    this.earlier = [solution.factors];
  }

  override explicitSlope(stage: Stage, time: number, reach: number): Block {
    const slope = super.explicitSlope(stage, time, reach);
    this.firstSlope ??= slope;
    return slope;
  }

  protected solveStage(equation: StageEquation): Stage {
    const { known, gamma, time, isLast, forcing } = equation;
    const forced: Summand[] = forcing ? [[gamma, forcing]] : [];
    const star =
      this.earlier.length === 1
        ? this.earlier[0]
        : reducedAugmentation([this.predict(equation), ...this.earlier]);
    const whole = this.solveOn(star, this.earlier, gamma, time, [[1, known], ...forced]);
    this.stalled ||= this.hasLost(whole, forcing);
    const solution = this.run.truncate(whole, this.tolerance * normOf(whole), isLast);
    this.earlier.unshift(solution.factors);
    return this.adopt(solution);
  }

  /** Line 1: the bases of a first-order step to the stage's time. */
  private predict({ time, forcing }: StageEquation): Bases {
    const span = time - this.time;
    const { solution, core } = this.start;
    if (!(span > 0)) return solution.factors;
    const slopes = [this.firstSlope, forcing].flatMap((slope): Summand[] => (slope ? [[span, slope]] : []));
    const whole = this.solveOn(solution.factors, [solution.factors], span, time, [[1, core], ...slopes]);
    return this.run.truncate(whole, this.tolerance * normOf(whole), false).factors;
  }

  private solveOn(
    star: Bases,
    earlier: readonly Bases[],
    gamma: number,
    time: number,
    rhs: readonly Summand[],
  ): TuckerParts {
    const { equation, followsMass, rankCap } = this.run;
    const { ones } = equation.grid;
    const constants = followsMass ? [reducedAugmentation([ones])] : [];
    // K has a column for each pair of the other modes' directions, and all of them join the bases.
    const pairs = star.reduce((product, basis) => product * basis.columns, 1);
    rankCap.checkFrame(
      perMode((mode) => Math.min(ones[mode].rows, pairs / star[mode].columns + star[mode].columns)),
    );
    return paperStage(equation.operators(time), gamma, this.frame.tensorOf(this.sum(rhs)), star, [
      ...earlier,
      ...constants,
    ]);
  }

  /** Whether most of what drives the step lies outside the stage's bases. A wall's load always does, so it is left out. */
  private hasLost(stage: TuckerParts, forcing?: Block): boolean {
    const slopes = [this.firstSlope, this.run.equation.faces.length ? undefined : forcing];
    const drive = this.frame.tensorOf(
      this.sum(slopes.flatMap((slope): Summand[] => (slope ? [[this.size, slope]] : []))),
    );
    const all = normOf(drive);
    return (
      all > 10 * this.tolerance * normOf(stage) &&
      euclideanNorm(contract(drive, stage.factors).data) < 0.8 * all
    );
  }
}
