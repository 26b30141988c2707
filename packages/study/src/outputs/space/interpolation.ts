import { FlatMatrix } from '@rail/linalg';
import { Fft, takeRows } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';

/** Columns of values, at any coordinates: one row for each. */
export type Interpolant = (points: Float64Array) => FlatMatrix;

/** A fine periodic axis is refined by this factor with the FFT, and then interpolated locally. */
const REFINEMENT = 4;
/** On the refined grid, so many points hold the shortest wave to 1e-6, and one of twice its length to 1e-10. */
const REFINED_STENCIL = 14;
/** Up to this product of the axis's and the wanted points, the direct sum is the cheaper. */
const MOST_DIRECT = 4096;

/** How many of the ascending values are at most x. */
export function countUpTo(values: ArrayLike<number>, x: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >> 1;
    if (values[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The weights of the nodes in the value at x of the polynomial through them, or in a derivative up to the second. */
function stencilWeights(nodes: Float64Array, x: number, order: number): Float64Array {
  return nodes.map((node, j) => {
    let [value, slope, curvature] = [1, 0, 0];
    for (let k = 0; k < nodes.length; k++) {
      if (k === j) continue;
      const rate = 1 / (node - nodes[k]);
      const factor = (x - nodes[k]) * rate;
      curvature = curvature * factor + 2 * slope * rate;
      slope = slope * factor + value * rate;
      value *= factor;
    }
    return order === 0 ? value : order === 1 ? slope : curvature;
  });
}

/** Interpolates, or differentiates, by the polynomial through the `width` nearest nodes. */
export function localInterpolant(
  nodes: Float64Array,
  columns: FlatMatrix,
  width: number,
  order = 0,
): Interpolant {
  const size = Math.min(width, nodes.length);
  return (points) => {
    const result = new FlatMatrix(points.length, columns.columns);
    points.forEach((x, i) => {
      const first = Math.max(0, Math.min(countUpTo(nodes, x) - Math.ceil(size / 2), nodes.length - size));
      const weights = stencilWeights(nodes.subarray(first, first + size), x, order);
      for (let j = 0; j < columns.columns; j++) {
        let sum = 0;
        for (let k = 0; k < size; k++) sum += weights[k] * columns.data[first + k + j * columns.rows];
        result.data[i + j * points.length] = sum;
      }
    });
    return result;
  };
}

/** The trigonometric interpolant at a cost for each point that does not grow with n. */
function refinedInterpolant({ from, to, n, points }: Axis, columns: FlatMatrix): Interpolant {
  const fft = new Fft(n);
  const shifted = Array.from({ length: REFINEMENT }, (_, part) => {
    if (part === 0) return columns;
    const shift = new Float64Array(2 * n);
    for (let k = 0; k < n; k++) {
      const angle = (2 * Math.PI * (2 * k <= n ? k : k - n) * part) / (n * REFINEMENT);
      shift[2 * k] = Math.cos(angle);
      shift[2 * k + 1] = 2 * k === n ? 0 : Math.sin(angle);
    }
    return fft.multiply(shift, columns);
  });
  // Some cells are repeated beyond each end, so that every stencil is centred.
  const margin = Math.ceil(REFINED_STENCIL / REFINEMENT);
  const spacing = (to - from) / (n * REFINEMENT);
  const nodes = Float64Array.from(
    { length: (n + 2 * margin) * REFINEMENT },
    (_, i) => points[0] + (i - margin * REFINEMENT) * spacing,
  );
  const values = FlatMatrix.tabulate(nodes.length, columns.columns, (i, j) => {
    const cell = (Math.floor(i / REFINEMENT) + margin * (n - 1)) % n;
    return shifted[i % REFINEMENT].data[cell + j * n];
  });
  return localInterpolant(nodes, values, REFINED_STENCIL);
}

/** Takes the rows as they are where all the points are the axis's own. */
export function exactOnGrid(axis: Axis, columns: FlatMatrix, elsewhere: Interpolant): Interpolant {
  return (points) => {
    if (points === axis.points) return columns;
    const rows: number[] = [];
    for (const x of points) {
      const row = countUpTo(axis.points, x) - 1;
      if (axis.points[row] !== x) return elsewhere(points);
      rows.push(row);
    }
    return takeRows(columns, rows);
  };
}

/** The order of a finite-difference axis, unless breaks may bend the solution inside a stencil. */
function differenceOrder({ bandwidth = Infinity, breaks = [], n }: Axis): number | undefined {
  if (breaks.length > 0 || bandwidth > 3 || bandwidth === n - 1) return undefined;
  return bandwidth === 1 ? 2 : 4;
}

/** Columns of point values, or a derivative of them, as a function of the coordinate. */
export function interpolantOf(axis: Axis, values: FlatMatrix, derivatives = 0): Interpolant {
  // The elements of a finite-difference axis are of lower order between the points, and at the walls.
  const order = differenceOrder(axis);
  if (order && derivatives > 0) return localInterpolant(axis.points, values, order + 2, derivatives);
  if (order) return exactOnGrid(axis, values, localInterpolant(axis.points, values, order === 2 ? 2 : 6));
  let columns = values;
  for (let k = 0; k < derivatives; k++) columns = axis.derivative(columns);
  let refined: Interpolant | undefined;
  return exactOnGrid(axis, columns, (points) => {
    if (axis.walls || points.length === 1 || points.length * axis.n <= MOST_DIRECT)
      return axis.interpolate(columns, points);
    return (refined ??= refinedInterpolant(axis, columns))(points);
  });
}
