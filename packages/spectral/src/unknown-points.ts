import type { Axis } from './axis.js';

/** The run of points that an `AxisOperator` acts on: all but those on Dirichlet walls. */
export function unknownPoints({ n, walls }: Pick<Axis, 'n' | 'walls'>): { first: number; count: number } {
  const first = Number(walls?.[0] === 'dirichlet');
  return { first, count: n - first - Number(walls?.[1] === 'dirichlet') };
}
