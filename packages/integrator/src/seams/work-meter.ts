import { ComputationError } from '@rail/linalg';

/**
 * Counts the work of one step, in units of roughly a nanosecond. The counts come from the sizes of the
 * operations and never from a clock, so that choices which depend on them can be repeated.
 */
export class WorkMeter {
  spent = 0;

  constructor(private readonly limit = Infinity) {}

  get left(): number {
    return this.limit - this.spent;
  }

  /** Throws once the step has taken more than its limit. */
  add(work: number): void {
    this.spent += work;
    if (this.spent <= this.limit) return;
    // A large operation is counted before it is done, so what lies beyond the limit is never spent.
    this.spent = this.limit;
    throw new ComputationError('An implicit step took more work than explicit ones would.');
  }
}
