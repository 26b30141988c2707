// How far the data will soon move a field that starts uniform, which has no size of its own to measure errors by.
import { ComputationError } from '@rail/linalg';
import type { MeasuredField } from './measured-field.js';

/** A stretch of time, and the moment that stands for it. */
export interface Span {
  readonly time: number;
  readonly length: number;
}

export class ExpectedChange<Tensor> {
  constructor(
    private readonly fields: readonly MeasuredField<Tensor>[],
    private readonly initial: readonly Tensor[],
  ) {}

  /** For each field, the norm of what one explicit step over the span would add to the initial state. */
  undamped({ time, length }: Span): number[] {
    return this.attempt(() =>
      this.rates(this.initial, time).map(
        (rate, row) => length * this.fields[row].norm(rate) * this.mobility(rate, row, time),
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
      const moved = this.initial.map((u, row) => this.fields[row].plus(u, steps[row], rates[row]));
      const dampings = this.rates(moved, time).map((rate, row) => {
        const { norm, plus } = this.fields[row];
        return steps[row] > 0 ? norm(plus(rate, -1, rates[row])) / norm(rates[row]) : 0;
      });
      return rates.map(
        (rate, row) => (steps[row] * this.fields[row].norm(rate)) / (1 + Math.max(...dampings)),
      );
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
  private mobility(rate: Tensor, row: number, time: number): number {
    const { evolves, norm, timesCapacity } = this.fields[row];
    return evolves && norm(rate) > 0 ? norm(rate) / norm(timesCapacity(rate, time)) : 0;
  }

  private rates(values: readonly Tensor[], time: number): Tensor[] {
    return this.fields.map((field) => field.rate(values, time));
  }
}
