import { FlatMatrix } from '@rail/linalg';
import { withStack } from '@rail/linalg/internal';
import { stageCore, zeroCore, type Core } from './core.js';
import { orthogonalForm } from './orthogonalize.js';
import { absorbExponent, balancedForm, exponentOf, timesPowerOfTwo } from './scaling.js';
import { sketchedProduct } from './sketched-product.js';
import { requireTrain, Train } from './train.js';
import { checkedTruncation, requireRanksWithin, truncate, type TruncateOptions } from './truncate.js';

/** A sketch is trusted if at least this much of its rank is not needed. */
const SPARE_RANK = 5;

/** The Frobenius norm. It comes from orthogonal cores, so that of a difference keeps its digits. */
export function norm(train: Train): number {
  requireTrain(train);
  const form = orthogonalForm(train);
  return timesPowerOfTwo(form.norm, form.exponent);
}

/** The inner product of two lists of cores that are orthogonal from one side, as value·2^exponent. */
export function scaledDot(
  first: readonly Core[],
  second: readonly Core[],
): { value: number; exponent: number } {
  let exponent = 0;
  let overlap = new FlatMatrix(1, 1, Float64Array.of(1));
  first.forEach((core, mode) =>
    withStack((stack) => {
      const rows = core.left * core.size;
      const carried = stack.times(stack.stage(overlap), stageCore(stack, second[mode]));
      const next = stack.project(stageCore(stack, core).withRows(rows), carried.withRows(rows));
      const taken = exponentOf(stack.norm(next));
      overlap = stack.readMatrix(next.at, next.rows, next.columns, 2 ** -taken);
      exponent += taken;
    }),
  );
  return { value: overlap.data[0], exponent };
}

/** The sum of the products of all entries. */
export function dot(a: Train, b: Train): number {
  requireTrain(a);
  requireTrain(b, a.shape);
  const [first, second] = [orthogonalForm(a), orthogonalForm(b)];
  const { value, exponent } = scaledDot(first.cores, second.cores);
  return timesPowerOfTwo(value, exponent + first.exponent + second.exponent);
}

/** The length of b's projection on a, with its sign. It is 0 if a is. Unlike `dot`, it has no square to overflow. */
export function componentAlong(a: Train, b: Train): number {
  const [first, second] = [orthogonalForm(a), orthogonalForm(b)];
  if (first.norm === 0) return 0;
  const { value, exponent } = scaledDot(first.cores, second.cores);
  return timesPowerOfTwo(value / first.norm, exponent + second.exponent);
}

/** Each slice is the Kronecker product of the two cores' slices. */
function sliceProducts(p: Core, q: Core): Core {
  const { size } = p;
  const core = zeroCore(p.left * q.left, size, p.right * q.right);
  for (let b = 0, at = 0; b < core.right; b++) {
    for (let i = 0; i < size; i++) {
      const inP = p.left * (i + size * (b % p.right));
      const inQ = q.left * (i + size * Math.floor(b / p.right));
      for (let c = 0; c < q.left; c++) {
        for (let a = 0; a < p.left; a++) core.data[at++] = p.data[inP + a] * q.data[inQ + c];
      }
    }
  }
  return core;
}

/** Sketches of growing rank, until rounding leaves some of each unused. Nothing where the exact product is as cheap. */
function roundedBySketches(a: Train, b: Train, options: TruncateOptions): Train | undefined {
  const { tolerance, absoluteTolerance, maxRank } = checkedTruncation(options);
  const exactRank = Math.max(...a.ranks.map((rank, bond) => rank * b.ranks[bond]));
  // Half of the error is left for the sketch.
  const half = { tolerance: tolerance / 2, absoluteTolerance: absoluteTolerance / 2 };
  for (
    let rank = Math.max(...a.ranks, ...b.ranks) + 2 * SPARE_RANK;
    2 * rank <= exactRank;
    rank = Math.ceil(1.6 * rank)
  ) {
    const product = requireRanksWithin(truncate(sketchedProduct(a, b, rank), half), maxRank);
    if (Math.max(...product.ranks) <= rank - Math.max(SPARE_RANK, rank / 4)) return product;
  }
  return undefined;
}

/** The entrywise product. Without options it is exact, and the ranks multiply; with them it is rounded. */
export function hadamard(a: Train, b: Train, options?: TruncateOptions): Train {
  requireTrain(a);
  requireTrain(b, a.shape);
  const sketched = options && roundedBySketches(a, b, options);
  if (sketched) return sketched;
  const [first, second] = [balancedForm(a), balancedForm(b)];
  const cores = first.cores.map((core, mode) => sliceProducts(core, second.cores[mode]));
  const product = new Train(absorbExponent({ cores, exponent: first.exponent + second.exponent }));
  return options ? truncate(product, options) : product;
}
