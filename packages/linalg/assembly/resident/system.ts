// Linear systems whose unknowns are cores, one after another in a long vector, and whose terms are Kronecker products.
import { gemm } from '../gemm';
import { mixPairs, realPart, solveTriangularSum, toComplex } from '../triangular-sum';
import { at, axpy, clear, copy, divideShifted, get, put } from '../vector';
import { alongIndex, Block, newBlock } from './block';
import { mark, record, release, scratch } from './heap';

/** A matrix as Q·G·T·Gᴴ·Qᵀ. src/kronecker/triangular-form.ts describes it. */
@unmanaged
class Form {
  q: Block;
  mixers: usize;
  triangle: usize;
  isDiagonal: bool;
}

/** One core of the vector. In a solve it also has a Kronecker sum, shift·I + x ⊕ y ⊕ z. */
@unmanaged
class Unknown {
  nx: i32;
  ny: i32;
  nz: i32;
  x: Form;
  y: Form;
  z: Form;
  offset: i32;
  shift: f64;
  next: Unknown;

  @inline get length(): i32 {
    return this.nx * this.ny * this.nz;
  }

  @inline form(mode: i32): Form {
    return load<Form>(changetype<usize>(this) + 4 * mode, offsetof<Unknown>('x'));
  }
}

/** Adds weight·(`column` with one matrix along each index) to `row`. A missing matrix is the identity. */
@unmanaged
class Product {
  x: Block | null;
  y: Block | null;
  z: Block | null;
  row: Unknown;
  column: Unknown;
  weight: f64;
  next: Product;

  @inline matrix(mode: i32): Block | null {
    return load<Block | null>(changetype<usize>(this) + 4 * mode);
  }
}

@unmanaged
export class System {
  unknowns: Unknown;
  products: Product;
  length: i32;
}

export function newSystem(): System {
  return record<System>(true);
}

export function addUnknown(system: System, nx: i32, ny: i32, nz: i32, shift: f64): Unknown {
  const unknown = record<Unknown>(true);
  unknown.nx = nx;
  unknown.ny = ny;
  unknown.nz = nz;
  unknown.shift = shift;
  unknown.offset = system.length;
  unknown.next = system.unknowns;
  system.length += unknown.length;
  return (system.unknowns = unknown);
}

export function setForm(
  unknown: Unknown,
  mode: i32,
  q: Block,
  mixers: Block,
  triangle: Block,
  isDiagonal: bool,
): void {
  const form = record<Form>(true);
  form.q = q;
  form.mixers = mixers.data;
  form.triangle = triangle.data;
  form.isDiagonal = isDiagonal;
  store<Form>(changetype<usize>(unknown) + 4 * mode, form, offsetof<Unknown>('x'));
}

export function addProduct(
  system: System,
  row: Unknown,
  column: Unknown,
  weight: f64,
  x: Block | null,
  y: Block | null,
  z: Block | null,
): void {
  const product = record<Product>(true);
  product.x = x;
  product.y = y;
  product.z = z;
  product.row = row;
  product.column = column;
  product.weight = weight;
  product.next = system.products;
  system.products = product;
}

function applyProduct(product: Product, from: usize, to: usize): void {
  const row = product.row;
  const column = product.column;
  const last = product.z ? 2 : product.y ? 1 : product.x ? 0 : -1;
  if (last < 0) return axpy(product.weight, from, to, row.length);
  const start = mark();
  for (let mode = 0; mode <= last; mode++) {
    const matrix = product.matrix(mode);
    if (!matrix) continue;
    const before = mode === 0 ? 1 : mode === 1 ? row.nx : row.nx * row.ny;
    const after = mode === 2 ? 1 : mode === 1 ? column.nz : column.ny * column.nz;
    const result = mode === last ? to : scratch(before * matrix.nx * after);
    const weight = mode === last ? product.weight : 1;
    alongIndex(from, before, matrix.ny, after, matrix.data, matrix.nx, false, weight, result, mode === last);
    from = result;
  }
  release(start);
}

/** to = the sum of the products, applied to `from`. */
export function applyProducts(system: System, from: usize, to: usize): void {
  clear(to, system.length);
  for (let product = system.products; product; product = product.next)
    applyProduct(product, at(from, product.column.offset), at(to, product.row.offset));
}

