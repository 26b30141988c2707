import type { Truncator } from '@rail/tensor';
import { asTucker, contract, perMode, truncateParts, type TuckerParts } from '@rail/tensor/internal';
import { requireProblem } from './check-problem.js';
import { Equation } from './equation.js';
import type { SolveOptions } from './options.js';
import type { Problem } from './problem.js';
import { fromState, type Progress } from './progress.js';
import { RankCap } from './rank-cap.js';
import { checkedSettings, LEAST_TOLERANCE, type Settings } from './settings.js';
import { normOf } from './term.js';

/** What stays the same through a run. */
export class Run {
  readonly settings: Settings;
  readonly equation: Equation;
  readonly rankCap: RankCap;
  /** Missing for the HOSVD. */
  readonly truncator?: Truncator;
  /** Whether the truncator must be told how the mass moves. */
  readonly followsMass: boolean;
  readonly first: Progress;
  private readonly initialMass: number;

  constructor(problem: Problem, options: SolveOptions) {
    requireProblem(problem);
    const { start, scheme, step, tolerance } = (this.settings = checkedSettings(problem, options));
    const stages = (scheme.kind === 'multistep' ? scheme.starter : scheme).implicit.b.length;
    this.rankCap = new RankCap(
      perMode((mode) => problem.axes[mode].n),
      stages,
      options.maxRank,
    );
    const ofData = (tolerance ?? ('rtol' in step ? step.rtol / 10 : 0)) / 10;
    const equation = (this.equation = new Equation(problem, ofData, this.rankCap.forData));
    if (options.resume === undefined) {
      const initial = equation.initial(start);
      const maxRank = equation.whole(initial, start).core.shape;
      this.first = {
        time: start,
        steps: 0,
        rejectedSteps: 0,
        size: 0,
        nextSize: 0,
        excess: 0,
        maxRank,
        solution: initial,
        initial,
        past: [],
        warnings: {},
      };
    } else {
      this.first = fromState(
        options.resume,
        perMode((mode) => equation.grid.ones[mode].rows),
      );
    }
    this.truncator = options.truncation?.start(equation.grid.unknowns, asTucker(this.first.initial));
    this.followsMass = !!this.truncator && equation.isOpen;
    this.initialMass = this.massOf(this.first.initial);
  }

  /** The relative error of one truncation, in a step of this size from this solution. */
  toleranceFor(solution: TuckerParts, size: number): number {
    const { start, end, step, tolerance } = this.settings;
    // The truncations of all steps add up, so each gets its step's share of rtol.
    const share = Math.min(0.1, Math.max(1e-4, (4 * size) / (end - start) || 0));
    const asked = tolerance ?? Math.max(LEAST_TOLERANCE, 'rtol' in step ? share * step.rtol : 0);
    const norm = this.truncator ? normOf(solution) : 0;
    return this.truncator && norm > 0 ? this.truncator.budget(asTucker(solution), asked) / norm : asked;
  }

  /** For orthonormal factors, and an absolute budget. */
  truncate(solution: TuckerParts, budget: number, isLast: boolean): TuckerParts {
    if (!this.truncator) return truncateParts(solution, budget);
    const massGain = this.followsMass ? this.massOf(solution) - this.initialMass : 0;
    return this.truncator.truncate(asTucker(solution), { budget, massGain, isLast });
  }

  private massOf(solution: TuckerParts): number {
    return contract(solution, this.equation.grid.ones).data[0];
  }
}
