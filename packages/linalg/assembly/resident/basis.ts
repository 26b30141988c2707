// Orthonormal bases that only grow, and the images of their columns under maps.
import { dotProducts } from '../dot-products';
import { extendBasis, stackCoordinates, weightedSquares } from '../extend';
import { gemm } from '../gemm';
import { at, copy, fill } from '../vector';
import { Block, matrixOf, newBlock, normalize, restore } from './block';
import { allocate, free, mark, record, release, scratch } from './heap';
import { admit } from './host';
import { apply, ColumnMap, solve } from './map';
import { freeTucker, Tucker } from './tucker';

/** What is left of a column after projection is rounding noise below this fraction of it. */
export const NOISE: f64 = 2e-15;

/** Bases and a core with no more numbers than this fit in any memory, so nobody is asked to admit them. */
const FEW_NUMBERS: f64 = 1e5;

/** Columns with room for more. */
@unmanaged
export class Columns {
  data: usize;
  rows: i32;
  count: i32;
  capacity: i32;

  @inline column(j: i32): usize {
    return at(this.data, j * this.rows);
  }

  reserve(count: i32): void {
    if (count <= this.capacity) return;
    this.capacity = count + (count >> 1) + 4;
    const data = allocate(<i32>min<i64>(<i64>this.rows * this.capacity, i32.MAX_VALUE));
    copy(data, this.data, this.rows * this.count);
    free(this.data);
    this.data = data;
  }
}

/** A map's images of a basis U, split by a basis V as V·inside + outside. The columns are those of `outside`. */
@unmanaged
export class Split extends Columns {
  name: i32;
  /** Unless this is 0, the map is (I − gamma·F)⁻¹ for the named F. */
  gamma: f64;
  source: Basis;
  inside: usize;
  insideRows: i32;
  /** The eigenvalues of `inside` and then its eigenvectors, as of this size. */
  eigen: usize;
  eigenSize: i32;
  next: Split;
}

@unmanaged
export class Basis extends Columns {
  splits: Split;

  @inline get isComplete(): bool {
    return this.count === this.rows;
  }
}

@unmanaged
export class Bases {
  x: Basis;
  y: Basis;
  z: Basis;
  admitted: i32;
  /** The result of the last truncation. */
  truncated: Tucker | null;

  @inline of(mode: i32): Basis {
    return load<Basis>(changetype<usize>(this) + 4 * mode);
  }

  /** To be called before a core of the bases' shape is made. */
  admit(): void {
    const total = this.x.count + this.y.count + this.z.count;
    if (total <= this.admitted) return;
    this.admitted = total;
    const longest = max(this.x.rows, max(this.y.rows, this.z.rows));
    if (<f64>this.x.count * this.y.count * this.z.count + <f64>total * longest > FEW_NUMBERS)
      admit(this.x.count, this.y.count, this.z.count);
  }
}

/** The caller fills in the columns. */
export function newBasis(rows: i32, count: i32): Basis {
  const basis = record<Basis>(false);
  basis.rows = rows;
  basis.reserve(min(rows, 2 * count));
  basis.count = count;
  return basis;
}

export function newBases(x: Basis, y: Basis, z: Basis): Bases {
  const bases = record<Bases>(false);
  bases.x = x;
  bases.y = y;
  bases.z = z;
  return bases;
}

export function freeBases(bases: Bases): void {
  freeTucker(bases.truncated);
  for (let mode = 0; mode < 3; mode++) {
    const basis = bases.of(mode);
    for (let split = basis.splits; split; split = split.next) {
      free(split.data);
      free(split.inside);
      free(split.eigen);
      free(changetype<usize>(split));
    }
    free(basis.data);
    free(changetype<usize>(basis));
  }
  free(changetype<usize>(bases));
}

/** Takes `count` columns' parts along some columns of the basis out of them, and writes their coordinates. */
function takeOut(basis: Basis, first: i32, x: usize, count: i32, coordinates: usize): void {
  const size = basis.count - first;
  if (size === 0 || count === 0) return;
  const start = mark();
  const along = scratch(size * count);
  dotProducts(size, count, basis.rows, 1, basis.column(first), x, along, size, false);
  if (!basis.isComplete) gemm(basis.rows, count, size, -1, basis.column(first), false, along, false, x, true);
  for (let j = 0; j < count; j++) copy(at(coordinates, first + j * basis.count), at(along, j * size), size);
  release(start);
}

