import type { Truncation, Truncator } from '@rail/tensor';
import { asTucker, contract, truncateParts, type TuckerParts } from '@rail/tensor/internal';
import type { Equation } from '../operator/equation.js';
import type { Signal } from '../operator/signal.js';
import { normOf } from '../space/term.js';
import { tightened, truncationTolerance, type ErrorRequest } from '../tolerances.js';

/** Cuts the ranks of a run's stages, by the HOSVD or by the user's truncation. */
export class RankReducer {
  /** Missing for the HOSVD. */
  readonly truncator?: Truncator;
  /** Whether the truncator must be told how the mass changes. */
  readonly followsMass: boolean;
  private readonly initialMass: number;

  constructor(
    private readonly equation: Equation,
    private readonly request: ErrorRequest,
    truncation: Truncation | undefined,
    initial: TuckerParts,
    private readonly signal: Signal<TuckerParts>,
  ) {
    this.truncator = truncation?.start(equation.grid.unknowns, asTucker(initial));
    this.followsMass = !!this.truncator && equation.isOpen;
    this.initialMass = this.massOf(initial);
  }

  /** The relative error of one truncation, in a step of this size from this solution. */
  toleranceFor(solution: TuckerParts, stepSize: number, isImplicit = false): number {
    const ofSignal = this.request.tolerance === undefined ? this.signal.partOf(solution) : 1;
    const asked = tightened(truncationTolerance(this.request, stepSize, isImplicit), ofSignal, isImplicit);
    const norm = this.truncator ? normOf(solution) : 0;
    return this.truncator && norm > 0 ? this.truncator.budget(asTucker(solution), asked) / norm : asked;
  }

  /** For orthonormal factors, and an absolute error. */
  truncate(solution: TuckerParts, budget: number, isLast: boolean): TuckerParts {
    if (!this.truncator) return truncateParts(solution, budget);
    const mass = this.followsMass ? this.massOf(solution) : undefined;
    const massGain = mass === undefined ? 0 : mass - this.initialMass;
    return this.truncator.truncate(asTucker(solution), { budget, massGain, mass, isLast });
  }

  private massOf(solution: TuckerParts): number {
    return contract(solution, this.equation.grid.ones).data[0];
  }
}
