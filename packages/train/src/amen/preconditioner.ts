// Block Jacobi: one shifted solve along the mode for each pair of basis vectors of the two bonds.
import type { FlatMatrix } from '@rail/linalg';
import { BandMatrix, identity, type Workspace } from '@rail/linalg/internal';
import { DONE, START } from '../operator/automaton.js';
import { checkedImage, matrixOf, type Block } from '../operator/factor.js';
import type { Link } from '../operator/operator.js';
import { stageBlock, type Pointer } from '../operator/staged.js';
import type { Projection } from './projection.js';

/** Approximates (shift·I + Aₖ)⁻¹·columns, where Aₖ is the sum of the operator's terms that act on mode k alone. */
export type ShiftedSolve = (columns: FlatMatrix, shift: number) => FlatMatrix;

/** The inverse along one mode, for a shift. */
export type Inverses = (shift: number) => Block;

/** One shifted solve for each fibre of a core, with the left bond's index varying fastest. */
export interface BlockJacobi {
  readonly inverses: Inverses;
  readonly shifts: readonly number[];
}

export const LARGEST_INVERTED = 512;
/** The inverses that are kept for one mode hold at most this many numbers. */
const MOST_KEPT_NUMBERS = 2 ** 20;
const SINGULAR_PIVOT_RATIO = 1e-9;

const keptInverses = new WeakMap<Block, Map<number, Block>>();

const reciprocal = (value: number): number => (Number.isFinite(1 / value) ? 1 / value : 1);

export function invert(block: Block | undefined, size: number, shift: number): Block {
  if (block?.kind === 'diagonal')
    return { kind: 'diagonal', values: block.values.map((value) => reciprocal(value + shift)) };
  const matrix = block && size <= LARGEST_INVERTED ? matrixOf(block, size) : undefined;
  if (matrix) {
    const { rows, data } = matrix;
    const dense = new BandMatrix(rows, rows);
    dense.data.set(data);
    let lu = dense.factor(shift);
    // A diffusion that conserves mass is singular. This shift is near its next eigenvalue.
    const trace = matrix.diag().reduce((sum, value) => sum + value, 0);
    if (!(lu.pivotRatio > SINGULAR_PIVOT_RATIO)) lu = dense.factor(shift + trace / rows ** 3);
    if (lu.pivotRatio > SINGULAR_PIVOT_RATIO) return { kind: 'matrix', matrix: lu.solve(identity(rows)) };
  }
  return { kind: 'identity', weight: reciprocal(shift) };
}

/** The caller's solve, or else inverses of the mode's own terms, which are kept with the operator. */
export function inversesFor(links: readonly Link[], size: number, solve?: ShiftedSolve): Inverses {
  if (solve) {
    return (shift) => ({
      kind: 'map',
      apply: (columns) => checkedImage(solve(columns, shift), columns, 'The result of a preconditioner'),
    });
  }
  const block = links.find(({ from, to }) => from === START && to === DONE)?.block;
  if (!block) return (shift) => invert(block, size, shift);
  const kept = keptInverses.get(block) ?? new Map<number, Block>();
  keptInverses.set(block, kept);
  return (shift) => {
    const inverse = kept.get(shift) ?? invert(block, size, shift);
    if (kept.size * size * size < MOST_KEPT_NUMBERS) kept.set(shift, inverse);
    return inverse;
  };
}

/** What the terms that lie wholly on one side add to the shift, for each basis vector. */
function sideShifts({ operator, rank }: Projection): number[] {
  const overlap = operator.get(DONE);
  return typeof overlap === 'object' ? overlap.diag() : new Array<number>(rank).fill(0);
}

/**
 * The diagonal of a flow that converges has entries of the wrong sign, although all its modes decay. A solve with such
 * a shift could be singular. So no shift stays nearer to zero, or to the wrong side, than the worst one was beyond it.
 */
export function oneSided(shifts: readonly number[]): number[] {
  const sign = Math.sign(shifts.reduce((sum, shift) => sum + shift, 0)) || 1;
  const beyond = shifts.reduce((most, shift) => Math.max(most, -sign * shift), 0);
  return shifts.map((shift) => sign * Math.max(sign * shift, beyond));
}

export function fibreShifts(left: Projection, right: Projection, shift: number): number[] {
  const leftShifts = sideShifts(left);
  return oneSided(
    sideShifts(right).flatMap((rightShift) => leftShifts.map((leftShift) => shift + leftShift + rightShift)),
  );
}

/** Shifts are rounded to powers of two, so that few inverses serve all fibres and all solves. */
function roundedShift(shift: number): number {
  return Math.sign(shift) * 2 ** Math.round(Math.log2(Math.abs(shift)));
}

export function stagePreconditioner(
  space: Workspace,
  { inverses, shifts }: BlockJacobi,
  size: number,
): (from: Pointer, to: Pointer) => void {
  const { kernels } = space;
  const fibresOfShift = new Map<number, number[]>();
  shifts.forEach((shift, fibre) => {
    const rounded = roundedShift(shift);
    const offsets = fibresOfShift.get(rounded) ?? [];
    offsets.push(8 * size * fibre);
    fibresOfShift.set(rounded, offsets);
  });
  const groups = Array.from(fibresOfShift, ([rounded, offsets]) => ({
    offsets,
    solve: stageBlock(space, inverses(rounded), size, offsets.length),
  }));
  if (groups.length === 1) return (from, to) => groups[0].solve(from, to, false);
  const length = size * shifts.length;
  const [gathered, solved] = [space.reserve(length), space.reserve(length)];
  return (from, to) => {
    for (const { offsets, solve } of groups) {
      for (let j = 0; j < offsets.length; j++) kernels.copy(gathered + 8 * size * j, from + offsets[j], size);
      solve(gathered, solved, false);
      for (let j = 0; j < offsets.length; j++) kernels.copy(to + offsets[j], solved + 8 * size * j, size);
    }
  };
}
