// Turns a sum of Kronecker products, each applied to a Tucker tensor, into a core in the bases.
import { at, clear, copy, get, put } from '../vector';
import { Bases, Basis, enrich } from './basis';
import {
  applyAlong,
  Block,
  matrixOf,
  newBlock,
  norm,
  normalize,
  normsOfMode,
  sliceNorms,
  zeroBlock,
} from './block';
import { mark, record, release, scratch } from './heap';
import { notFinite } from './host';
import { apply, ColumnMap } from './map';
import { Tucker } from './tucker';

/** One factor of a tensor after one map. Several terms may share it. */
@unmanaged
class Image {
  map: ColumnMap | null;
  factor: Block;
  /** Known from the start for a factor that lies in the basis. */
  given: Block | null;
  /** Its first column among those of all images of its mode. */
  place: i32;
  /** The norm of the longest column. */
  length: f64;
  /** With as many rows as the enriched basis has columns. */
  coordinates: usize;
  next: Image;
}

@unmanaged
class Term {
  x: Image;
  y: Image;
  z: Image;
  weight: f64;
  core: Block;
  /** The norms of the core's slices: how much it uses each column of the factors. */
  usage: usize;
  isDone: bool;
  next: Term;

  @inline image(mode: i32): Image {
    return load<Image>(changetype<usize>(this) + 4 * mode);
  }
}

/** Each list has its newest entry first. */
@unmanaged
class Sum {
  x: Image;
  y: Image;
  z: Image;
  terms: Term;
  /** What the next terms act on, with its normalized core and that core's unit and slice norms. */
  operand: Tucker;
  core: Block;
  unit: f64;
  usage: usize;

  @inline images(mode: i32): Image {
    return load<Image>(changetype<usize>(this) + 4 * mode);
  }
}

export function newSum(): Sum {
  return record<Sum>(true);
}

/** Sets the tensor that the next terms act on. */
export function actOn(sum: Sum, tensor: Tucker): void {
  const core = tensor.core;
  sum.operand = tensor;
  sum.core = newBlock(core.nx, core.ny, core.nz);
  copy(sum.core.data, core.data, core.length);
  sum.unit = normalize(sum.core.data, core.length);
  sum.usage = sliceNorms(sum.core);
}

export function newTucker(core: Block, x: Block, y: Block, z: Block): Tucker {
  const tensor = record<Tucker>(true);
  tensor.core = core;
  tensor.x = x;
  tensor.y = y;
  tensor.z = z;
  return tensor;
}

/** The tensor whose factors are the first columns of the bases. */
export function inLeadingColumns(bases: Bases, core: Block): Tucker {
  const tensor = record<Tucker>(true);
  tensor.core = core;
  for (let mode = 0; mode < 3; mode++) {
    const size = core.size(mode);
    const identity = zeroBlock(size, size, 1);
    for (let j = 0; j < size; j++) put(identity.column(j), j, 1);
    tensor.setFactor(mode, matrixOf(bases.of(mode).data, bases.of(mode).rows, size), identity);
  }
  return tensor;
}

function nameOf(map: ColumnMap | null): i32 {
  return map ? map.name : -1;
}

function imageOf(sum: Sum, mode: i32, map: ColumnMap | null): Image {
  const factor = sum.operand.factor(mode);
  for (let known = sum.images(mode); known && known.factor === factor; known = known.next)
    if (nameOf(known.map) === nameOf(map)) return known;
  const image = record<Image>(true);
  image.map = map;
  image.factor = factor;
  image.given = map ? null : sum.operand.coordinates(mode);
  image.next = sum.images(mode);
  store<Image>(changetype<usize>(sum) + 4 * mode, image);
  return image;
}

/** A missing map is the identity. */
export function addTerm(
  sum: Sum,
  weight: f64,
  x: ColumnMap | null,
  y: ColumnMap | null,
  z: ColumnMap | null,
): void {
  const term = record<Term>(true);
  term.x = imageOf(sum, 0, x);
  term.y = imageOf(sum, 1, y);
  term.z = imageOf(sum, 2, z);
  term.weight = weight * sum.unit;
  term.core = sum.core;
  term.usage = sum.usage;
  term.next = sum.terms;
  sum.terms = term;
}

