// Unchecked operations on cores, for the hot paths.
import { FlatMatrix, multiply } from '@rail/linalg';
import { allocate, productChain, transposed, triangularFactor } from '@rail/linalg/internal';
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

/** The mode's fibres as rows: the transpose of the unfolding, though for y with z varying fastest. */
export function fibresAsRows({ shape: [nx, ny, nz], data }: Block, mode: Mode): FlatMatrix {
  if (mode === 0) return transposed(new FlatMatrix(nx, ny * nz, data));
  if (mode === 2) return new FlatMatrix(nx * ny, nz, data);
  return new FlatMatrix(nz * nx, ny, nz === 1 ? data : transposed(new FlatMatrix(nx * ny, nz, data)).data);
}

/** A small R with RᵀR = G₍ᵢ₎G₍ᵢ₎ᵀ, so that ‖A·G₍ᵢ₎‖ = ‖A·Rᵀ‖ for any A. */
export function modeRoot(block: Block, mode: Mode): FlatMatrix {
  const fibres = fibresAsRows(block, mode);
  return fibres.rows <= 2 * fibres.columns ? fibres : triangularFactor(fibres);
}

/** factor·Rᵀ for the mode's root R: the factor's columns, mixed and weighted as the core uses them. */
export function weightedFactor(block: Block, mode: Mode, factor: FlatMatrix): FlatMatrix {
  return multiply(factor, modeRoot(block, mode), { transposeB: true });
}
