import { FlatMatrix } from '@rail/linalg';
import { euclideanNorm, joinColumns, scaleRows } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import {
  cappedCross,
  OTHER_MODES,
  orthonormalParts,
  perMode,
  productParts,
  sampleFibres,
  sampleSubgrid,
  truncateBlock,
  type Sampler,
  type TuckerParts,
} from '@rail/tensor/internal';
import { atPoint, NonFiniteTermError, rounded } from '../errors.js';
import type { Grid } from '../space/grid.js';
import type { Reaction } from '../problem/problem.js';
import type { RankCap } from '../space/rank-cap.js';
import { namingData } from '../space/sample-field.js';
import { asTerm, mapFactors, type Term } from '../space/term.js';
import { ROUNDING_TOLERANCE } from '../tolerances.js';

/** How closely a nonlinear term is evaluated: to the larger of two errors. */
export interface Accuracy {
  readonly budget: number;
  /** Relative to the term. It keeps the rank finite where the solution, and so the budget, is zero. */
  readonly tolerance: number;
  readonly cap: RankCap;
}

/** A function of some operands' values, of place and of time. It may change `values` if it restores them. */
export type PointwiseFunction = (values: Float64Array, x: number, y: number, z: number, t: number) => number;

export interface PointwiseOperand {
  /** For messages. */
  readonly name: string;
  /** Point values. */
  readonly values: TuckerParts;
  /** Orthonormal bases that show where the operand lives. */
  readonly bases: Triple<FlatMatrix>;
}

/** Where a function is evaluated, and on what. */
export interface PointwiseInput {
  /** The function's name, for messages. */
  readonly name: string;
  readonly operands: readonly PointwiseOperand[];
  readonly points: Triple<Float64Array>;
  /** The result is multiplied by these. */
  readonly roots: Triple<Float64Array>;
  readonly time: number;
}

const SCAN = 40;
/** Up to this many points, it is cheaper to evaluate a function at all of them than to search. */
const MOST_DIRECT = 4096;

/** The error for a function that gave this result, for these values of its operands. */
export function notFinite(
  { name, operands }: { readonly name: string; readonly operands: readonly { readonly name: string }[] },
  values: Float64Array,
  place: Triple<number>,
  result: number,
): NonFiniteTermError {
  const given = operands.map((operand, o) => `${operand.name} = ${rounded(values[o])}, `).join('');
  const fields = operands.map((operand) => operand.name).join(' or ') || 'x, y or z';
  return new NonFiniteTermError(
    `${name} is ${result} at ${given}${atPoint(...place)}. ` +
      `Define it for every value that ${fields} takes, also slightly negative ones; if ${fields} is huge, shorten the step.`,
    result,
  );
}

/** The entries of f(operands, x, y, z, t), times the roots. */
export function pointwiseSampler(f: PointwiseFunction, input: PointwiseInput): Sampler {
  const { operands, time } = input;
  const [x, y, z] = input.points;
  const [rootX, rootY, rootZ] = input.roots;
  const values = new Float64Array(operands.length);
  const entry = (samples: readonly Float64Array[], at: number, i: number, j: number, k: number): number => {
    for (let o = 0; o < samples.length; o++) values[o] = samples[o][at];
    const result = f(values, x[i], y[j], z[k], time);
    if (Number.isFinite(result)) return result * rootX[i] * rootY[j] * rootZ[k];
    throw notFinite(input, values, [x[i], y[j], z[k]], result);
  };
  const shape = perMode((mode) => input.points[mode].length);
  return {
    shape,
    subgrid(rows) {
      const samples = operands.map((operand) => sampleSubgrid(operand.values, rows).data);
      const data = samples[0] ?? new Float64Array(rows[0].length * rows[1].length * rows[2].length);
      let at = 0;
      for (const k of rows[2])
        for (const j of rows[1]) for (const i of rows[0]) data[at] = entry(samples, at++, i, j, k);
      return { shape: perMode((mode) => rows[mode].length), data };
    },
    fibres(mode, first, second) {
      const samples = operands.map((operand) => sampleFibres(operand.values, mode, first, second).data);
      const data = samples[0] ?? new Float64Array(shape[mode] * first.length);
      const [lower, upper] = OTHER_MODES[mode];
      const index = [0, 0, 0];
      for (let c = 0, at = 0; c < first.length; c++) {
        [index[lower], index[upper]] = [first[c], second[c]];
        for (index[mode] = 0; index[mode] < shape[mode]; index[mode]++)
          data[at] = entry(samples, at++, index[0], index[1], index[2]);
      }
      return new FlatMatrix(shape[mode], first.length, data);
    },
  };
}

function crossOf(f: PointwiseFunction, input: PointwiseInput, accuracy: Accuracy): TuckerParts {
  const { name, operands } = input;
  const { budget, tolerance, cap } = accuracy;
  const hint =
    operands.length > 0
      ? perMode((mode) => joinColumns(operands.map(({ bases }) => bases[mode])))
      : undefined;
  const settings = { budget, tolerance, maxRank: cap.forData, scan: SCAN, hint };
  return namingData(name, () => cappedCross(pointwiseSampler(f, input), settings));
}

/** f(operands, x, y, z, t) times the roots, with orthonormal factors. A line or a tiny grid is evaluated whole. */
export function functionOfOperands(
  f: PointwiseFunction,
  input: PointwiseInput,
  accuracy: Accuracy,
): TuckerParts {
  const shape = perMode((mode) => input.points[mode].length);
  if (shape[0] * shape[1] * shape[2] > Math.max(MOST_DIRECT, ...shape)) return crossOf(f, input, accuracy);
  const block = pointwiseSampler(f, input).subgrid(perMode((mode) => [...input.points[mode].keys()]));
  const relative = Math.max(accuracy.tolerance, ROUNDING_TOLERANCE) * euclideanNorm(block.data);
  return truncateBlock(block, Math.max(accuracy.budget, relative) / 2);
}

/** The weighted values of f(u, x, y, z, t). `u` is weighted, on all points. */
export function functionOf(
  f: Reaction,
  name: string,
  u: TuckerParts,
  grid: Grid,
  time: number,
  accuracy: Accuracy,
): TuckerParts {
  const operands = [{ name: 'u', values: grid.pointValues(u), bases: u.factors }];
  const input = { name, operands, points: grid.points, roots: grid.roots, time };
  return functionOfOperands((values, x, y, z, t) => f(values[0], x, y, z, t), input, accuracy);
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
