// The G step: the Galerkin solution of (I − gamma·(Fx ⊕ Fy ⊕ Fz))·U = B in the bases.
import { symmetricEigen, symmetrize } from '../eigen';
import { at, copy, divideShifted, get, put } from '../vector';
import { Split } from './basis';
import { applyAlong, Block, matrixOf, newBlock, normalize } from './block';
import { allocate, free, mark, release, scratch } from './heap';
import { notConverged, solveGeneral } from './host';

/** Rounding in F·V, which grows with n, must break neither the symmetry nor the stability. */
export function diagonalize(split: Split, isDissipative: bool): void {
  const size = split.count;
  if (split.eigenSize === size) return;
  const start = mark();
  const matrix = matrixOf(split.inside, size, size).data;
  symmetrize(matrix, size);
  const unit = normalize(matrix, size * size);
  const values = allocate(size * (size + 1));
  free(split.eigen);
  split.eigen = values;
  split.eigenSize = size;
  if (!symmetricEigen(matrix, size, values, at(values, size), scratch(3 * size + 8))) notConverged();
  for (let i = 0; i < size; i++)
    put(values, i, unit * (isDissipative ? min(get(values, i), 0) : get(values, i)));
  release(start);
}

function divideByRates(modes: Block, gamma: f64, x: usize, y: usize, z: usize): void {
  for (let k = 0, line = modes.data; k < modes.nz; k++) {
    for (let j = 0; j < modes.ny; j++, line = at(line, modes.nx))
      divideShifted(line, 1 - gamma * (get(y, j) + get(z, k)), -gamma, x, line, modes.nx);
  }
}

/** For three splits that are diagonalized. Nothing if the step is so long that a growing mode turns the matrix singular. */
export function symmetricGStep(x: Split, y: Split, z: Split, gamma: f64, rhs: Block): Block | null {
  if (gamma * (get(x.eigen, rhs.nx - 1) + get(y.eigen, rhs.ny - 1) + get(z.eigen, rhs.nz - 1)) >= 1)
    return null;
  const result = newBlock(rhs.nx, rhs.ny, rhs.nz);
  const start = mark();
  const spare = newBlock(rhs.nx, rhs.ny, rhs.nz);
  applyAlong(rhs, 0, at(x.eigen, rhs.nx), true, 1, spare, false);
  applyAlong(spare, 1, at(y.eigen, rhs.ny), true, 1, result, false);
  applyAlong(result, 2, at(z.eigen, rhs.nz), true, 1, spare, false);
  divideByRates(spare, gamma, x.eigen, y.eigen, z.eigen);
  applyAlong(spare, 0, at(x.eigen, rhs.nx), false, 1, result, false);
  applyAlong(result, 1, at(y.eigen, rhs.ny), false, 1, spare, false);
  applyAlong(spare, 2, at(z.eigen, rhs.nz), false, 1, result, false);
  release(start);
  return result;
}

function insideOf(split: Split): usize {
  return changetype<usize>(matrixOf(split.inside, split.count, split.count));
}

export function generalGStep(x: Split, y: Split, z: Split, gamma: f64, rhs: Block): Block {
  const result = newBlock(rhs.nx, rhs.ny, rhs.nz);
  copy(result.data, rhs.data, rhs.length);
  solveGeneral(insideOf(x), insideOf(y), insideOf(z), gamma, changetype<usize>(result));
  return result;
}
