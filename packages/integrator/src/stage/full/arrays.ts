// Loops over all the values of a grid.
import { FlatMatrix, multiply } from '@rail/linalg';
import { allocate, setCombination, type Lines } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import type { Block } from '@rail/tensor/internal';
import type { Summand } from '../../seams/format.js';

export const sizeOf = ([x, y, z]: Triple<number>): number => x * y * z;

export function linesOf([x, y, z]: Triple<number>, mode: number): Lines {
  if (mode === 0) return { faster: 1, n: x, slower: y * z };
  return mode === 1 ? { faster: x, n: y, slower: z } : { faster: x * y, n: z, slower: 1 };
}

/** An array that is used again and again, since a large new one costs as much as a pass over it. */
export class Scratch {
  private data = new Float64Array(0);

  /** Its contents are arbitrary. Shorter ones from earlier calls may be its beginning. */
  take(length: number): Float64Array {
    if (length > this.data.length) this.data = new Float64Array(length);
    return length === this.data.length ? this.data : this.data.subarray(0, length);
  }
}

/** sum += weight·x */
export function addScaled(sum: Float64Array, weight: number, x: Float64Array): void {
  setCombination(sum, [
    [1, sum],
    [weight, x],
  ]);
}

export function setScaled(to: Float64Array, weight: number, x: Float64Array): void {
  setCombination(to, [[weight, x]]);
}

export function linearCombination(length: number, summands: readonly Summand<Float64Array>[]): Float64Array {
  const sum = allocate(length);
  setCombination(sum, summands);
  return sum;
}

/** weight·lines[0] ∘ lines[1] ∘ lines[2]. A missing line is all ones. */
export interface Separable {
  readonly weight: number;
  readonly lines: readonly (Float64Array | undefined)[];
}

/** The sum of one or more products, at every point. */
export function tabulate([nx, ny, nz]: Triple<number>, products: readonly Separable[]): Float64Array {
  const left = new FlatMatrix(nx, products.length);
  const right = new FlatMatrix(ny * nz, products.length);
  products.forEach(({ weight, lines: [x, y, z] }, column) => {
    for (let i = 0; i < nx; i++) left.data[i + nx * column] = x ? weight * x[i] : weight;
    for (let k = 0, at = ny * nz * column; k < nz; k++)
      for (let j = 0; j < ny; j++) right.data[at++] = (y ? y[j] : 1) * (z ? z[k] : 1);
  });
  return multiply(left, right, { transposeB: true }).data;
}

/** The points of a grid that are unknowns: a box of this shape, from the indices `first` on. */
export interface Interior {
  readonly shape: Triple<number>;
  readonly first: Triple<number>;
}

/** Copies the interior's part of a whole grid to `inside`, or else `inside` to that part. */
export function copyAcross(
  { shape, data }: Block,
  { shape: [nx, ny, nz], first }: Interior,
  inside: Float64Array,
  direction: 'inwards' | 'outwards',
): void {
  for (let k = 0, at = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++, at += nx) {
      const start = first[0] + shape[0] * (first[1] + j + shape[1] * (first[2] + k));
      if (direction === 'inwards') inside.set(data.subarray(start, start + nx), at);
      else data.set(inside.subarray(at, at + nx), start);
    }
  }
}
