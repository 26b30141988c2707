// Operations on all the lines of a flat array along one index. Each writes into an array that the caller gives.
import { isSmooth, phases } from './fft.js';
import type { FlatMatrix } from './matrix.js';
import { openWorkspace } from './workspace.js';

/** An array of size faster × n × slower, whose lines run along the middle index. */
export interface Lines {
  readonly faster: number;
  readonly n: number;
  readonly slower: number;
}

/** Above this prime factor, an FFT without padding is slow. */
const LARGEST_RADIX = 31;

/** Fourier transforms of lines of one length. Each is exact to the rounding of the largest line beside it. */
export class LineFft {
  private readonly table: Float64Array;

  constructor(n: number) {
    this.table = phases(n, (k) => k / n);
  }

  static suits(n: number): boolean {
    return isSmooth(n, LARGEST_RADIX);
  }

  /**
   * Multiplies by the circulant with this symbol, as in `Fft`. Without one it takes the Hartley transform, which is
   * its own inverse, and makes each symmetric circulant diagonal. `to` may be `from`.
   */
  transform(from: Float64Array, to: Float64Array, { faster, n, slower }: Lines, symbol?: Float64Array): void {
    const space = openWorkspace();
    const [table, staged, work] = [space.push(this.table), space.push(from), space.reserve(8 * n + 16)];
    space.kernels.transformLines(staged, faster, n, slower, table, symbol ? space.push(symbol) : 0, work);
    to.set(space.view(staged, from.length));
  }
}

/** Multiplies each line by a square matrix, or by its transpose. `to` may be `from`. */
export function multiplyLines(
  from: Float64Array,
  to: Float64Array,
  { faster, n, slower }: Lines,
  matrix: FlatMatrix,
  transpose: boolean,
): void {
  const space = openWorkspace();
  const { kernels } = space;
  const [a, staged, result] = [space.push(matrix.data), space.push(from), space.reserve(from.length)];
  if (faster === 1) kernels.gemm(n, slower, n, 1, a, transpose, staged, false, result, false);
  for (let slab = 0; faster > 1 && slab < 8 * from.length; slab += 8 * faster * n)
    kernels.gemm(faster, n, n, 1, staged + slab, false, a, !transpose, result + slab, false);
  to.set(space.view(result, from.length));
}

/** Exchanges the two faster indices, which makes the lines the columns of a matrix. `to` may be `from`. */
export function transposeLines(from: Float64Array, to: Float64Array, { faster, n }: Lines): void {
  const space = openWorkspace();
  const [staged, result] = [space.push(from), space.reserve(from.length)];
  for (let slab = 0; slab < 8 * from.length; slab += 8 * faster * n)
    space.kernels.transpose(staged + slab, faster, n, result + slab);
  to.set(space.view(result, from.length));
}
