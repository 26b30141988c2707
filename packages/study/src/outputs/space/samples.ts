import { FlatMatrix } from '@rail/linalg';
import { operationNamed } from '@rail/model/internal';

/** Coordinates along each axis. They stand for all their combinations. */
export type Grid = readonly Float64Array[];

/** Values on a grid, with the first axis fastest. The size is 1 along an axis that they do not depend on. */
export interface Samples {
  readonly shape: readonly number[];
  readonly data: Float64Array;
}

const MOST_IN_SLAB = 2 ** 21;

export const productOf = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

export const sumOf = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

export function shapeOn(grid: Grid, axes?: readonly number[]): number[] {
  return grid.map((points, axis) => (!axes || axes.includes(axis) ? points.length : 1));
}

/** The grid with a single point on all other axes. */
export function restricted(grid: Grid, axes: readonly number[]): Grid {
  return grid.map((points, axis) => (axes.includes(axis) ? points : points.subarray(0, 1)));
}

/** The index along each axis of an entry. */
export function indicesOf(entry: number, shape: readonly number[]): number[] {
  return shape.map((size, axis) => Math.floor(entry / productOf(shape.slice(0, axis))) % size);
}

/** The values, repeated along the axes that they do not depend on. */
export function broadcast(samples: Samples, shape: readonly number[]): Float64Array {
  let { data } = samples;
  shape.forEach((size, axis) => {
    if (samples.shape[axis] === size) return;
    const block = productOf(shape.slice(0, axis));
    const repeated = new Float64Array(data.length * size);
    for (let from = 0, to = 0; from < data.length; from += block) {
      for (let copy = 0; copy < size; copy++) for (let i = 0; i < block; i++) repeated[to++] = data[from + i];
    }
    data = repeated;
  });
  return data;
}

/** An operation of formulas, entry by entry. An argument with one entry stands for all. */
export function entrywise(name: string, args: readonly Float64Array[]): Float64Array {
  const [a, b = a, c = a] = args;
  if (name === '^' && b.length === 1 && b[0] === 2) return entrywise('*', [a, a]);
  const [strideA, strideB, strideC] = [a, b, c].map(({ length }) => Number(length > 1));
  const result = new Float64Array(Math.max(a.length, b.length, c.length));
  const { length } = result;
  // The commonest operations get loops of their own, in which the engine inlines the arithmetic.
  if (name === '+') for (let i = 0; i < length; i++) result[i] = a[i * strideA] + b[i * strideB];
  else if (name === '-') for (let i = 0; i < length; i++) result[i] = a[i * strideA] - b[i * strideB];
  else if (name === '*') for (let i = 0; i < length; i++) result[i] = a[i * strideA] * b[i * strideB];
  else if (name === 'abs') for (let i = 0; i < length; i++) result[i] = Math.abs(a[i]);
  else {
    // Math.hypot and its kin take any number of arguments, so each operation gets just those that it has.
    const operation = operationNamed(name) as (...values: number[]) => number;
    if (args.length === 2)
      for (let i = 0; i < length; i++) result[i] = operation(a[i * strideA], b[i * strideB]);
    else
      for (let i = 0; i < length; i++) result[i] = operation(a[i * strideA], b[i * strideB], c[i * strideC]);
  }
  return result;
}

export function applied(name: string, args: readonly Samples[]): Samples {
  const shape = args[0].shape.map((_, axis) => Math.max(...args.map((each) => each.shape[axis])));
  const arrays = args.map((each) => (each.data.length === 1 ? each.data : broadcast(each, shape)));
  return { shape, data: entrywise(name, arrays) };
}

/** The lines along an axis, as the columns of a matrix. */
function linesOf({ shape, data }: Samples, axis: number): FlatMatrix {
  const [stride, size] = [productOf(shape.slice(0, axis)), shape[axis]];
  if (stride === 1) return new FlatMatrix(size, data.length / size, data);
  const lines = new Float64Array(data.length);
  for (let slab = 0, to = 0; slab < data.length; slab += stride * size) {
    for (let first = slab; first < slab + stride; first++)
      for (let i = 0; i < size; i++) lines[to++] = data[first + i * stride];
  }
  return new FlatMatrix(size, data.length / size, lines);
}

/** Replaces the lines along an axis by others, of any one length. */
export function mapLines(samples: Samples, axis: number, map: (lines: FlatMatrix) => FlatMatrix): Samples {
  const { rows, data: lines } = map(linesOf(samples, axis));
  const stride = productOf(samples.shape.slice(0, axis));
  const data = new Float64Array(lines.length);
  for (let slab = 0, from = 0; slab < data.length; slab += stride * rows) {
    for (let first = slab; first < slab + stride; first++)
      for (let i = 0; i < rows; i++) data[first + i * stride] = lines[from++];
  }
  return { shape: samples.shape.with(axis, rows), data };
}

/** Works out values on a grid in slabs along the last of `axes`, so that no slab costs much memory. */
export function inSlabs(
  grid: Grid,
  axes: readonly number[],
  costOfPoint: number,
  compute: (slab: Grid) => Float64Array,
): Float64Array {
  const count = productOf(shapeOn(grid, axes));
  const last = axes.findLast((axis) => grid[axis].length > 1);
  if (last === undefined || count * costOfPoint <= MOST_IN_SLAB) return compute(grid);
  const points = grid[last];
  const perLayer = count / points.length;
  const thickness = Math.max(1, Math.floor(MOST_IN_SLAB / (perLayer * costOfPoint)));
  const result = new Float64Array(count);
  for (let first = 0; first < points.length; first += thickness) {
    const slab = grid.with(last, points.subarray(first, first + thickness));
    result.set(compute(slab), first * perLayer);
  }
  return result;
}
