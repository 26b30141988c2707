// Chains of small products and factorizations that stay in the kernels' memory. An array for each result would cost
// more in garbage collection than the arithmetic does.
import { ComputationError } from './errors.js';
import type { Pointer } from './kernels.js';
import type { FlatMatrix } from './matrix.js';
import { REFLECTOR_WORK, reflectInPlace, stageQ, stageR } from './qr.js';
import { squareSvd } from './svd.js';
import { Workspace } from './workspace.js';

/** A column-major matrix on a {@link MatrixStack}. */
export class Staged {
  constructor(
    readonly at: Pointer,
    readonly rows: number,
    readonly columns: number,
  ) {}

  get length(): number {
    return this.rows * this.columns;
  }

  /** The same numbers in columns of this length. */
  withRows(rows: number): Staged {
    return new Staged(this.at, rows, this.length / rows);
  }

  columnRange(from: number, to: number): Staged {
    return new Staged(this.at + 8 * from * this.rows, this.rows, to - from);
  }
}

/** A workspace with matrix operations. They trust the shapes, and a factorization destroys its operand. */
export class MatrixStack extends Workspace {
  blank(rows: number, columns: number): Staged {
    return new Staged(this.reserve(rows * columns), rows, columns);
  }

  stage({ data, rows }: { readonly data: Float64Array; readonly rows: number }): Staged {
    return new Staged(this.push(data), rows, data.length / rows);
  }

  take({ at, rows, columns }: Staged): FlatMatrix {
    return this.readMatrix(at, rows, columns);
  }

  norm({ at, length }: Staged): number {
    return this.kernels.norm(at, length);
  }

  /** A·B */
  times(a: Staged, b: Staged, result = this.blank(a.rows, b.columns)): Staged {
    this.kernels.gemm(a.rows, b.columns, a.columns, 1, a.at, false, b.at, false, result.at, false);
    return result;
  }

  /** A·Bᵀ */
  timesTransposed(a: Staged, b: Staged): Staged {
    const result = this.blank(a.rows, b.rows);
    this.kernels.gemm(a.rows, b.rows, a.columns, 1, a.at, false, b.at, true, result.at, false);
    return result;
  }

  /** Aᵀ·B */
  project(a: Staged, b: Staged): Staged {
    const result = this.blank(a.columns, b.columns);
    this.kernels.gemm(a.columns, b.columns, a.rows, 1, a.at, true, b.at, false, result.at, false);
    return result;
  }

  /** C += weight·A·B */
  addProduct(c: Staged, weight: number, a: Staged, b: Staged): void {
    this.kernels.gemm(a.rows, b.columns, a.columns, weight, a.at, false, b.at, false, c.at, true);
  }

  /** A copy of A, followed by the columns of B. */
  joined(a: Staged, b?: Staged): Staged {
    const result = this.blank(a.rows, a.columns + (b?.columns ?? 0));
    this.kernels.copy(result.at, a.at, a.length);
    if (b) this.kernels.copy(result.at + 8 * a.length, b.at, b.length);
    return result;
  }

  qr(a: Staged): { q: Staged; r: Staged } {
    const unit = this.unitOf(a);
    const reflected = reflectInPlace(this, a.at, a.rows, a.columns);
    const r = new Staged(stageR(this, reflected), reflected.rank, a.columns);
    this.kernels.scale(unit, r.at, r.length);
    return { q: new Staged(stageQ(this, reflected), a.rows, reflected.rank), r };
  }

  /** As many orthonormal columns as A has, or as there is room for, that with an orthonormal basis span A. */
  complement(basis: Staged, a: Staged): Staged {
    if (basis.columns + a.columns <= basis.rows) {
      this.addProduct(a, -1, basis, this.project(basis, a));
      a = this.qr(a).q;
      const overlap = this.project(basis, a);
      // Columns that lay within the basis have become arbitrary ones, which may lie in it again.
      if (this.norm(overlap) < 0.5) {
        this.addProduct(a, -1, basis, overlap);
        return this.qr(a).q;
      }
    }
    const { q } = this.qr(this.joined(basis, a));
    return q.columnRange(basis.columns, q.columns);
  }

  /** An orthonormal basis of at least one column that leaves out at most `allowed`, and A's coordinates in it. */
  pivotedBasis(a: Staged, allowed: number): { basis: Staged; coordinates: Staged } {
    const { kernels } = this;
    const { at, rows, columns } = a;
    const unit = this.unitOf(a);
    const limit = Math.min(rows, columns);
    const [order, taus, work] = [this.reserve(columns), this.reserve(limit), this.reserve(REFLECTOR_WORK)];
    let rank = kernels.pivotedQr(at, rows, columns, (allowed / unit) ** 2, limit, order, taus, work);
    if (rank === 0) this.numbers[taus >> 3] = 0;
    rank ||= 1;
    const reflected = { pointer: at, taus, rows, columns, rank };
    const [r, coordinates] = [stageR(this, reflected), this.blank(rank, columns)];
    for (let j = 0; j < columns; j++)
      kernels.copy(coordinates.at + 8 * rank * this.numbers[(order >> 3) + j], r + 8 * rank * j, rank);
    kernels.scale(unit, coordinates.at, coordinates.length);
    return { basis: new Staged(stageQ(this, reflected), rows, rank), coordinates };
  }

  /** The fewest left singular vectors, at least one, that leave out at most `allowed`, and A's coordinates in them. */
  leadingBasis(
    a: Staged,
    allowed: number,
    most = Infinity,
  ): { basis: Staged; coordinates: Staged; dropped: number } {
    const { q, r } = this.qr(a);
    const size = r.rows;
    // A wide R has the left vectors of the triangular factor of its transpose, transposed.
    const square = r.columns > size ? this.transposed(this.qr(this.transposed(r)).r) : this.joined(r);
    const unit = this.unitOf(square);
    const u = this.blank(size, size);
    const first = squareSvd(this, square.at, size, u.at).values >> 3;
    let [rank, dropped] = [size, 0];
    for (; rank > 1; rank--) {
      const more = Math.hypot(dropped, unit * this.numbers[first + rank - 1]);
      if (more > allowed) break;
      dropped = more;
    }
    const kept = u.columnRange(0, Math.min(rank, most));
    return { basis: this.times(q, kept), coordinates: this.project(kept, r), dropped };
  }

  transposed({ at, rows, columns }: Staged): Staged {
    const result = this.blank(columns, rows);
    this.kernels.transpose(at, rows, columns, result.at);
    return result;
  }

  private unitOf({ at, length }: Staged): number {
    const unit = this.rescale(at, length);
    if (Number.isNaN(unit)) throw new ComputationError('A matrix product overflowed; rescale the data.');
    return unit;
  }
}

const idle: MatrixStack[] = [];

/** Lends a memory of its own to `use`, so that other operations, which use the shared one, may run in between. */
export function withStack<Result>(use: (stack: MatrixStack) => Result): Result {
  const stack = (idle.pop() ?? new MatrixStack()).reset();
  try {
    return use(stack);
  } finally {
    idle.push(stack);
  }
}