/** Restates each matrix in the Schur vectors of its two unknowns, so that an iteration need not change bases. */
export function turnProducts(system: System): void {
  for (let product = system.products; product; product = product.next) {
    for (let mode = 0; mode < 3; mode++) {
      const matrix = product.matrix(mode);
      const left = product.row.form(mode).q;
      let right = product.column.form(mode).q;
      if (!matrix && (product.row === product.column || left.nx === 1)) continue;
      if (matrix) {
        const image = newBlock(matrix.nx, matrix.ny, 1);
        gemm(matrix.nx, matrix.ny, matrix.ny, 1, matrix.data, false, right.data, false, image.data, false);
        right = image;
      }
      const turned = newBlock(left.nx, right.ny, 1);
      gemm(left.nx, right.ny, left.nx, 1, left.data, true, right.data, false, turned.data, false);
      store<Block>(changetype<usize>(product) + 4 * mode, turned);
    }
  }
}

/** Takes a vector to the Schur vectors, or back from them, in place. */
export function turnVector(system: System, vector: usize, isBack: bool): void {
  const start = mark();
  const spare = scratch(system.length);
  for (let unknown = system.unknowns; unknown; unknown = unknown.next) {
    const own = at(vector, unknown.offset);
    const nx = unknown.nx;
    const ny = unknown.ny;
    const nz = unknown.nz;
    alongIndex(own, 1, nx, ny * nz, unknown.x.q.data, nx, !isBack, 1, spare, false);
    alongIndex(spare, nx, ny, nz, unknown.y.q.data, ny, !isBack, 1, own, false);
    alongIndex(own, nx * ny, nz, 1, unknown.z.q.data, nz, !isBack, 1, spare, false);
    copy(own, spare, unknown.length);
  }
  release(start);
}

function mixAll(unknown: Unknown, z: usize, sign: f64): void {
  const nx = unknown.nx;
  const ny = unknown.ny;
  if (!unknown.x.isDiagonal) mixPairs(z, 1, nx, ny * unknown.nz, unknown.x.mixers, sign);
  if (!unknown.y.isDiagonal) mixPairs(z, nx, ny, unknown.nz, unknown.y.mixers, sign);
  if (!unknown.z.isDiagonal) mixPairs(z, nx * ny, unknown.nz, 1, unknown.z.mixers, sign);
}

function divideByDiagonal(unknown: Unknown, from: usize, to: usize): void {
  const nx = unknown.nx;
  const rates = scratch(nx);
  for (let i = 0; i < nx; i++) put(rates, i, get(unknown.x.triangle, 2 * i * (nx + 1)));
  for (let k = 0; k < unknown.nz; k++) {
    const ofSlice = unknown.shift + get(unknown.z.triangle, 2 * k * (unknown.nz + 1));
    for (let j = 0; j < unknown.ny; j++, from = at(from, nx), to = at(to, nx))
      divideShifted(from, ofSlice + get(unknown.y.triangle, 2 * j * (unknown.ny + 1)), 1, rates, to, nx);
  }
}

/** Solves with each unknown's Kronecker sum, in the Schur vectors, by the Bartels-Stewart method. */
export function solveSums(system: System, from: usize, to: usize): void {
  for (let unknown = system.unknowns; unknown; unknown = unknown.next) {
    const start = mark();
    let full = 0;
    for (let mode = 0; mode < 3; mode++) if (!unknown.form(mode).isDiagonal) full |= 1 << mode;
    if (full) {
      const z = scratch(2 * unknown.length);
      toComplex(at(from, unknown.offset), z, unknown.length);
      mixAll(unknown, z, -1);
      solveTriangularSum(
        z,
        unknown.nx,
        unknown.ny,
        unknown.nz,
        unknown.x.triangle,
        unknown.y.triangle,
        unknown.z.triangle,
        unknown.shift,
        full,
      );
      mixAll(unknown, z, 1);
      realPart(z, at(to, unknown.offset), unknown.length);
    } else divideByDiagonal(unknown, at(from, unknown.offset), at(to, unknown.offset));
    release(start);
  }
}
