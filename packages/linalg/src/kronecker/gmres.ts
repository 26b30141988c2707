// Restarted GMRES for a Kronecker sum plus other terms, in one visit to the kernels' memory.
import { asColumn } from '../blocks.js';
import type { Pointer } from '../kernels.js';
import { openWorkspace, type Workspace } from '../workspace.js';
import { stageTerms } from './apply-terms.js';
import { stageSumSolver, type KroneckerSum } from './sum-solver.js';
import { offsetsOf, type SystemTerm } from './system.js';

export interface GmresResult {
  readonly solution: Float64Array;
  readonly iterations: number;
  readonly converged: boolean;
}

/** The Krylov basis holds about this many numbers, in 20 to 1000 vectors. */
const BASIS_NUMBERS = 1e7;
/** Rounding lets no residual fall further than this. */
const LEAST_REDUCTION = 1e-13;

/** The least-squares problem of GMRES, kept triangular by Givens rotations. */
class Hessenberg {
  private readonly columns: number[][] = [];
  private readonly rotations: { cos: number; sin: number }[] = [];
  private readonly rhs: number[];

  constructor(residual: number) {
    this.rhs = [residual];
  }

  /** Takes the next column, and returns the norm of the residual. */
  push(column: number[]): number {
    const last = column.length - 2;
    this.rotations.forEach(({ cos, sin }, i) => {
      const upper = cos * column[i] + sin * column[i + 1];
      column[i + 1] = cos * column[i + 1] - sin * column[i];
      column[i] = upper;
    });
    const length = Math.hypot(column[last], column[last + 1]);
    const [cos, sin] = [column[last] / length, column[last + 1] / length];
    column[last] = length;
    this.rotations.push({ cos, sin });
    this.columns.push(column);
    this.rhs.push(-sin * this.rhs[last]);
    this.rhs[last] *= cos;
    return Math.abs(this.rhs[last + 1]);
  }

  solve(): number[] {
    const weights = this.rhs.slice(0, this.columns.length);
    for (let j = weights.length - 1; j >= 0; j--) {
      weights[j] /= this.columns[j][j];
      for (let i = 0; i < j; i++) weights[i] -= this.columns[j][i] * weights[j];
    }
    return weights;
  }
}

/** Classical Gram-Schmidt, twice where much cancels. Returns the coordinates, and then the norm of what is left. */
function orthogonalize(
  space: Workspace,
  basis: Pointer,
  count: number,
  vector: Pointer,
  length: number,
  work: Pointer,
): number[] {
  const { kernels } = space;
  const column = new Array<number>(count).fill(0);
  let norm = Math.sqrt(kernels.dot(vector, vector, length));
  for (let pass = 0, before = Infinity; pass < 2 && norm < before / 10; pass++) {
    kernels.columnDots(basis, length, count, vector, length, work);
    kernels.addColumns(basis, length, count, -1, work, vector, length);
    space.view(work, count).forEach((value, i) => (column[i] += value));
    before = norm;
    norm = Math.sqrt(kernels.dot(vector, vector, length));
  }
  return [...column, norm];
}

/**
 * Solves (P + terms)·x = rhs until the residual's norm is within `allowed`. P has one Kronecker sum for each block,
 * and preconditions from the right, so that the residual is the true one however stiff P is.
 */
export function gmres(
  sums: readonly KroneckerSum[],
  terms: readonly SystemTerm[],
  rhs: Float64Array,
  allowed: number,
  mostIterations: number,
): GmresResult {
  const shapes = sums.map(({ forms }) => forms.map(({ q }) => q.rows));
  const offsets = offsetsOf(shapes);
  const { length } = rhs;
  const restart = terms.length ? Math.min(length, 1000, Math.max(20, Math.floor(BASIS_NUMBERS / length))) : 0;
  const space = openWorkspace();
  const { kernels } = space;
  const { pointer: b, unit } = space.pushScaled(asColumn(rhs));
  const addTerms = stageTerms(space, shapes, terms);
  const solvers = sums.map((sum) => stageSumSolver(space, sum));
  // The iteration finds y = P·x, from y + terms·P⁻¹·y = rhs.
  const [y, x, work] = [space.reserve(length), space.reserve(length), space.reserve(restart + 1)];
  const basis = space.reserve(length * (restart + 1));
  const precondition = (from: Pointer): void =>
    solvers.forEach((solve, block) => solve(from + 8 * offsets[block], x + 8 * offsets[block]));
  const applyTerms = (from: Pointer, to: Pointer): void => {
    precondition(from);
    kernels.clear(to, length);
    addTerms(x, to);
  };
  if (terms.length === 0) {
    precondition(b);
    const converged = !Number.isNaN(kernels.maxAbs(x, length));
    return { solution: space.read(x, length, unit), iterations: 1, converged };
  }

  kernels.clear(y, length);
  kernels.clear(x, length);
  kernels.copy(basis, b, length);
  let residual = Math.sqrt(kernels.dot(b, b, length));
  const goal = Math.max(allowed / unit, LEAST_REDUCTION * residual);
  let iterations = 0;
  // A cycle that gains next to nothing has stalled, and so would the next.
  for (let before = Infinity; residual > goal && residual < 0.95 * before && iterations < mostIterations;) {
    before = residual;
    const problem = new Hessenberg(residual);
    kernels.scale(1 / residual, basis, length);
    let count = 0;
    while (count < restart && residual > goal / 2 && iterations++ < mostIterations) {
      const next = basis + 8 * length * (count + 1);
      applyTerms(next - 8 * length, next);
      const column = orthogonalize(space, basis, ++count, next, length, work);
      kernels.scale(1 / column[count], next, length);
      column[count - 1] += 1;
      residual = problem.push(column);
    }
    space.write(work, problem.solve());
    kernels.addColumns(basis, length, count, 1, work, y, length);
    // The recurrence can drift, so the residual is computed afresh.
    applyTerms(y, basis);
    kernels.axpy(1, y, basis, length);
    kernels.scale(-1, basis, length);
    kernels.axpy(1, b, basis, length);
    residual = Math.sqrt(kernels.dot(basis, basis, length));
  }
  return { solution: space.read(x, length, unit), iterations: iterations + 1, converged: residual <= goal };
}
