import { euclideanNorm } from '@rail/linalg/internal';
import type { Block, TuckerParts } from '@rail/tensor/internal';
import { combine, cornerDot, type Summand } from './cores.js';
import { diffusionTerms } from './diffusion.js';
import { Frame } from './frame.js';
import type { Run } from './run.js';
import { asTerm, normOf, type Term } from './term.js';

/** A stage's solution, truncated, and the same before truncation as a core in the frame. */
export interface Stage {
  readonly solution: TuckerParts;
  readonly core: Block;
  /** L·u + forcing, where the solve gives it for free. */
  readonly implicitSlope?: Block;
}

/** U = known + γ·(L·U + forcing), at one time. */
export interface StageEquation {
  readonly known: Block;
  readonly gamma: number;
  readonly time: number;
  readonly isLast: boolean;
  /** The forcing in the frame, if there is any. */
  readonly forcing?: Block;
}

/** What one step gives. */
export interface Outcome {
  readonly solution: TuckerParts;
  /** The fastest rate at which the equation itself raised the norm, over the stages. */
  readonly production: number;
  /** The L² norm of an estimate of the step's error. */
  readonly error?: number;
  /** Whether the paper's method lost the convection. */
  readonly stalled: boolean;
}

/** What both methods and all schemes share within one step: the frame, the error budget and the slopes. */
export abstract class StepWork {
  readonly frame: Frame;
  readonly start: Stage;
  protected stalled = false;
  /** The relative error of one truncation. */
  protected readonly tolerance: number;
  /** The part of a truncation's error that holding one slope may add. */
  protected readonly share: number;
  private readonly production = { explicit: 0, implicit: 0 };

  constructor(
    protected readonly run: Run,
    solution: TuckerParts,
    protected readonly time: number,
    protected readonly size: number,
    shareFor: (tolerance: number) => number,
  ) {
    this.frame = new Frame(solution, (shape) => run.rankCap.checkFrame(shape));
    this.start = { solution, core: solution.core };
    this.tolerance = run.toleranceFor(solution, size);
    this.share = shareFor(this.tolerance);
    // With the constants among the test functions, the mass of each stage is exact before truncation.
    if (run.followsMass) this.frame.include(run.equation.grid.ones);
  }

  protected abstract solveStage(equation: StageEquation): Stage;

  sum(summands: readonly Summand[]): Block {
    return combine(this.frame.shape, summands);
  }

  /** Solves an implicit stage. `reach` is the largest weight, in steps, that its slope is used with. */
  solve(
    known: Block,
    gamma: number,
    time: number,
    reach: number,
    isLast: boolean,
  ): Stage & { implicitSlope: Block } {
    const terms = this.run.equation.forcing(time);
    const forcing = terms.length ? this.hold(terms, this.start, reach) : undefined;
    const stage = this.solveStage({ known, gamma, time, isLast, forcing });
    const implicitSlope = stage.implicitSlope
      ? this.noted('implicit', stage, stage.implicitSlope)
      : this.implicitSlope(stage, time, reach);
    return { ...stage, implicitSlope };
  }

  /** A stage that needs no solve. */
  settle(core: Block, isLast: boolean): Stage {
    const budget = this.tolerance * euclideanNorm(core.data);
    const solution = this.run.truncator
      ? this.run.truncate(this.frame.tensorOf(core), budget, isLast)
      : this.frame.truncate(core, budget);
    return { solution, core };
  }

  /** A solution from outside the step, such as an earlier one. */
  adopt(solution: TuckerParts): Stage {
    return {
      solution,
      core: this.frame.hold([asTerm(solution)], (this.share * this.tolerance * normOf(solution)) / 4),
    };
  }

  explicitSlope(stage: Stage, time: number, reach: number): Block {
    const accuracy = {
      budget: this.slopeBudget(stage, reach),
      tolerance: this.tolerance / 100,
      cap: this.run.rankCap,
    };
    return this.noted(
      'explicit',
      stage,
      this.hold(this.run.equation.explicit(stage.solution, time, accuracy), stage, reach),
    );
  }

  implicitSlope(stage: Stage, time: number, reach: number): Block {
    const { equation } = this.run;
    const terms = [...diffusionTerms(equation.operators(time), stage.solution), ...equation.forcing(time)];
    return this.noted('implicit', stage, this.hold(terms, stage, reach));
  }

  outcome({ solution }: Stage, error?: number): Outcome {
    return {
      solution,
      error,
      stalled: this.stalled,
      production: this.production.explicit + this.production.implicit,
    };
  }

  private hold(terms: readonly Term[], stage: Stage, reach: number): Block {
    return this.frame.hold(terms, this.slopeBudget(stage, reach));
  }

  private slopeBudget({ solution }: Stage, reach: number): number {
    return (this.share * this.tolerance * normOf(solution)) / (this.size * reach);
  }

  private noted(part: 'explicit' | 'implicit', { core, solution }: Stage, slope: Block): Block {
    this.production[part] = Math.max(this.production[part], cornerDot(core, slope) / (normOf(solution) || 1));
    return slope;
  }
}
