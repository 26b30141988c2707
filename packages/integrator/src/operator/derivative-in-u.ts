// The Jacobian of a pointwise function of u is the multiplication by its derivative.
import { extremes } from '@rail/tensor';
import { asTucker, perMode, type TuckerParts } from '@rail/tensor/internal';
import type { Reaction } from '../problem/problem.js';
import type { Grid } from '../space/grid.js';
import { multiplication } from './coefficient.js';
import type { KroneckerTerm } from './kronecker.js';
import { functionOf } from './pointwise.js';
import type { JacobianAccuracy } from './term-group.js';

/** The step of a difference quotient, relative to the largest value of u. */
const DIFFERENCE = 1e-7;

/** ∂f/∂u by a forward difference, for values of u up to this size. */
export function slopeOf(f: Reaction, size: number): Reaction {
  const step = DIFFERENCE * (size || 1);
  return (u, x, y, z, t) => (f(u + step, x, y, z, t) - f(u, x, y, z, t)) / step;
}

/** δ ↦ f′(u)·δ on all points. An error in f′ of `negligible` at every point is always allowed. */
export function derivativeInU(
  f: Reaction,
  name: string,
  u: TuckerParts,
  grid: Grid,
  time: number,
  accuracy: JacobianAccuracy,
  negligible: number,
): KroneckerTerm[] {
  const { least, greatest } = extremes(asTucker(grid.pointValues(u)));
  const { tolerance, cap, label } = accuracy;
  const rootOfVolume = grid.axes.reduce(
    (product, { weights }) => product * Math.sqrt(weights.reduce((a, b) => a + b)),
    1,
  );
  const budget = negligible * rootOfVolume;
  const weighted = functionOf(slopeOf(f, Math.max(-least, greatest)), name, u, grid, time, {
    budget,
    tolerance,
    cap,
  });
  const { core, factors } = grid.pointValues(weighted);
  return multiplication(
    { core, factors, weight: 1, variation: perMode(() => 'steady') },
    `${name} ${label}`,
    time,
    tolerance,
  );
}
