// Restarted GMRES for Kronecker sums plus other products. The sums P precondition from the right, so that the
// residual is the true one however stiff P is: the iteration finds y = P·x, from y + products·P⁻¹·y = rhs.
import { addColumns, columnDots } from '../level2';
import { axpy, clear, copy, dot, get, maxAbs, put, scale } from '../vector';
import { Columns } from './basis';
import { Block, normalize, restore } from './block';
import { free, record, scratch } from './heap';
import { applyProducts, solveSums, System, turnProducts, turnVector } from './system';

/** Rounding lets no residual fall further than this. */
const LEAST_REDUCTION = 1e-13;
/** Until a cycle has reduced the residual by this factor, the recurrence gives its norm reliably. */
const TRUSTED_REDUCTION = 1e-6;
/** Nor is it trusted where the solution is this many times the residual, since the matrix is then nearly singular. */
const TRUSTED_GROWTH = 1e4;

/** The least-squares problem of one cycle, kept triangular by Givens rotations. Column j has j + 1 numbers. */
@unmanaged
class LeastSquares {
  triangle: usize;
  cosines: usize;
  sines: usize;
  rhs: usize;

  @inline column(j: i32): usize {
    return this.triangle + <usize>(4 * j * (j + 1));
  }

  /** Takes in column j, whose entry below the diagonal is `below`. Returns the norm of the residual. */
  push(j: i32, below: f64): f64 {
    const column = this.column(j);
    for (let i = 0; i < j; i++) {
      const upper = get(this.cosines, i) * get(column, i) + get(this.sines, i) * get(column, i + 1);
      put(column, i + 1, get(this.cosines, i) * get(column, i + 1) - get(this.sines, i) * get(column, i));
      put(column, i, upper);
    }
    const length = sqrt(get(column, j) * get(column, j) + below * below);
    put(this.cosines, j, get(column, j) / length);
    put(this.sines, j, below / length);
    put(column, j, length);
    put(this.rhs, j + 1, -get(this.sines, j) * get(this.rhs, j));
    put(this.rhs, j, get(this.cosines, j) * get(this.rhs, j));
    return abs(get(this.rhs, j + 1));
  }

  /** Leaves the weights of the first `count` Krylov vectors in `rhs`. */
  solve(count: i32): void {
    for (let j = count - 1; j >= 0; j--) {
      put(this.rhs, j, get(this.rhs, j) / get(this.column(j), j));
      axpy(-get(this.rhs, j), this.column(j), this.rhs, j);
    }
  }
}

function lengthOf(x: usize, n: i32): f64 {
  return sqrt(dot(x, x, n));
}

/** Classical Gram-Schmidt, twice where much cancels. Writes the coordinates, and returns the norm of what is left. */
function orthogonalize(krylov: Columns, vector: usize, coordinates: usize, work: usize): f64 {
  const n = krylov.rows;
  let norm = lengthOf(vector, n);
  clear(coordinates, krylov.count);
  for (let pass = 0, before = Infinity; pass < 2 && norm < before / 10; pass++) {
    columnDots(krylov.data, n, krylov.count, vector, n, work);
    addColumns(krylov.data, n, krylov.count, -1, work, vector, n);
    axpy(1, work, coordinates, krylov.count);
    before = norm;
    norm = lengthOf(vector, n);
  }
  return norm;
}

/** Overwrites b with x. Returns the number of iterations, which is negated if the goal was not reached. */
function iterate(system: System, b: usize, allowed: f64, restart: i32, mostIterations: i32): i32 {
  const n = system.length;
  const x = scratch(n);
  const y = scratch(n);
  const work = scratch(restart + 1);
  const problem = record<LeastSquares>(true);
  problem.triangle = scratch((restart * (restart + 1)) / 2);
  problem.cosines = scratch(restart);
  problem.sines = scratch(restart);
  problem.rhs = scratch(restart + 1);
  const krylov = record<Columns>(true);
  krylov.rows = n;
  krylov.reserve(min(restart, 12));
  clear(x, n);
  clear(y, n);
  copy(krylov.data, b, n);
  let residual = lengthOf(b, n);
  const goal = max(allowed, LEAST_REDUCTION * residual);
  let iterations = 0;
  // A cycle that gains next to nothing has stalled, and so would the next.
  for (let before = Infinity; residual > goal && residual < 0.95 * before && iterations < mostIterations;) {
    before = residual;
    put(problem.rhs, 0, residual);
    scale(1 / residual, krylov.data, n);
    let count = 0;
    for (; count < restart && residual > goal / 2 && iterations < mostIterations; iterations++) {
      krylov.count = count + 1;
      krylov.reserve(count + 2);
      const next = krylov.column(count + 1);
      solveSums(system, krylov.column(count), x);
      applyProducts(system, x, next);
      const below = orthogonalize(krylov, next, problem.column(count), work);
      scale(1 / below, next, n);
      put(problem.column(count), count, get(problem.column(count), count) + 1);
      residual = problem.push(count++, below);
    }
    problem.solve(count);
    addColumns(krylov.data, n, count, 1, problem.rhs, y, n);
    solveSums(system, y, x);
    const isTrusted = goal > TRUSTED_REDUCTION * before;
    if (isTrusted && residual <= goal / 2 && lengthOf(problem.rhs, count) < TRUSTED_GROWTH * before) break;
    applyProducts(system, x, krylov.data);
    axpy(1, y, krylov.data, n);
    scale(-1, krylov.data, n);
    axpy(1, b, krylov.data, n);
    residual = lengthOf(krylov.data, n);
  }
  free(krylov.data);
  copy(b, x, n);
  return residual <= goal ? iterations + 1 : -iterations - 1;
}

/** Overwrites `rhs` with the solution, to a residual within `allowed`. Returns what {@link iterate} does. */
export function gmres(system: System, rhs: Block, allowed: f64, restart: i32, mostIterations: i32): i32 {
  const unit = normalize(rhs.data, rhs.length);
  let iterations = 1;
  turnProducts(system);
  turnVector(system, rhs.data, false);
  if (system.products) iterations = iterate(system, rhs.data, allowed / unit, restart, mostIterations);
  else solveSums(system, rhs.data, rhs.data);
  turnVector(system, rhs.data, true);
  restore(unit, rhs);
  return isNaN(maxAbs(rhs.data, rhs.length)) ? -abs(iterations) : iterations;
}
