import {
  cappedCross,
  OTHER_MODES,
  orthonormalParts,
  perMode,
  productParts,
  sampleFibres,
  sampleSubgrid,
  type Sampler,
  type TuckerParts,
} from '@rail/tensor/internal';
import { scaleRows } from '@rail/linalg/internal';
import { atPoint, NonFiniteTermError, rounded } from '../errors.js';
import type { Grid } from '../space/grid.js';
import type { Reaction } from '../problem/problem.js';
import type { RankCap } from '../space/rank-cap.js';
import { namingData } from '../space/sample-field.js';
import { asTerm, mapFactors, type Term } from '../space/term.js';

/** How closely a nonlinear term is evaluated: to the larger of two errors. */
export interface Accuracy {
  readonly budget: number;
  /** Relative to the term. It keeps the rank finite where the solution, and so the budget, is zero. */
  readonly tolerance: number;
  readonly cap: RankCap;
}

const SCAN = 40;

/** The weighted values of f(u, x, y, z, t), by cross approximation. `u` is weighted, on all points. */
export function functionOf(
  f: Reaction,
  name: string,
  u: TuckerParts,
  grid: Grid,
  time: number,
  accuracy: Accuracy,
): TuckerParts {
  const plain = grid.pointValues(u);
  const [x, y, z] = grid.points;
  const [rootX, rootY, rootZ] = grid.roots;
  const entry = (value: number, i: number, j: number, k: number): number => {
    const result = f(value, x[i], y[j], z[k], time);
    if (Number.isFinite(result)) return result * rootX[i] * rootY[j] * rootZ[k];
    throw new NonFiniteTermError(
      `${name} is ${result} at u = ${rounded(value)}, ${atPoint(x[i], y[j], z[k])}. ` +
        'Define it for every value that u takes, also slightly negative ones; if u is huge, shorten the step.',
    );
  };
  const sampler: Sampler = {
    shape: perMode((mode) => grid.axes[mode].n),
    subgrid(rows) {
      const block = sampleSubgrid(plain, rows);
      let at = 0;
      for (const k of rows[2])
        for (const j of rows[1]) for (const i of rows[0]) block.data[at] = entry(block.data[at++], i, j, k);
      return block;
    },
    fibres(mode, first, second) {
      const fibres = sampleFibres(plain, mode, first, second);
      const [lower, upper] = OTHER_MODES[mode];
      const index = [0, 0, 0];
      for (let c = 0, at = 0; c < first.length; c++) {
        [index[lower], index[upper]] = [first[c], second[c]];
        for (index[mode] = 0; index[mode] < fibres.rows; index[mode]++)
          fibres.data[at] = entry(fibres.data[at++], index[0], index[1], index[2]);
      }
      return fibres;
    },
  };
  const { budget, tolerance, cap } = accuracy;
  const settings = { budget, tolerance, maxRank: cap.forData, scan: SCAN, hint: u.factors };
  return namingData(name, () => cappedCross(sampler, settings));
}

/** The weighted values of u², as the square of a tensor that holds the fourth roots of the weights. */
export function squareOf(u: TuckerParts, grid: Grid, budget: number, cap: RankCap): Term {
  if (grid.roots.every((roots) => roots.every((root) => root === roots[0]))) {
    const cell = grid.roots.reduce((product, roots) => product * roots[0], 1);
    return asTerm(productParts(u, u, budget * cell, cap.checkProduct), 1 / cell);
  }
  const half = orthonormalParts(
    mapFactors(u, (factor, mode) =>
      scaleRows(
        factor,
        grid.roots[mode].map((root) => root ** -0.5),
      ),
    ),
  );
  return asTerm(productParts(half, half, budget, cap.checkProduct));
}
