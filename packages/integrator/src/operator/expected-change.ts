// How far the data will soon move a field that starts uniform, which has no size of its own to measure errors by.
import { ComputationError } from '@rail/linalg';
import type { TuckerParts } from '@rail/tensor/internal';
import type { RankCap } from '../space/rank-cap.js';
import { asTerm, normOf, total } from '../space/term.js';
import type { EquationSystem, Fields } from './equation-system.js';
import { termsOf } from './kronecker.js';

/** Only the order of magnitude is wanted. */
const TOLERANCE = 1e-2;

/** A stretch of time, and the moment that stands for it. */
export interface Span {
  readonly time: number;
  readonly length: number;
}

export class ExpectedChange {
  constructor(
    private readonly system: EquationSystem,
    private readonly initial: Fields,
    private readonly rankCaps: readonly RankCap[],
  ) {}

  /** For each field, the norm of what one explicit step over the span would add to the initial state. */
  undamped({ time, length }: Span): number[] {
    return this.attempt(() =>
      this.rates(this.initial, time).map(
        (rate, row) => length * normOf(rate) * this.mobility(rate, row, time),
      ),
    );
  }

  /**
   * The same for an implicit step, by one secant. It takes the fastest damping of any field, so it errs on the
   * small side, which is the safe one.
   */
  damped({ time, length }: Span): number[] {
    return this.attempt(() => {
      const rates = this.rates(this.initial, time);
      const steps = rates.map((rate, row) => length * this.mobility(rate, row, time));
      const moved = this.initial.map((u, row) => total([asTerm(u), asTerm(rates[row], steps[row])]));
      const dampings = this.rates(moved, time).map((rate, row) =>
        steps[row] > 0 ? normOf(total([asTerm(rate), asTerm(rates[row], -1)])) / normOf(rates[row]) : 0,
      );
      return rates.map((rate, row) => (steps[row] * normOf(rate)) / (1 + Math.max(...dampings)));
    });
  }

  /** A term may have no value at a state that the run never takes. */
  private attempt(estimate: () => number[]): number[] {
    try {
      return estimate().map((change) => (Number.isFinite(change) ? change : 0));
    } catch (error) {
      if (error instanceof ComputationError) return this.initial.map(() => 0);
      throw error;
    }
  }

  /** One over the capacity that a rate meets. It is zero if the rate is, or if the field does not evolve. */
  private mobility(rate: TuckerParts, row: number, time: number): number {
    const { operator } = this.system.capacity(row, time);
    if (operator.length === 0 || normOf(rate) === 0) return 0;
    return normOf(rate) / normOf(total(termsOf({ linear: operator, others: [] }, rate)));
  }

  private rates(fields: Fields, time: number): TuckerParts[] {
    const { system } = this;
    const wholes = system.wholes(fields, time);
    return fields.map((u, row) => {
      const accuracy = { budget: 0, tolerance: TOLERANCE, cap: this.rankCaps[row] };
      const rates = [system.explicitRate(row, wholes, time, accuracy), system.diffusiveRate(row, time)];
      return total(rates.flatMap((rate) => termsOf(rate, u)));
    });
  }
}
