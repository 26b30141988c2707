// Slabs below 128 kB are recycled by malloc; larger ones are mapped anew, and fault on every page.
const SLAB_LENGTH = 15 << 10;
const LARGEST_SHARED = SLAB_LENGTH / 4;

let slab: ArrayBuffer | undefined;
let used = 0;

/**
 * A zeroed array. Small ones are views of a shared buffer that is never reused, because a buffer of
 * its own costs more than most kernels that fill it. Copy an array that is kept for long or transferred.
 */
export function allocate(length: number): Float64Array {
  if (length > LARGEST_SHARED) return new Float64Array(length);
  // A transferred buffer has length zero.
  if (!slab || 8 * (used + length) >= slab.byteLength) {
    slab = new ArrayBuffer(8 * SLAB_LENGTH);
    used = 0;
  }
  used += length;
  return new Float64Array(slab, 8 * (used - length), length);
}
