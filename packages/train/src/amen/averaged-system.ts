// A preconditioner that knows all terms of a local system, each averaged over the bases of the two bonds.
import { zeros } from '@rail/linalg/internal';
import { DONE } from '../operator/automaton.js';
import { matrixOf } from '../operator/factor.js';
import type { Link } from '../operator/operator.js';
import { invert, LARGEST_INVERTED, type BlockJacobi } from './preconditioner.js';
import { opposite, type Projection } from './projection.js';

/** Shifts within this ratio share an inverse, as each is made for one solve alone. */
const SHIFT_RATIO = 8;

/** Whether there are terms that the plain preconditioner leaves out, on a mode that is small enough to invert. */
export function hasCoupledLinks(links: readonly Link[], size: number): boolean {
  return size <= LARGEST_INVERTED && links.some(({ from, to }) => from > DONE || to > DONE);
}

const meanOf = (values: readonly number[] | Float64Array): number =>
  [...values].reduce((sum, value) => sum + value, 0) / values.length;

function diagonalOf({ operator, rank }: Projection, state: number): number[] {
  const overlap = operator.get(state);
  return typeof overlap === 'object' ? overlap.diag() : new Array<number>(rank).fill(overlap ? 1 : 0);
}

/** What acts as a number along the mode goes into each fibre's own shift, and the rest into one matrix. */
export function averagedSystem(
  {
    left,
    right,
    links,
    shift,
  }: { left: Projection; right: Projection; links: readonly Link[]; shift: number },
  size: number,
): BlockJacobi {
  const matrix = zeros(size, size);
  const shifts = new Array<number>(left.rank * right.rank).fill(shift);
  for (const { from, to, block } of links) {
    const [before, after] = [diagonalOf(left, from), diagonalOf(right, opposite(to))];
    const weight = meanOf(before) * meanOf(after);
    const level =
      block.kind === 'identity' ? block.weight : block.kind === 'diagonal' ? meanOf(block.values) : 0;
    after.forEach((b, j) => before.forEach((a, i) => (shifts[i + left.rank * j] += a * b * level)));
    if (block.kind === 'diagonal')
      block.values.forEach((value, i) => (matrix.data[i * (size + 1)] += weight * (value - level)));
    matrixOf(block, size)?.data.forEach((value, at) => (matrix.data[at] += weight * value));
  }
  const coarse = (value: number): number =>
    Math.sign(value) * SHIFT_RATIO ** Math.round(Math.log(Math.abs(value)) / Math.log(SHIFT_RATIO));
  return { shifts: shifts.map(coarse), inverses: (each) => invert({ kind: 'matrix', matrix }, size, each) };
}
