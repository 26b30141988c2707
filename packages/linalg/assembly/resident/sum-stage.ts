// Solves (I − gamma·(Fx ⊕ Fy ⊕ Fz))·U = B, for a core B in the bases. G steps alternate with K steps, first on B
// and then on the residual. The K steps add the directions that the solution lacks.
import { gemm } from '../gemm';
import { get, put, scale } from '../vector';
import { Bases, enrich, enrichByOutside, NOISE, Split, splitOf } from './basis';
import { Block, newBlock, norm, normalize, normsOfMode, padded, restore, sliceNorms, slices } from './block';
import { diagonalize, generalGStep, symmetricGStep } from './g-step';
import { mark, record, release, scratch } from './heap';
import { notFinite } from './host';
import { ColumnMap, solve } from './map';
import { rootOf } from './root';

/** The results other than a core. */
const OUTGROWN: usize = 1;
const UNSETTLED: usize = 2;

@unmanaged
class Stage {
  x: ColumnMap;
  y: ColumnMap;
  z: ColumnMap;
  bases: Bases;
  gamma: f64;
  shiftRatio: f64;
  /** A basis is enriched until it lacks this part of the allowed error. */
  enrichment: f64;

  @inline map(mode: i32): ColumnMap {
    return load<ColumnMap>(changetype<usize>(this) + 4 * mode);
  }

  @inline get isSymmetric(): bool {
    return this.x.isSymmetric && this.y.isSymmetric && this.z.isSymmetric;
  }

  /** With a gamma, the split of the shifted solve, and else that of the map. */
  split(mode: i32, gamma: f64): Split {
    const basis = this.bases.of(mode);
    return splitOf(basis, basis, this.map(mode), gamma);
  }

  fitted(core: Block): Block {
    const bases = this.bases;
    return padded(core, bases.x.count, bases.y.count, bases.z.count);
  }
}

/**
 * Few columns with the range and the norm of a split's outside part, applied along one mode of a core. Nothing if
 * that norm is within `allowed`. Otherwise they leave out a small part of `resolution`.
 */
function outsideTimesCore(
  split: Split,
  core: Block,
  mode: i32,
  usage: usize,
  allowed: f64,
  resolution: f64,
): Block | null {
  const size = core.size(mode);
  const lengths = scratch(size);
  let bound = 0.0;
  let longest = 0.0;
  for (let j = 0; j < size; j++) {
    put(lengths, j, norm(split.column(j), split.rows));
    bound += get(lengths, j) * get(usage, j);
    longest = max(longest, get(lengths, j));
  }
  if (isNaN(bound)) notFinite();
  if (bound <= allowed) return null;
  // Each slice is weighted by the length of its column, so that the root drops what matters least.
  const weighted = slices(core, mode);
  for (let j = 0; j < size; j++) {
    put(lengths, j, max(get(lengths, j) / longest, 1e-100));
    scale(get(lengths, j), weighted.column(j), weighted.nx);
  }
  const root = rootOf(weighted, bound / longest, resolution / longest / 8, resolution / longest);
  for (let k = 0; k < root.ny; k++)
    for (let j = 0; j < size; j++) put(root.column(k), j, get(root.column(k), j) / get(lengths, j));
  const columns = newBlock(split.rows, root.ny, 1);
  gemm(split.rows, root.ny, size, 1, split.data, false, root.data, false, columns.data, false);
  return norm(columns.data, columns.length) > allowed ? columns : null;
}

/** K steps on the right-hand side. Unless the stage is stiff, they add all the directions that its solution needs. */
function firstKSteps(stage: Stage, rhs: Block, tolerance: f64): void {
  const allowed = max(stage.enrichment * tolerance, NOISE) * norm(rhs.data, rhs.length);
  const usage = sliceNorms(rhs);
  for (let mode = 0; mode < 3; mode++) {
    const basis = stage.bases.of(mode);
    if (basis.isComplete) continue;
    const start = mark();
    const split = stage.split(mode, stage.gamma);
    const columns = outsideTimesCore(split, rhs, mode, normsOfMode(usage, rhs, mode), allowed, allowed);
    if (columns) enrichByOutside(basis, columns, allowed);
    release(start);
  }
}

function shiftedSolve(stage: Stage, mode: i32, shift: f64, columns: Block): Block {
  const result = newBlock(columns.nx, columns.ny, 1);
  solve(stage.map(mode), stage.gamma, shift, columns.data, columns.nx, columns.ny, result.data);
  return result;
}

