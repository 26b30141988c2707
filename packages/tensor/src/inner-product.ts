import type { FlatMatrix } from '@rail/linalg';
import { dot, project } from '@rail/linalg/internal';
import { multilinear, multilinearTransposed } from './blocks.js';
import type { Block, DenseTensor } from './dense.js';
import { perMode, requireSameShape, type Triple } from './modes.js';
import type { Tucker, TuckerParts } from './tucker.js';

/** tensor ×₀ Aᵀ ×₁ Bᵀ ×₂ Cᵀ: its coordinates in three bases, or its moments against three sets of vectors. */
export function contract({ core, factors }: TuckerParts, bases: Triple<FlatMatrix>): Block {
  return multilinear(
    core,
    perMode((mode) => project(bases[mode], factors[mode])),
  );
}

/** The sum of the products of matching entries. No full tensor is formed from a Tucker one. */
export function innerProduct(a: Tucker | DenseTensor, b: Tucker | DenseTensor): number {
  requireSameShape(a.shape, b.shape);
  if (!('core' in a)) return 'core' in b ? innerProduct(b, a) : dot(a.data, b.data);
  const inBases = 'core' in b ? contract(b, a.factors) : multilinearTransposed(b, a.factors);
  return dot(a.core.data, inBases.data);
}
