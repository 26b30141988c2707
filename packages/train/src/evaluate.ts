import { FlatMatrix, InputError, multiply } from '@rail/linalg';
import { firstNonFinite, identity, requireInteger } from '@rail/linalg/internal';
import { entryCount } from './construct.js';
import { coreOf, leftUnfolding, rightUnfolding, rowAt, scaledValues, zeroCore, type Core } from './core.js';
import { absorbExponent, balance, balancedForm, timesPowerOfTwo } from './scaling.js';
import { requireIndex, requireOneForEachMode, requireTrain, Train } from './train.js';

const MOST_DENSE_ENTRIES = 2 ** 26;

/** The entry at one index for each mode, counted from 0. */
export function entry(train: Train, index: readonly number[]): number {
  requireTrain(train);
  requireIndex(index, train.shape);
  const { cores, exponent } = balancedForm(train);
  return timesPowerOfTwo(rowAt(cores, index)[0], exponent);
}

/** All entries, with the first index varying fastest. */
export function toDense(train: Train): Float64Array {
  requireTrain(train);
  const count = entryCount(train.shape);
  if (count > MOST_DENSE_ENTRIES)
    throw new InputError(`The train has ${count} entries, too many for an array; take a slice of it first.`);
  const { cores, exponent } = balancedForm(train);
  let values: Float64Array = Float64Array.of(1);
  for (const core of cores)
    values = multiply(
      new FlatMatrix(values.length / core.left, core.left, values),
      rightUnfolding(core),
    ).data;
  if (Math.abs(exponent) > 500) return values.map((value) => timesPowerOfTwo(value, exponent));
  return scaledValues(values, 2 ** exponent);
}

/** The weighted sum of the slices, as a core of size 1. */
function contractCore({ left, size, right, data }: Core, vector: ArrayLike<number>, mode: number): Core {
  const weights = Float64Array.from(vector);
  if (weights.length !== size || firstNonFinite(weights) >= 0)
    throw new InputError(`The vector of mode ${mode} must hold ${size} finite numbers.`);
  const core = zeroCore(left, 1, right);
  for (let b = 0, at = 0; b < right; b++) {
    for (let i = 0; i < size; i++)
      for (let a = 0; a < left; a++) core.data[a + left * b] += weights[i] * data[at++];
  }
  return core;
}

/**
 * Sums each mode that has a vector against that vector. The result has the other modes, in their order: with
 * quadrature weights it is a marginal. If no mode is left, it is a train of shape [1].
 */
export function contract(train: Train, vectors: readonly (ArrayLike<number> | undefined)[]): Train {
  requireTrain(train);
  requireOneForEachMode(vectors, train.shape.length, 'vectors or undefined');
  const form = balancedForm(train);
  const { cores, exponent } = balance(
    form.cores.map((core, mode) =>
      vectors[mode] === undefined ? core : contractCore(core, vectors[mode], mode),
    ),
  );
  const kept: Core[] = [];
  let carried = new FlatMatrix(1, 1, Float64Array.of(1));
  cores.forEach((core, mode) => {
    const product = multiply(carried, rightUnfolding(core));
    if (vectors[mode] === undefined) {
      kept.push(coreOf(product.rows, core.size, product.data));
      carried = identity(core.right);
    } else carried = product;
  });
  const last = kept.pop() ?? coreOf(1, 1, Float64Array.of(1));
  kept.push(coreOf(last.left, last.size, multiply(leftUnfolding(last), carried).data));
  return new Train(absorbExponent({ cores: kept, exponent: exponent + form.exponent }));
}

/** Fixes each mode that has an index. The result has the other modes, as for {@link contract}. */
export function slice(train: Train, indices: readonly (number | undefined)[]): Train {
  requireTrain(train);
  requireOneForEachMode(indices, train.shape.length, 'indices or undefined');
  const unitVectors = train.shape.map((size, mode) => {
    const index = indices[mode];
    if (index === undefined) return undefined;
    requireInteger(index, `The index of mode ${mode}`, 0, size - 1);
    return new Float64Array(size).fill(1, index, index + 1);
  });
  return contract(train, unitVectors);
}
