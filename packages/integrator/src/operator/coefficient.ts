// Multiplication by a field, as Kronecker products of diagonal matrices.
import { FlatMatrix, multiply, svd } from '@rail/linalg';
import { columnRange, euclideanNorm } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { MODES, OTHER_MODES, perMode, unfoldBlock, type TuckerParts } from '@rail/tensor/internal';
import type { FieldTerm } from '../space/sample-field.js';
import { diagonalFactor, factorName, type KroneckerTerm } from './kronecker.js';

/** A coefficient whose core has at most this many entries is cheaper to apply as a sum of products. */
const LARGEST_EXPANDED_CORE = 8;

/** weight·lines[0] ∘ lines[1] ∘ lines[2]. On one axis, lines with the same label are equal. */
export interface RankOne {
  readonly weight: number;
  readonly lines: Triple<Float64Array>;
  readonly labels: Triple<string>;
}

export const hasSmallCore = ({ core }: TuckerParts): boolean => core.data.length <= LARGEST_EXPANDED_CORE;

const column = (matrix: FlatMatrix, j: number): Float64Array => columnRange(matrix, j, j + 1).data;

/** One product for each entry of the core. They share their lines. */
function byEntries({ core, factors }: TuckerParts): RankOne[] {
  const [nx, ny] = core.shape;
  return Array.from(core.data, (weight, at) => {
    const index = [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))];
    return {
      weight,
      lines: perMode((mode) => column(factors[mode], index[mode])),
      labels: perMode((mode) => `${index[mode]}`),
    };
  });
}

/** The SVD of each slice of the core, across its shortest mode. */
function bySlices({ core, factors }: TuckerParts): RankOne[] {
  const across = MODES.reduce((best, mode) => (core.shape[mode] < core.shape[best] ? mode : best));
  const [first, second] = OTHER_MODES[across];
  const slices = unfoldBlock(core, across);
  return Array.from({ length: slices.rows }, (_, slice) => {
    const { u, values, v } = svd(
      new FlatMatrix(core.shape[first], core.shape[second], Float64Array.from(slices.getRow(slice))),
    );
    const [left, right] = [multiply(factors[first], u), multiply(factors[second], v)];
    return Array.from(values, (weight, j) => ({
      weight,
      lines: perMode((mode) =>
        mode === across ? column(factors[across], slice) : column(mode === first ? left : right, j),
      ),
      labels: perMode((mode) => (mode === across ? `${slice}` : `${slice}.${j}`)),
    }));
  }).flat();
}

/** A tensor as a sum of few products. If it has several, its factors must be orthonormal; `tolerance` is relative. */
export function productsOf(tensor: TuckerParts, tolerance: number): RankOne[] {
  if (hasSmallCore(tensor)) return byEntries(tensor).filter(({ weight }) => weight !== 0);
  const products = bySlices(tensor).sort((a, b) => b.weight - a.weight);
  const allowed = tolerance * euclideanNorm(tensor.core.data);
  for (let dropped = 0; products.length > 0; products.pop()) {
    dropped = Math.hypot(dropped, products[products.length - 1].weight);
    if (dropped > allowed) break;
  }
  return products;
}

/** u ↦ coefficient∘u on all points. The coefficient is given by its point values. */
export function multiplication(
  coefficient: FieldTerm,
  name: string,
  time: number,
  tolerance = 0,
): KroneckerTerm[] {
  const { weight, variation } = coefficient;
  if (weight === 0) return [];
  return productsOf(coefficient, tolerance).map((product) => ({
    weight: weight * product.weight,
    factors: perMode((mode) => {
      if (variation[mode] === 'uniform') return undefined;
      const label = factorName(`${name}.${product.labels[mode]}`, variation[mode] === 'steady', time);
      return diagonalFactor(label, product.lines[mode]);
    }),
  }));
}
