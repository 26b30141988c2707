// Unchecked operations on cores, for the hot paths.
import type { FlatMatrix } from '@rail/linalg';
import { allocate, productChain, timesRoot, type Unfolding } from '@rail/linalg/internal';
import type { Block } from './dense.js';
import type { Mode, Triple } from './modes.js';

export function zeroBlock(shape: Triple<number>): Block {
  return { shape, data: allocate(shape[0] * shape[1] * shape[2]) };
}

export function scaleBlock({ shape, data }: Block, factor: number): Block {
  const result = zeroBlock(shape);
  for (let i = 0; i < data.length; i++) result.data[i] = factor * data[i];
  return result;
}

/** Adds weight·term to the leading corner of `sum`, in place. */
export function addToCorner(sum: Block, weight: number, term: Block): void {
  const [nx, ny, nz] = term.shape;
  const [sumX, sumY] = sum.shape;
  const from = term.data;
  const to = sum.data;
  for (let k = 0, at = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = sumX * (j + sumY * k), end = i + nx; i < end; i++) to[i] += weight * from[at++];
    }
  }
}

/** block ×₀ A ×₁ B ×₂ C */
export function multilinear(block: Block, matrices: Triple<FlatMatrix>): Block {
  return {
    shape: [matrices[0].rows, matrices[1].rows, matrices[2].rows],
    data: productChain(block.data, matrices),
  };
}

/** block ×₀ Aᵀ ×₁ Bᵀ ×₂ Cᵀ */
export function multilinearTransposed(block: Block, matrices: Triple<FlatMatrix>): Block {
  return {
    shape: [matrices[0].columns, matrices[1].columns, matrices[2].columns],
    data: productChain(block.data, matrices, true),
  };
}

export function unfoldingOf({ shape, data }: Block, mode: Mode): Unfolding {
  return { data, slower: mode === 2 ? 1 : mode === 1 ? shape[2] : shape[1] * shape[2] };
}

/** The factor's columns, mixed and weighted as the core uses them: ‖A·result‖ = ‖A·factor·G₍ᵢ₎‖ for any A. */
export function weightedFactor(block: Block, mode: Mode, factor: FlatMatrix): FlatMatrix {
  return timesRoot(factor, unfoldingOf(block, mode));
}