/**
 * The images of `source`, split by `basis`. Only what is new since the last call is computed. Once the basis is
 * complete, the outside part is zero, and is no longer kept up.
 */
export function splitOf(basis: Basis, source: Basis, map: ColumnMap | null, gamma: f64): Split {
  const name = map ? map.name : -1;
  let known = basis.splits;
  while (known && (known.name !== name || known.gamma !== gamma || known.source !== source))
    known = known.next;
  const split = known ? known : record<Split>(false);
  if (!known) {
    split.rows = basis.rows;
    split.name = name;
    split.gamma = gamma;
    split.source = source;
    split.next = basis.splits;
    basis.splits = split;
  }
  const old = split.count;
  const fresh = source.count - old;
  if (fresh === 0 && split.insideRows === basis.count) return split;
  split.reserve(source.count);
  if (fresh > 0 && gamma !== 0)
    solve(changetype<ColumnMap>(map), gamma, 1, source.column(old), source.rows, fresh, split.column(old));
  else if (fresh > 0) apply(map, source.column(old), source.rows, fresh, split.column(old), basis.rows);

  const inside = allocate(basis.count * source.count);
  for (let j = 0; j < old; j++)
    copy(at(inside, j * basis.count), at(split.inside, j * split.insideRows), split.insideRows);
  takeOut(basis, split.insideRows, split.data, old, inside);
  takeOut(basis, 0, split.column(old), fresh, at(inside, old * basis.count));
  free(split.inside);
  split.inside = inside;
  split.insideRows = basis.count;
  split.count = source.count;
  return split;
}

/** Vᵀ·map·U, for the basis V and the source U. */
export function projectMap(basis: Basis, source: Basis, map: ColumnMap | null): Block {
  return matrixOf(splitOf(basis, source, map, 0).inside, basis.count, source.count);
}

/** Pivoted Gram-Schmidt on columns that lie outside the basis. Returns their components along the new directions. */
function append(basis: Basis, columns: Block, weights: usize, allowedSquares: f64): usize {
  const count = columns.ny;
  const limit = min(count, basis.rows - basis.count);
  const along = scratch(count * limit);
  const work = scratch(basis.count + limit + count);
  basis.reserve(basis.count + limit);
  basis.count += extendBasis(
    basis.data,
    basis.rows,
    basis.count,
    columns.data,
    count,
    weights,
    allowedSquares,
    limit,
    along,
    work,
  );
  return along;
}

function ones(count: i32): usize {
  const weights = scratch(count);
  fill(weights, 1, count);
  return weights;
}

/** The same as {@link enrich}, for columns that are orthogonal to the basis already. */
export function enrichByOutside(basis: Basis, columns: Block, allowed: f64): void {
  const relative = allowed / normalize(columns.data, columns.length);
  const least = NOISE * NOISE * weightedSquares(columns.data, basis.rows, columns.ny, ones(columns.ny));
  append(basis, columns, ones(columns.ny), max(relative * relative, least));
}

/**
 * Adds directions until the part of columns·diag(weights) outside the basis has a Frobenius norm within `allowed`,
 * or is rounding noise. Returns the columns' coordinates, and destroys the columns. Missing weights are 1.
 */
export function enrich(basis: Basis, columns: Block, weights: usize, allowed: f64): Block {
  const size = basis.count;
  const count = columns.ny;
  if (!weights) weights = ones(count);
  const unit = normalize(columns.data, columns.length);
  const relative = allowed / unit / normalize(weights, count);
  const least = NOISE * NOISE * weightedSquares(columns.data, basis.rows, count, weights);
  const inside = scratch(size * count);
  takeOut(basis, 0, columns.data, count, inside);
  const along = append(basis, columns, weights, max(relative * relative, least));
  const coordinates = newBlock(basis.count, count, 1);
  stackCoordinates(inside, size, along, basis.count - size, count, coordinates.data);
  return restore(unit, coordinates);
}
