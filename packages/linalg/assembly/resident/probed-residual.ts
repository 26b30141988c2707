// The part of a sum of Kronecker products that lies outside one basis, seen through random probes along the other axes.
import { dotProducts } from '../dot-products';
import { gemm } from '../gemm';
import { at, axpy, clear, fill, get, put } from '../vector';
import { Bases, Split, splitOf } from './basis';
import { Block, newBlock, norm, slices, zeroBlock } from './block';
import { mark, record, release, scratch } from './heap';
import { notFinite } from './host';
import { ColumnMap } from './map';

/** One map's images of one field's basis. Several terms may share them. */
@unmanaged
class Probed {
  /** Missing for the basis itself. */
  split: Split | null;
  /** The images' products with the probes, with a column for each probe. */
  seen: usize;
  /** How much of each image is in each column of the residual. */
  amounts: usize;
  next: Probed;
}

@unmanaged
class ProbedTerm {
  x: Probed;
  y: Probed;
  z: Probed;
  core: Block;
  weight: f64;
  next: ProbedTerm;

  @inline probed(mode: i32): Probed {
    return load<Probed>(changetype<usize>(this) + 4 * mode);
  }
}

/** For each mode, a list that ends with the basis itself. */
@unmanaged
class Probing {
  x: Probed;
  y: Probed;
  z: Probed;
  probesX: usize;
  probesY: usize;
  probesZ: usize;
  bases: Bases;
  count: i32;
  terms: ProbedTerm;

  @inline list(mode: i32): Probed {
    return load<Probed>(changetype<usize>(this) + 4 * mode);
  }

  @inline probes(mode: i32): usize {
    return load<usize>(changetype<usize>(this) + 4 * mode, offsetof<Probing>('probesX'));
  }
}

/** Independent numbers with mean 0 and variance 1: a counter passed through an integer hash. */
function fillRandomly(x: usize, n: i32, counter: u32): void {
  for (let i = 0; i < n; i++) {
    let bits = (counter += 0x9e3779b9);
    bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
    put(x, i, <f64>(<i32>(bits ^ (bits >> 16))) * (sqrt(12.0) / 4294967296.0));
  }
}

/** A single probe is a column of ones, as is that of an axis with one point. */
export function newProbing(bases: Bases, count: i32, seed: u32): Probing {
  const probing = record<Probing>(true);
  probing.bases = bases;
  probing.count = count;
  for (let mode = 0; mode < 3; mode++) {
    const basis = bases.of(mode);
    const probes = scratch(basis.rows * count);
    if (basis.rows > 1 && count > 1) fillRandomly(probes, basis.rows * count, seed);
    else fill(probes, 1, basis.rows * count);
    seed += 0x9e3779b9 * <u32>(basis.rows * count);
    const own = record<Probed>(true);
    own.seen = scratch(basis.count * count);
    dotProducts(basis.count, count, basis.rows, 1, basis.data, probes, own.seen, basis.count, false);
    store<Probed>(changetype<usize>(probing) + 4 * mode, own);
    store<usize>(changetype<usize>(probing) + 4 * mode, probes, offsetof<Probing>('probesX'));
  }
  return probing;
}

function probedOf(probing: Probing, mode: i32, source: Bases, map: ColumnMap | null): Probed {
  const basis = probing.bases.of(mode);
  const count = probing.count;
  const split = map || source !== probing.bases ? splitOf(basis, source.of(mode), map, 0) : null;
  let known = probing.list(mode);
  while (known.split !== split && known.next) known = known.next;
  if (!split || known.split === split) return known;
  const probed = record<Probed>(true);
  probed.split = split;
  probed.seen = scratch(split.count * count);
  probed.amounts = zeroBlock(split.count, count, 1).data;
  dotProducts(split.count, count, basis.count, 1, split.inside, known.seen, probed.seen, split.count, false);
  if (!basis.isComplete)
    dotProducts(
      split.count,
      count,
      basis.rows,
      1,
      split.data,
      probing.probes(mode),
      probed.seen,
      split.count,
      true,
    );
  probed.next = probing.list(mode);
  store<Probed>(changetype<usize>(probing) + 4 * mode, probed);
  return probed;
}

/** Adds weight·(x ⊗ y ⊗ z)·core, for a core in the bases `source`. */
export function addProbedTerm(
  probing: Probing,
  source: Bases,
  core: Block,
  weight: f64,
  x: ColumnMap | null,
  y: ColumnMap | null,
  z: ColumnMap | null,
): void {
  const term = record<ProbedTerm>(true);
  term.x = probedOf(probing, 0, source, x);
  term.y = probedOf(probing, 1, source, y);
  term.z = probedOf(probing, 2, source, z);
  term.core = core;
  term.weight = weight;
  term.next = probing.terms;
  probing.terms = term;
}

/** Adds a term's core, contracted with the probes of the other two modes, to the amounts of its images. */
function addAmounts(term: ProbedTerm, mode: i32, fibres: Block, count: i32): void {
  const start = mark();
  const fast = (mode + 1) % 3;
  const slow = (mode + 2) % 3;
  const rows = term.core.size(fast);
  const lines = term.core.size(slow);
  const pairs = newBlock(rows * lines, count, 1);
  clear(pairs.data, pairs.length);
  for (let c = 0; c < count; c++) {
    for (let j = 0; j < lines; j++) {
      const weight = get(term.probed(slow).seen, j + c * lines);
      axpy(weight, at(term.probed(fast).seen, c * rows), at(pairs.column(c), j * rows), rows);
    }
  }
  const weight = term.weight / sqrt(<f64>count);
  dotProducts(
    fibres.ny,
    count,
    fibres.nx,
    weight,
    fibres.data,
    pairs.data,
    term.probed(mode).amounts,
    fibres.ny,
    true,
  );
  release(start);
}

/**
 * Columns whose norm estimates that of the sum outside one basis. Nothing if that is within `least`, or within the
 * part `rounding` of the whole. Each mode may be asked for once.
 */
export function probedOutside(probing: Probing, mode: i32, least: f64, rounding: f64): Block | null {
  const basis = probing.bases.of(mode);
  const count = probing.count;
  if (basis.isComplete) return null;
  let core: Block | null = null;
  let fibres = changetype<Block>(0);
  for (let term = probing.terms; term; term = term.next) {
    if (!term.probed(mode).split) continue;
    if (term.core !== core) fibres = slices(term.core, mode);
    core = term.core;
    addAmounts(term, mode, fibres, count);
  }
  const outside = zeroBlock(basis.rows, count, 1);
  const inside = zeroBlock(basis.count, count, 1);
  for (let probed = probing.list(mode); probed.next; probed = probed.next) {
    const split = changetype<Split>(probed.split);
    gemm(basis.rows, count, split.count, 1, split.data, false, probed.amounts, false, outside.data, true);
    gemm(basis.count, count, split.count, 1, split.inside, false, probed.amounts, false, inside.data, true);
  }
  const size = norm(outside.data, outside.length);
  if (isNaN(size)) notFinite();
  return size > max(least, rounding * norm(inside.data, inside.length)) ? outside : null;
}
