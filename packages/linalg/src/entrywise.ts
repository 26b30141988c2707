// Entrywise operations on long arrays, which write into an array that the caller gives. That may be an operand too.
import { openWorkspace } from './workspace.js';

/** The arrays go through the kernels in pieces of this length, so that their copies stay in the cache. */
const PIECE = 4096;

const pieceOf = (values: Float64Array, first: number): Float64Array =>
  values.length <= PIECE ? values : values.subarray(first, first + PIECE);

/** to = Σ weight·values */
export function setCombination(
  to: Float64Array,
  summands: readonly (readonly [weight: number, values: Float64Array])[],
): void {
  const space = openWorkspace();
  const [sum, staged] = [space.reserve(PIECE), space.reserve(PIECE)];
  for (let first = 0; first < to.length; first += PIECE) {
    const length = Math.min(PIECE, to.length - first);
    if (summands.length === 0) space.kernels.clear(sum, length);
    for (let k = 0; k < summands.length; k++) {
      const weight = summands[k][0];
      space.write(k ? staged : sum, pieceOf(summands[k][1], first));
      if (k) space.kernels.axpy(weight, staged, sum, length);
      else if (weight !== 1) space.kernels.scale(weight, sum, length);
    }
    to.set(space.view(sum, length), first);
  }
}

/** to = a∘b, or to += a∘b */
export function multiplyEntries(to: Float64Array, a: Float64Array, b: Float64Array, add = false): void {
  const space = openWorkspace();
  const [result, left, right] = [space.reserve(PIECE), space.reserve(PIECE), space.reserve(PIECE)];
  for (let first = 0; first < to.length; first += PIECE) {
    const length = Math.min(PIECE, to.length - first);
    if (add) space.write(result, pieceOf(to, first));
    space.write(left, pieceOf(a, first));
    space.write(right, pieceOf(b, first));
    space.kernels.multiplyEntries(result, left, right, length, add);
    to.set(space.view(result, length), first);
  }
}

/** x[i + n·j] /= along[i] + across[j], where n is the length of `along`. */
export function divideBySums(x: Float64Array, along: Float64Array, across: Float64Array): void {
  const space = openWorkspace();
  const staged = space.push(x);
  space.kernels.divideBySums(staged, space.push(along), along.length, space.push(across), across.length);
  x.set(space.view(staged, x.length));
}

/** Triangular factors with unit diagonals, of a matrix that links each point of a grid to its neighbours. */
export interface GridFactors {
  /** For each axis in turn, the entry of every point for its neighbour below, and for that above. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The strides of the second and third axis. That of a missing axis is the number of points. */
  readonly line: number;
  readonly plane: number;
}

/** x ← U⁻¹·L⁻¹·x */
export function solveGridFactors(x: Float64Array, { lower, upper, line, plane }: GridFactors): void {
  const space = openWorkspace();
  const [staged, entries] = [space.push(x), space.push(lower)];
  space.kernels.sweepGrid(staged, x.length, entries, line, plane, 1);
  space.write(entries, upper);
  space.kernels.sweepGrid(staged, x.length, entries, line, plane, -1);
  x.set(space.view(staged, x.length));
}
