import { FlatMatrix, InputError } from '@rail/linalg';
import { euclideanNorm, firstNonFinite, project } from '@rail/linalg/internal';
import { coreOf, type Core } from './core.js';
import { truncateSum } from './truncate-sum.js';
import { sum } from './sum.js';
import { requireList, requireShape, Train, type Summand } from './train.js';
import {
  allowedError,
  checkedTruncation,
  leadingBasis,
  requireRanksWithin,
  type TruncateOptions,
} from './truncate.js';

/** The train of rank one with the entries vectors[0][i₀]·vectors[1][i₁]·…. */
export function outer(vectors: readonly ArrayLike<number>[]): Train {
  requireList(vectors, 'The vectors');
  return new Train(
    vectors.map((vector) => ({
      left: 1,
      size: vector?.length,
      right: 1,
      data: Float64Array.from(vector ?? []),
    })),
  );
}

/** weight·(vectors[0] ⊗ vectors[1] ⊗ …) */
export interface Product {
  readonly weight: number;
  readonly vectors: readonly ArrayLike<number>[];
}

/** A sum of outer products. Without options it is exact, with one rank for each; with them it is rounded. */
export function fromProducts(products: readonly Product[], options?: TruncateOptions): Train {
  requireList(products, 'The products');
  const summands = products.map(({ weight, vectors }): Summand => [weight, outer(vectors)]);
  return options ? truncateSum(summands, options) : sum(summands);
}

export function entryCount(shape: readonly number[]): number {
  return shape.reduce((count, size) => count * size, 1);
}

/** The TT-SVD of a dense array, whose first index varies fastest. */
export function fromDense(
  shape: readonly number[],
  values: ArrayLike<number>,
  options: TruncateOptions = {},
): Train {
  requireShape(shape);
  const checked = checkedTruncation(options);
  if (values?.length !== entryCount(shape))
    throw new InputError(
      `The shape ${shape.join('×')} needs ${entryCount(shape)} values, not ${values?.length}.`,
    );
  let rest: Float64Array = Float64Array.from(values);
  const at = firstNonFinite(rest);
  if (at >= 0) throw new InputError(`Value ${at} is ${rest[at]}; give finite numbers.`);
  const allowed = allowedError(checked, euclideanNorm(rest), 0) / Math.sqrt(shape.length - 1);
  let left = 1;
  const cores = shape.map((size, mode): Core => {
    if (mode === shape.length - 1) return coreOf(left, size, rest);
    const matrix = new FlatMatrix(left * size, rest.length / (left * size), rest);
    const basis = leadingBasis(matrix, allowed);
    const core = coreOf(left, size, basis.data.slice());
    rest = project(basis, matrix).data;
    left = basis.columns;
    return core;
  });
  return requireRanksWithin(new Train(cores), checked.maxRank);
}
