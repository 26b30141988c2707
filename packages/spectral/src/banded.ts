import { ComputationError, FlatMatrix } from '@rail/linalg';
import { zeros } from '@rail/linalg/internal';

/** Thrown where an operator has a mode that grows too fast for an implicit step. */
export function outgrownStep(): ComputationError {
  return new ComputationError(
    'A wall or a matrix feeds the solution faster than the step can follow; shorten the step, or check the signs of the Robin coefficients.',
  );
}

/** A square matrix that is zero further than `reach` from its diagonal. */
export class Banded {
  /** Entry (i, j) is at 2·reach·i + reach + j. */
  private readonly data: Float64Array;

  constructor(
    readonly n: number,
    private readonly reach: number,
  ) {
    this.data = new Float64Array(n * (2 * reach + 1));
  }

  get(i: number, j: number): number {
    return Math.abs(i - j) > this.reach ? 0 : this.data[this.reach * (2 * i + 1) + j];
  }

  add(i: number, j: number, value: number): void {
    this.data[this.reach * (2 * i + 1) + j] += value;
  }

  /** The block of `count` rows and columns from `first` on. */
  block(first: number, count: number): Banded {
    const result = new Banded(count, this.reach);
    result.data.set(this.data.subarray(first * (2 * this.reach + 1), (first + count) * (2 * this.reach + 1)));
    return result;
  }

  negatedTranspose(): Banded {
    const { n, reach } = this;
    const result = new Banded(n, reach);
    for (let i = 0; i < n; i++) {
      for (let j = Math.max(0, i - reach); j <= Math.min(n - 1, i + reach); j++)
        result.add(j, i, -this.get(i, j));
    }
    return result;
  }

  toDense(): FlatMatrix {
    return FlatMatrix.tabulate(this.n, this.n, (i, j) => this.get(i, j));
  }

  times(columns: FlatMatrix): FlatMatrix {
    const { n, reach, data } = this;
    const result = zeros(n, columns.columns);
    const [x, y] = [columns.data, result.data];
    for (let start = 0; start < y.length; start += n) {
      for (let i = 0; i < n; i++) {
        let sum = 0;
        for (let j = Math.max(0, i - reach), last = Math.min(n - 1, i + reach); j <= last; j++)
          sum += data[reach * (2 * i + 1) + j] * x[start + j];
        y[start + i] = sum;
      }
    }
    return result;
  }

  /** Factors shift·I − gamma·A by Cholesky, for a symmetric A. The result solves with it in place. */
  shiftedSolver(gamma: number, shift: number): (x: Float64Array) => void {
    const { n, reach } = this;
    const lower = new Float64Array(n * (reach + 1));
    const at = (i: number, j: number): number => reach * (i + 1) + j;
    for (let i = 0; i < n; i++) {
      const first = Math.max(0, i - reach);
      for (let j = first; j <= i; j++) {
        let sum = (i === j ? shift : 0) - gamma * this.get(i, j);
        for (let k = first; k < j; k++) sum -= lower[at(i, k)] * lower[at(j, k)];
        if (i === j && !(sum > 0)) throw outgrownStep();
        // The diagonal is stored inverted.
        lower[at(i, j)] = i === j ? 1 / Math.sqrt(sum) : sum * lower[at(j, j)];
      }
    }
    return (x) => {
      for (let i = 0; i < n; i++) {
        for (let k = Math.max(0, i - reach); k < i; k++) x[i] -= lower[at(i, k)] * x[k];
        x[i] *= lower[at(i, i)];
      }
      for (let i = n - 1; i >= 0; i--) {
        x[i] *= lower[at(i, i)];
        for (let k = Math.max(0, i - reach); k < i; k++) x[k] -= lower[at(i, k)] * x[i];
      }
    };
  }
}
