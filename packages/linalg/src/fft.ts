import type { Pointer } from './kernels.js';
import { FlatMatrix } from './matrix.js';
import { openWorkspace, type Workspace } from './workspace.js';

/** Above this prime factor, Bluestein's padded convolution is cheaper than a direct pass. */
const LARGEST_RADIX = 31;

export function isSmooth(n: number, largestFactor: number): boolean {
  for (let factor = 2; factor <= largestFactor; factor++) while (n % factor === 0) n /= factor;
  return n === 1;
}

function paddedSize(n: number): number {
  if (isSmooth(n, LARGEST_RADIX)) return n;
  const sizes = [1, 3, 5, 15, 25].map((odd) => odd * 2 ** Math.ceil(Math.log2((2 * n - 1) / odd)));
  return Math.min(...sizes);
}

/** (cos, sin) pairs of the angles −2π·turns(k). */
export function phases(count: number, turns: (k: number) => number): Float64Array {
  const table = new Float64Array(2 * count);
  for (let k = 0; k < count; k++) {
    const angle = -2 * Math.PI * (turns(k) - Math.round(turns(k)));
    table[2 * k] = Math.cos(angle);
    table[2 * k + 1] = Math.sin(angle);
  }
  return table;
}

/** The twiddle factors, the chirp, and the spectrum that the chirped signal is multiplied by. */
function bluesteinTables(n: number, padded: number): Float64Array {
  const tables = new Float64Array(4 * padded + 2 * n);
  const chirp = phases(n, (k) => ((k * k) % (2 * n)) / (2 * n));
  tables.set(phases(padded, (k) => k / padded));
  tables.set(chirp, 2 * padded);
  const re = new FlatMatrix(padded, 1);
  const im = new FlatMatrix(padded, 1);
  for (let k = 0; k < n; k++) {
    re.data[k] = re.data[(padded - k) % padded] = chirp[2 * k] / padded;
    im.data[k] = im.data[(padded - k) % padded] = -chirp[2 * k + 1] / padded;
  }
  const spectrum = new Fft(padded).forward(re, im);
  for (let k = 0, at = 2 * (padded + n); k < padded; k++) {
    // Conjugated, because the kernel multiplies after it exchanges real and imaginary parts.
    tables[at++] = spectrum.re.data[k];
    tables[at++] = -spectrum.im.data[k];
  }
  return tables;
}

/**
 * O(n log n) Fourier transforms of the columns of a matrix, for any n. A symbol is the n eigenvalues
 * of a real circulant matrix, as (real, imaginary) pairs in the order of the transform.
 */
export class Fft {
  readonly padded: number;
  readonly tables: Float64Array;

  constructor(private readonly n: number) {
    this.padded = paddedSize(n);
    this.tables = this.padded === n ? phases(n, (k) => k / n) : bluesteinTables(n, this.padded);
  }

  /** Entry k of a column is Σⱼ xⱼ exp(−2πi jk/n). */
  forward(re: FlatMatrix, im = new FlatMatrix(re.rows, re.columns)): { re: FlatMatrix; im: FlatMatrix } {
    const space = this.open();
    const real = space.push(re.data);
    const imaginary = space.push(im.data);
    space.kernels.transformColumns(real, imaginary, re.columns);
    return {
      re: space.readMatrix(real, this.n, re.columns),
      im: space.readMatrix(imaginary, this.n, re.columns),
    };
  }

  /** C·X for the circulant C with this symbol. */
  multiply(symbol: Float64Array, x: FlatMatrix): FlatMatrix {
    return this.filter(this.open(), x, symbol, 0, 0);
  }

  /** Solves (shifts[j]·I + slope·C) y = x for each column j, where C is a symmetric circulant. */
  solve(symbol: Float64Array, slope: number, shifts: ArrayLike<number>, x: FlatMatrix): FlatMatrix {
    const space = this.open();
    const staged = space.reserve(x.columns + 3);
    space
      .view(staged, x.columns + 3)
      .fill(shifts[0])
      .set(shifts);
    return this.filter(space, x, symbol, slope, staged);
  }

  private open(): Workspace {
    const space = openWorkspace();
    space.kernels.usePlan(this.n, this.padded, space.push(this.tables), space.reserve(8 * this.padded + 16));
    return space;
  }

  private filter(
    space: Workspace,
    x: FlatMatrix,
    symbol: Float64Array,
    slope: number,
    shifts: Pointer,
  ): FlatMatrix {
    const staged = space.push(x.data);
    space.kernels.filterColumns(staged, staged, x.columns, space.push(symbol), slope, shifts);
    return space.readMatrix(staged, this.n, x.columns);
  }
}