/** The images of one mode that are not known to lie in the basis, side by side. */
function applyMaps(sum: Sum, mode: i32, rows: i32): Block {
  let count = 0;
  for (let image = sum.images(mode); image; image = image.next) if (!image.given) count += image.factor.ny;
  const columns = newBlock(rows, count, 1);
  for (let image = sum.images(mode); image; image = image.next) {
    image.length = image.given ? 1 : 0;
    if (image.given) continue;
    const factor = image.factor;
    image.place = count -= factor.ny;
    apply(image.map, factor.data, factor.nx, factor.ny, columns.column(count), rows);
    for (let j = 0; j < factor.ny; j++)
      image.length = max(image.length, norm(columns.column(count + j), rows));
    if (isNaN(image.length)) notFinite();
  }
  return columns;
}

/** How much each of those columns counts in the sum. */
function weightsOf(sum: Sum, mode: i32, count: i32): usize {
  const weights = scratch(count);
  clear(weights, count);
  for (let term = sum.terms; term; term = term.next) {
    const image = term.image(mode);
    if (image.given) continue;
    const size = abs(term.weight) * term.image((mode + 1) % 3).length * term.image((mode + 2) % 3).length;
    const usage = normsOfMode(term.usage, term.core, mode);
    const own = at(weights, image.place);
    for (let j = 0; j < image.factor.ny; j++) put(own, j, get(own, j) + size * get(usage, j));
  }
  return weights;
}

/** Enriches one basis by all images at once, and gives each image its coordinates. */
function locate(sum: Sum, basis: Basis, mode: i32, columns: Block, allowed: f64): void {
  const all = columns.ny ? enrich(basis, columns, weightsOf(sum, mode, columns.ny), allowed) : columns;
  for (let image = sum.images(mode); image; image = image.next) {
    const given = image.given;
    image.coordinates = given ? zeroBlock(basis.count, given.ny, 1).data : all.column(image.place);
    for (let j = 0; given && j < given.ny; j++)
      copy(at(image.coordinates, j * basis.count), given.column(j), given.nx);
  }
}

/** The core of the terms in hand after its product along x, and the image that this was with. Terms often share it. */
let alongX = changetype<Block>(0);
let appliedX: Image | null = null;

/** Adds the terms that have the same image along z as this one. That last product is the dearest, and they share it. */
function addGroup(first: Term, result: Block): void {
  const start = mark();
  const core = first.core;
  const alongY = newBlock(result.nx, result.ny, core.nz);
  for (let term = first; term; term = term.next) {
    if (term.z !== first.z) continue;
    if (term.x !== appliedX) applyAlong(core, 0, term.x.coordinates, false, 1, alongX, false);
    applyAlong(alongX, 1, term.y.coordinates, false, term.weight, alongY, term !== first);
    appliedX = term.x;
    term.isDone = true;
  }
  applyAlong(alongY, 2, first.z.coordinates, false, 1, result, true);
  release(start);
}

/** The core of the sum. Each basis grows until it leaves out no more than about `allowed`. */
export function projectSum(bases: Bases, sum: Sum, allowed: f64): Block {
  const x = applyMaps(sum, 0, bases.x.rows);
  const y = applyMaps(sum, 1, bases.y.rows);
  const z = applyMaps(sum, 2, bases.z.rows);
  for (let mode = 0; mode < 3; mode++)
    locate(sum, bases.of(mode), mode, mode === 0 ? x : mode === 1 ? y : z, allowed);
  bases.admit();
  const result = zeroBlock(bases.x.count, bases.y.count, bases.z.count);
  const start = mark();
  let core: Block | null = null;
  for (let term = sum.terms; term; term = term.next) {
    if (term.isDone) continue;
    if (term.core !== core) {
      release(start);
      core = term.core;
      alongX = newBlock(result.nx, term.core.ny, term.core.nz);
      appliedX = null;
    }
    addGroup(term, result);
  }
  return result;
}
