import { FlatMatrix, InputError, qr } from '@rail/linalg';
import { columnRange, extendBasisFully, joinColumns, requireFinite } from '@rail/linalg/internal';
import { addToCorner, multilinear, zeroBlock } from './blocks.js';
import { asDense, type DenseTensor } from './dense.js';
import { perMode, requireSameShape } from './modes.js';
import { asTucker, type Tucker, type TuckerParts } from './tucker.js';

/** An orthonormal basis of all the factors' columns, and each factor in that basis. */
function mergeFactors(factors: readonly FlatMatrix[]): { basis: FlatMatrix; parts: FlatMatrix[] } {
  const all = joinColumns(factors);
  let { basis, coordinates } = extendBasisFully(new FlatMatrix(all.rows, 0), all);
  // Zero factors span nothing, but a Tucker tensor has a rank of at least one.
  if (basis.columns === 0) ({ q: basis, r: coordinates } = qr(all));
  let end = 0;
  return { basis, parts: factors.map(({ columns }) => columnRange(coordinates, end, (end += columns))) };
}

export function sumParts(terms: readonly TuckerParts[], weights?: readonly number[]): TuckerParts {
  const merged = perMode((mode) => mergeFactors(terms.map((term) => term.factors[mode])));
  const core = zeroBlock(perMode((mode) => merged[mode].basis.columns));
  terms.forEach((term, t) => {
    addToCorner(
      core,
      weights?.[t] ?? 1,
      multilinear(
        term.core,
        perMode((mode) => merged[mode].parts[t]),
      ),
    );
  });
  return { core, factors: perMode((mode) => merged[mode].basis) };
}

/**
 * Σ weights[i]·terms[i], exact to rounding; the weights default to 1. Tucker terms give a Tucker
 * tensor with orthonormal factors, in which directions that the terms share count once.
 */
export function sum(terms: readonly Tucker[], weights?: readonly number[]): Tucker;
/** The weighted sum of dense tensors. */
export function sum(terms: readonly DenseTensor[], weights?: readonly number[]): DenseTensor;
export function sum(
  terms: readonly (Tucker | DenseTensor)[],
  weights?: readonly number[],
): Tucker | DenseTensor {
  if (!Array.isArray(terms) || terms.length === 0)
    throw new InputError('Give the sum an array of at least one tensor.');
  if (weights && weights.length !== terms.length) {
    throw new InputError(
      `There are ${terms.length} terms and ${weights.length} weights; give one weight for each.`,
    );
  }
  weights?.forEach((weight) => requireFinite(weight, 'A weight'));
  for (const term of terms) requireSameShape(terms[0].shape, term.shape);
  if (terms.every((term) => 'core' in term)) return asTucker(sumParts(terms, weights));
  const total = zeroBlock(terms[0].shape);
  terms.forEach((term, t) => addToCorner(total, weights?.[t] ?? 1, 'core' in term ? term.toDense() : term));
  return asDense(total);
}
