// The schemes of Ascher, Ruuth and Spiteri (1997), as the appendix of the 3d-RAIL paper gives them.
import { rungeKutta } from './runge-kutta.js';
import type { RungeKuttaScheme } from './scheme.js';

type Rows = readonly (readonly number[])[];

/** Both tables start with an empty stage, and have their last row as weights. */
function stifflyAccurate(name: string, order: number, implicit: Rows, explicit: Rows): RungeKuttaScheme {
  return rungeKutta({
    name,
    order,
    implicit: { a: [[], ...implicit.map((row) => [0, ...row])], b: [0, ...implicit[implicit.length - 1]] },
    explicit: { a: [[], ...explicit], b: [...explicit[explicit.length - 1], 0] },
  });
}

const NU = 1 - Math.SQRT2 / 2;
const DELTA = 1 - 1 / (2 * NU);

/** Backward and forward Euler: order 1. */
export const imex111: RungeKuttaScheme = stifflyAccurate('imex111', 1, [[1]], [[1]]);

/** Two implicit stages, L-stable: order 2. */
export const imex222: RungeKuttaScheme = stifflyAccurate(
  'imex222',
  2,
  [[NU], [1 - NU, NU]],
  [[NU], [DELTA, 1 - DELTA]],
);

/** Four implicit stages, L-stable: order 3. */
export const imex443: RungeKuttaScheme = stifflyAccurate(
  'imex443',
  3,
  [[1 / 2], [1 / 6, 1 / 2], [-1 / 2, 1 / 2, 1 / 2], [3 / 2, -3 / 2, 1 / 2, 1 / 2]],
  [[1 / 2], [11 / 18, 1 / 18], [5 / 6, -5 / 6, 1 / 2], [1 / 4, 7 / 4, 3 / 4, -7 / 4]],
);
