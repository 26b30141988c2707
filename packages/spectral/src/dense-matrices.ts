import { InputError, type FlatMatrix } from '@rail/linalg';
import { identity, scaleColumns, scaleRows } from '@rail/linalg/internal';
import type { Axis } from './axis.js';
import { MOST_DENSE_POINTS } from './checks.js';
import { unknownPoints } from './unknown-points.js';

export function requireDenseSize({ n }: Axis): void {
  if (n > MOST_DENSE_POINTS)
    throw new InputError(`A dense matrix on ${n} points is too large; use at most ${MOST_DENSE_POINTS}.`);
}

/** The n×n collocation matrix of the first derivative, on point values. */
export function derivativeMatrix(axis: Axis): FlatMatrix {
  requireDenseSize(axis);
  return axis.derivative(identity(axis.n));
}

/** The matrix of ∂(d·∂u) on point values, for zero wall data. Points on Dirichlet walls are left out. */
export function diffusionMatrix(axis: Axis, coefficient: number | ((x: number) => number) = 1): FlatMatrix {
  requireDenseSize(axis);
  const { first, count } = unknownPoints(axis);
  const roots = axis.weights.slice(first, first + count).map(Math.sqrt);
  const weighted = axis.diffusion(coefficient).apply(identity(count));
  return scaleColumns(
    scaleRows(
      weighted,
      roots.map((root) => 1 / root),
    ),
    roots,
  );
}