/** An exact K step has shifts from 1 up to `stiffness`, that of the other axes. Each sweep takes the next of them. */
function shiftFor(sweep: i32, stiffness: f64, ratio: f64): f64 {
  let shift = 1.0;
  for (let i = 0; i < sweep; i++) shift = shift * ratio < stiffness ? shift * ratio : 1;
  return shift;
}

/** K steps on the residual outside one basis, unless it, or the error that it causes, is within `allowed`. Both are over gamma. */
function enrichByResidual(
  stage: Stage,
  mode: i32,
  core: Block,
  usage: usize,
  allowed: f64,
  shift: f64,
): void {
  const basis = stage.bases.of(mode);
  const size = basis.count;
  const enrichment = stage.enrichment * allowed;
  const residual = outsideTimesCore(stage.split(mode, 0), core, mode, usage, allowed, enrichment);
  if (!residual) return;
  const error = shiftedSolve(stage, mode, 1, residual);
  // The solve along one axis bounds the solve along all of them only if the operators are symmetric.
  if (stage.isSymmetric && norm(error.data, error.length) <= allowed) return;
  enrich(basis, error, 0, enrichment);
  if (shift > 1) enrich(basis, shiftedSolve(stage, mode, shift, residual), 0, enrichment);
  // If the K steps added nothing, the residual itself does: it always lies outside the basis.
  if (basis.count === size)
    enrich(basis, residual, 0, max(allowed, norm(residual.data, residual.length) / 2));
}

function gStep(stage: Stage, rhs: Block): Block | null {
  stage.bases.admit();
  const x = stage.split(0, 0);
  const y = stage.split(1, 0);
  const z = stage.split(2, 0);
  if (!stage.isSymmetric) return generalGStep(x, y, z, stage.gamma, stage.fitted(rhs));
  diagonalize(x, stage.x.isDissipative);
  diagonalize(y, stage.y.isDissipative);
  diagonalize(z, stage.z.isDissipative);
  return symmetricGStep(x, y, z, stage.gamma, stage.fitted(rhs));
}

function stiffnessOf(stage: Stage, mode: i32): f64 {
  const split = stage.split(mode, 0);
  return stage.gamma * norm(split.inside, split.count * split.count);
}

/** Returns whether any basis grew. */
function residualKSteps(stage: Stage, core: Block, tolerance: f64, sweep: i32): bool {
  const size = norm(core.data, core.length);
  if (isNaN(size)) notFinite();
  const allowed = (tolerance * size) / sqrt(3.0) / stage.gamma;
  const usage = sliceNorms(core);
  const stiffness = scratch(3);
  for (let mode = 0; mode < 3; mode++) put(stiffness, mode, sweep ? stiffnessOf(stage, mode) : 0);
  let grew = false;
  for (let mode = 0; mode < 3; mode++) {
    const basis = stage.bases.of(mode);
    if (basis.isComplete) continue;
    const start = mark();
    const ofOthers = 1 + get(stiffness, (mode + 1) % 3) + get(stiffness, (mode + 2) % 3);
    const shift = shiftFor(sweep, ofOthers, stage.shiftRatio);
    enrichByResidual(stage, mode, core, normsOfMode(usage, core, mode), allowed, shift);
    if (basis.count > core.size(mode)) grew = true;
    release(start);
  }
  return grew;
}

/** The solution's core, to a relative tolerance, or else OUTGROWN or UNSETTLED. `rhs` is destroyed. */
export function solveSumStage(
  bases: Bases,
  x: ColumnMap,
  y: ColumnMap,
  z: ColumnMap,
  gamma: f64,
  rhs: Block,
  tolerance: f64,
  enrichment: f64,
  shiftRatio: f64,
  mostSweeps: i32,
): usize {
  const stage = record<Stage>(true);
  stage.x = x;
  stage.y = y;
  stage.z = z;
  stage.bases = bases;
  stage.gamma = gamma;
  stage.enrichment = enrichment;
  stage.shiftRatio = shiftRatio;
  const unit = normalize(rhs.data, rhs.length);
  firstKSteps(stage, rhs, tolerance);
  for (let sweep = 0; sweep < mostSweeps; sweep++) {
    const start = mark();
    const core = gStep(stage, rhs);
    if (!core) return OUTGROWN;
    if (!residualKSteps(stage, core, tolerance, sweep)) return changetype<usize>(restore(unit, core));
    release(start);
  }
  return UNSETTLED;
}
