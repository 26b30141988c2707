// The root of a matrix G with long columns: a matrix L with few columns for which L·Lᵀ is close to GᵀG.
import { dotProducts } from '../dot-products';
import { pivotedQr } from '../householder';
import { addColumns } from '../level2';
import { at, clear, copy, get, put, scale } from '../vector';
import { Block, newBlock } from './block';
import { scratch } from './heap';

/** Through GᵀG, rounding leaves an error of about this part of the norm of G. */
const GRAM_NOISE: f64 = 2e-8;

/** A slice keeps its digits in GᵀG if this part of its square lies outside the slices that were chosen before it. */
const LEAST_PIVOT: f64 = 1e-9;

/** What the last root left out, in squares. */
export let leftOut: f64 = 0;

/**
 * Pivoted Cholesky on GᵀG, which is faster than Householder's reflections on G. Its rounding errors are relative to
 * each column of G. Nothing if a column whose square is above `harmless` has cancelled so far that they matter.
 */
function byCholesky(g: Block, allowed: f64, harmless: f64): Block | null {
  const size = g.ny;
  const gram = scratch(size * size);
  const rest = scratch(size);
  const row = scratch(size);
  const root = newBlock(size, size, 1);
  dotProducts(size, size, g.nx, 1, g.data, g.data, gram, size, false);
  for (let i = 0; i < size; i++) put(rest, i, get(gram, i * (size + 1)));
  let rank = 0;
  for (; rank < size; rank++) {
    let pivot = 0;
    leftOut = 0;
    for (let i = 0; i < size; i++) {
      const whole = get(gram, i * (size + 1));
      if (whole > harmless && get(rest, i) < LEAST_PIVOT * whole) return null;
      // What cancellation has left of an entry is noise, and no pivot.
      if (get(rest, i) < 1e-15 * whole) put(rest, i, 0);
      leftOut += get(rest, i);
      if (get(rest, i) > get(rest, pivot)) pivot = i;
    }
    if (leftOut <= allowed) break;
    const column = root.column(rank);
    copy(column, at(gram, pivot * size), size);
    for (let j = 0; j < rank; j++) put(row, j, get(root.column(j), pivot));
    addColumns(root.data, size, rank, -1, row, column, size);
    scale(1 / sqrt(get(rest, pivot)), column, size);
    for (let i = 0; i < size; i++) put(rest, i, get(rest, i) - get(column, i) * get(column, i));
    put(rest, pivot, 0);
    put(gram, pivot * (size + 1), 0);
  }
  if (rank === size) leftOut = 0;
  root.ny = rank;
  return root;
}

function byReflections(g: Block, allowed: f64): Block {
  const size = g.ny;
  const order = scratch(size);
  const rank = pivotedQr(g.data, g.nx, size, allowed, min(g.nx, size), order, scratch(size), scratch(8));
  const root = newBlock(size, rank, 1);
  clear(root.data, root.length);
  leftOut = 0;
  for (let j = 0; j < size; j++) {
    const column = g.column(j);
    for (let i = 0; i < min(rank, j + 1); i++) put(root.column(i), <i32>get(order, j), get(column, i));
    for (let i = rank; j >= rank && i < g.nx; i++) leftOut += get(column, i) * get(column, i);
  }
  return root;
}

/**
 * The root of a normalized G, which is destroyed. It leaves out a part of G whose norm is within `allowed`.
 * The faster way is taken where an error of `noise` is harmless.
 */
export function rootOf(g: Block, norm: f64, allowed: f64, noise: f64): Block {
  const squares = max(allowed * allowed, 1e-280);
  const harmless = noise / GRAM_NOISE;
  const root = byCholesky(g, squares, norm <= harmless ? Infinity : (harmless * harmless) / g.ny);
  return root ? root : byReflections(g, squares);
}
