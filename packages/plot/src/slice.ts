import { InputError } from './checks.js';

/** Values on a plane grid, whose points may be uneven. */
export interface Slice {
  /** Increasing coordinates, from left to right. */
  readonly x: ArrayLike<number>;
  /** Increasing coordinates, from bottom to top. */
  readonly y: ArrayLike<number>;
  /** The value at (x[i], y[j]) is at i + j·x.length. */
  readonly values: ArrayLike<number>;
  /** Default: "x". */
  readonly xLabel?: string;
  /** Default: "y". */
  readonly yLabel?: string;
}

const MOST_STRETCH = 3;

export function requireSlice(slice: Slice): void {
  for (const name of ['x', 'y'] as const) {
    const points = Array.from(slice?.[name] ?? []);
    if (points.length && points.every((point, i) => Number.isFinite(point) && !(point <= points[i - 1])))
      continue;
    throw new InputError(`The slice's ${name} must be one or more finite numbers that increase.`);
  }
  const { x, y, values } = slice;
  if (values?.length === x.length * y.length) return;
  throw new InputError(
    `A ${x.length}×${y.length} slice needs ${x.length * y.length} values, not ${values?.length}.`,
  );
}

export function endsOf(points: ArrayLike<number>): [number, number] {
  return [points[0], points[points.length - 1]];
}

/** The largest size within the bounds that keeps the slice's shape, up to a ratio of three. */
export function fitSlice({ x, y }: Slice, width: number, height: number): [number, number] {
  const [[left, right], [bottom, top]] = [endsOf(x), endsOf(y)];
  const shape = (right - left) / (top - bottom);
  const ratio = Number.isNaN(shape) ? 1 : Math.min(MOST_STRETCH, Math.max(1 / MOST_STRETCH, shape));
  const fitted = Math.min(width, height * ratio);
  return [Math.max(1, Math.round(fitted)), Math.max(1, Math.round(fitted / ratio))];
}
