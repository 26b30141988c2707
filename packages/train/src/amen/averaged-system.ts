// A preconditioner that knows all terms of a local system, each averaged over the bases of the two bonds.
import { euclideanNorm, zeros } from '@rail/linalg/internal';
import { DONE } from '../operator/automaton.js';
import { matrixOf } from '../operator/factor.js';
import type { Link } from '../operator/operator.js';
import { invert, LARGEST_INVERTED, oneSided, type BlockJacobi } from './preconditioner.js';
import { opposite, type Projection } from './projection.js';

/** Shifts within this ratio share an inverse, as each is made for one solve alone. */
const SHIFT_RATIO = 8;
/** Such coarse shifts do more harm than the coupled terms do good, if those are below this part of the others. */
const LEAST_COUPLING = 0.3;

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

/** What acts as a number along the mode goes into each fibre's own shift, and the rest into one matrix. Nothing if the coupling is weak. */
export function averagedSystem(
  {
    left,
    right,
    links,
    shift,
  }: { left: Projection; right: Projection; links: readonly Link[]; shift: number },
  size: number,
): BlockJacobi | undefined {
  const matrix = zeros(size, size);
  const shifts = new Array<number>(left.rank * right.rank).fill(shift);
  const sizes = { own: 0, coupled: 0 };
  for (const { from, to, block } of links) {
    const [before, after] = [diagonalOf(left, from), diagonalOf(right, opposite(to))];
    const weight = meanOf(before) * meanOf(after);
    const level =
      block.kind === 'identity' ? block.weight : block.kind === 'diagonal' ? meanOf(block.values) : 0;
    after.forEach((b, j) => before.forEach((a, i) => (shifts[i + left.rank * j] += a * b * level)));
    if (block.kind === 'diagonal')
      block.values.forEach((value, i) => (matrix.data[i * (size + 1)] += weight * (value - level)));
    const entries = matrixOf(block, size)?.data;
    entries?.forEach((value, at) => (matrix.data[at] += weight * value));
    const varying = entries ?? (block.kind === 'diagonal' ? block.values : undefined);
    const length = varying ? euclideanNorm(varying) : Math.abs(level) * Math.sqrt(size);
    sizes[from > DONE || to > DONE ? 'coupled' : 'own'] += Math.abs(weight) * length;
  }
  if (sizes.coupled < LEAST_COUPLING * sizes.own) return undefined;
  const coarse = (value: number): number =>
    Math.sign(value) * SHIFT_RATIO ** Math.round(Math.log(Math.abs(value)) / Math.log(SHIFT_RATIO));
  return {
    shifts: oneSided(shifts).map(coarse),
    inverses: (each) => invert({ kind: 'matrix', matrix }, size, each),
  };
}
