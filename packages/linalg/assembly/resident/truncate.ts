// The sequentially truncated HOSVD of a core in the bases.
import { gemm } from '../gemm';
import { formQ, householderQr, takeUpper } from '../householder';
import { squareSvd } from '../svd';
import { dot, get, put, transpose } from '../vector';
import { Bases } from './basis';
import { applyAlong, Block, newBlock, normalize, resized, restore, slices, zeroBlock } from './block';
import { record, scratch } from './heap';
import { notConverged } from './host';
import { leftOut, rootOf } from './root';
import { freeTucker, lasting, Tucker } from './tucker';

/** The SVD sees a root that leaves out this part of the allowed error, which spares it the smallest directions. */
const ROOT_PART: f64 = 1.0 / 16;

/** The leading left singular vectors of one unfolding, at least one, that leave out a norm within `allowed`. */
function leadingVectors(core: Block, mode: i32, norm: f64, allowed: f64): Block {
  const size = core.size(mode);
  const root = size > 1 ? rootOf(slices(core, mode), norm, ROOT_PART * allowed, allowed / 16) : null;
  if (!root || root.ny === 0) return firstDirection(size);
  let tail = leftOut;
  const rank = root.ny;
  // With L = QR, the vectors are Q times the right singular vectors of Rᵀ.
  const taus = scratch(rank);
  const work = scratch(rank * rank + 4 * rank + 8);
  const lower = scratch(rank * rank);
  const values = scratch(rank);
  const small = scratch(rank * rank);
  const q = scratch(size * rank);
  householderQr(root.data, size, rank, taus, work);
  formQ(root.data, size, rank, 0, taus, q, work);
  takeUpper(root.data, size, rank, rank, small);
  transpose(small, rank, rank, lower);
  if (!squareSvd(lower, rank, values, 0, small, work)) notConverged();
  let kept = rank;
  while (kept > 1 && (tail += get(values, kept - 1) * get(values, kept - 1)) <= allowed * allowed) kept--;
  const vectors = newBlock(size, kept, 1);
  gemm(size, kept, rank, 1, q, false, small, false, vectors.data, false);
  return vectors;
}

function firstDirection(size: i32): Block {
  const direction = zeroBlock(size, 1, 1);
  put(direction.data, 0, 1);
  return direction;
}

/**
 * Cuts a core, which is destroyed, to an absolute error. Each mode may spend a third of it in squares. The result
 * lasts until the next truncation.
 */
export function truncate(bases: Bases, core: Block, budget: f64): Tucker {
  freeTucker(bases.truncated);
  const result = record<Tucker>(false);
  bases.truncated = result;
  const unit = normalize(core.data, core.length);
  const norm = sqrt(dot(core.data, core.data, core.length));
  const allowed = min(budget / unit / sqrt(3.0), norm * (1 - 1e-9));
  for (let mode = 2; mode >= 0; mode--) {
    const basis = bases.of(mode);
    const vectors = leadingVectors(core, mode, norm, allowed);
    const factor = newBlock(basis.rows, vectors.ny, 1);
    gemm(basis.rows, vectors.ny, vectors.nx, 1, basis.data, false, vectors.data, false, factor.data, false);
    core = applyAlong(core, mode, vectors.data, true, 1, resized(core, mode, vectors.ny), false);
    result.setFactor(mode, lasting(factor), lasting(vectors));
  }
  result.core = lasting(restore(unit, core));
  return result;
}
