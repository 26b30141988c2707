import type { FlatMatrix } from './matrix.js';
import { openWorkspace } from './workspace.js';

/** The LU factors of a matrix. */
export interface Lu {
  /** The least pivot over the largest. It is 0 for a singular matrix, with which `solve` must not be called. */
  readonly pivotRatio: number;
  /** Row i of the columns belongs to row `places[i]` of the matrix, or by default to row i. */
  solve(columns: FlatMatrix, places?: ArrayLike<number>): FlatMatrix;
}

/** A square matrix that is zero further than `bandwidth` from its diagonal. A wide band is stored as a dense matrix. */
export class BandMatrix {
  /** Entry (i, j) is at offset + i + j·stride. There is room above the band for what pivoting fills in. */
  readonly data: Float64Array;
  private readonly offset: number;
  private readonly stride: number;

  constructor(
    readonly n: number,
    readonly bandwidth: number,
  ) {
    const isDense = 3 * bandwidth + 1 >= n;
    this.offset = isDense ? 0 : 2 * bandwidth;
    this.stride = isDense ? n : 3 * bandwidth;
    this.data = new Float64Array(isDense ? n * n : n * (3 * bandwidth + 1));
  }

  /** The entry must lie within the band. */
  add(i: number, j: number, value: number): void {
    this.data[this.offset + i + j * this.stride] += value;
  }

  /** Adds a multiple of a matrix of the same size and bandwidth. */
  addMultiple(weight: number, other: BandMatrix): void {
    for (let i = 0; i < this.data.length; i++) this.data[i] += weight * other.data[i];
  }

  /** Factors the matrix plus shift·I, with row pivoting. */
  factor(shift = 0): Lu {
    const { n, bandwidth, offset, stride, data } = this;
    const space = openWorkspace();
    const staged = space.push(data);
    const entries = space.view(staged, data.length);
    for (let i = 0; i < n; i++) entries[offset + i + i * stride] += shift;
    const order = space.reserve(n);
    const pivotRatio = space.kernels.luFactor(
      staged + 8 * offset,
      n,
      stride,
      bandwidth,
      2 * bandwidth,
      order,
      space.reserve(n),
    );
    const [factors, pivots] = [space.read(staged, data.length), space.read(order, n)];
    return {
      pivotRatio,
      solve({ data: values, columns: count }, places) {
        const space = openWorkspace();
        const { kernels } = space;
        const isByRows = !!places || bandwidth < count;
        const x = space.push(values);
        const staged = isByRows ? space.reserve(values.length) : x;
        const order = places ? space.reserve(n) : 0;
        if (places) space.write(order, places);
        if (isByRows) kernels.transposeToPlaces(x, n, count, order, staged, false);
        (isByRows ? kernels.luSolveByRows : kernels.luSolve)(
          space.push(factors) + 8 * offset,
          n,
          stride,
          bandwidth,
          2 * bandwidth,
          space.push(pivots),
          staged,
          count,
          space.reserve(count + 2 * bandwidth),
        );
        if (isByRows) kernels.transposeToPlaces(x, n, count, order, staged, true);
        return space.readMatrix(x, n, count);
      },
    };
  }
}
