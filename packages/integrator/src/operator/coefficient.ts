// Multiplication by a field, as Kronecker products of diagonal matrices.
import { columnRange } from '@rail/linalg/internal';
import type { FieldTerm } from '../space/sample-field.js';
import { diagonalFactor, factorName, type KroneckerTerm } from './kronecker.js';

/** A coefficient whose core has at most this many entries is cheaper to apply entry by entry. */
const LARGEST_EXPANDED_CORE = 8;

export const hasSmallCore = ({ core }: FieldTerm): boolean => core.data.length <= LARGEST_EXPANDED_CORE;

/** u ↦ coefficient∘u on all points, exactly, with one term for each entry of the coefficient's core. */
export function multiplication(coefficient: FieldTerm, name: string, time: number): KroneckerTerm[] {
  const { core, factors, weight, variation } = coefficient;
  const [xs, ys, zs] = factors.map((lines, mode) => {
    if (variation[mode] === 'uniform') return [undefined];
    return Array.from({ length: lines.columns }, (_, j) =>
      diagonalFactor(
        factorName(`${name}.${j}`, variation[mode] === 'steady', time),
        columnRange(lines, j, j + 1).data,
      ),
    );
  });
  const terms: KroneckerTerm[] = [];
  for (const z of zs) {
    for (const y of ys) {
      for (const x of xs) terms.push({ weight: weight * core.data[terms.length], factors: [x, y, z] });
    }
  }
  return terms.filter((term) => term.weight !== 0);
}
