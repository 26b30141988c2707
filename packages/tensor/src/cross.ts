import { FlatMatrix, multiply } from '@rail/linalg';
import {
  euclideanNorm,
  extendBasis,
  leadingColumns,
  randomMatrix,
  scaleRows,
  seededRandom,
  takeRows,
} from '@rail/linalg/internal';
import { multilinear } from './blocks.js';
import { evenRows, freshRows, type SampledRows } from './check-grid.js';
import type { Block } from './dense.js';
import { truncateParts } from './hosvd.js';
import { interpolate } from './interpolation.js';
import { MODES, OTHER_MODES, perMode, type Mode, type Triple } from './modes.js';
import { NotLowRankError } from './not-low-rank.js';
import type { Sampler } from './sampler.js';
import { zeroParts } from './sampling.js';
import type { TuckerParts } from './tucker.js';
import { unfoldBlock } from './unfold.js';

/** How `crossApproximation` searches, and where it stops. */
export interface CrossOptions {
  /** The error in the Frobenius norm, relative to the tensor's. Values below 1e-13 count as 1e-13. */
  readonly tolerance: number;
  /** Data that needs a higher rank is refused. Default: 200. */
  readonly maxRank?: number;
  /** Points on each axis of the grid that is scanned for features; one between them can be missed. Default: 128. */
  readonly scan?: number;
}

export interface CrossSettings extends Required<CrossOptions> {
  /** An absolute error that is always allowed. */
  readonly budget?: number;
  /** Orthonormal bases that draw the scan grid to where they live. The search still starts from empty bases. */
  readonly hint?: Triple<FlatMatrix>;
}

interface Check {
  readonly grid: Triple<SampledRows>;
  /** Weighted, so that their norm estimates the whole tensor's. */
  readonly values: Block;
}

const MOST_ROUNDS = 60;
const FRESH_ROWS = 48;
const FIBRES_A_ROUND = 32;
const ROUNDING = 1e-13;

function sampleCheck(sampler: Sampler, grid: Triple<SampledRows>): Check {
  const values = sampler.subgrid(perMode((mode) => grid[mode].rows));
  const [x, y, z] = perMode((mode) => grid[mode].weights);
  for (let k = 0, at = 0; k < z.length; k++) {
    for (let j = 0; j < y.length; j++)
      for (let i = 0; i < x.length; i++) values.data[at++] *= x[i] * y[j] * z[k];
  }
  return { grid, values };
}

function residualOn({ grid, values }: Check, { core, factors }: TuckerParts): Block {
  const rows = perMode((mode) =>
    scaleRows(takeRows(factors[mode], grid[mode].rows), Float64Array.from(grid[mode].weights)),
  );
  const residual = multilinear(core, rows);
  for (let i = 0; i < values.data.length; i++) residual.data[i] -= values.data[i];
  return residual;
}

/** Extends a basis by the whole fibres that pass through the worst of the residual. */
function enrich(
  sampler: Sampler,
  basis: FlatMatrix,
  mode: Mode,
  { grid }: Check,
  residual: Block,
  budget: number,
): FlatMatrix {
  const [lower, upper] = OTHER_MODES[mode].map((other) => grid[other]);
  let columns = unfoldBlock(residual, mode);
  if (columns.rows > FRESH_ROWS) {
    const mixer = randomMatrix(FRESH_ROWS, columns.rows, seededRandom(basis.columns));
    columns = multiply(mixer.mul(1 / Math.sqrt(FRESH_ROWS)), columns);
  }
  const picked = leadingColumns(columns, budget, FIBRES_A_ROUND);
  if (picked.length === 0) return basis;
  const first = picked.map((column) => column % lower.rows.length);
  const second = picked.map((column) => Math.floor(column / lower.rows.length));
  const fibres = sampler.fibres(
    mode,
    first.map((i) => lower.rows[i]),
    second.map((i) => upper.rows[i]),
  );
  // The picked fibres stand for all the others too.
  const share = Math.sqrt(columns.columns / picked.length);
  const weights = Float64Array.from(first, (i, c) => share * lower.weights[i] * upper.weights[second[c]]);
  return extendBasis(basis, fibres, weights, budget).basis;
}

function notLowRank(maxRank: number, tolerance: number): NotLowRankError {
  return new NotLowRankError(
    `The data is not of low rank: rank ${maxRank} does not hold it to ${tolerance.toPrecision(2)}. ` +
      'Smooth its jumps and kinks, align them with the axes, or loosen the tolerance.',
  );
}

/** Grows three bases from fibres until the interpolant passes on the scan and on two fresh grids in a row. */
function crossParts(sampler: Sampler, settings: CrossSettings): TuckerParts {
  const { shape } = sampler;
  const { tolerance, maxRank, hint } = settings;
  const random = seededRandom(1);
  const scan = sampleCheck(
    sampler,
    perMode((mode) =>
      hint ? freshRows(hint[mode], settings.scan, random) : evenRows(shape[mode], settings.scan),
    ),
  );
  const scanIsWhole = MODES.every((mode) => shape[mode] <= settings.scan);
  let bases = perMode((mode) => new FlatMatrix(shape[mode], 0));
  let result = zeroParts(shape);
  let strictness = 8;

  for (let round = 0, passes = 0; round < 3 * MOST_ROUNDS; round++) {
    const useScan = scanIsWhole || round === 0 || passes === 2;
    const check = useScan
      ? scan
      : sampleCheck(
          sampler,
          perMode((mode) => freshRows(bases[mode], Math.min(FRESH_ROWS, bases[mode].columns + 16), random)),
        );
    const norm = euclideanNorm(result.core.data) || euclideanNorm(check.values.data);
    const budget = Math.max(Math.max(tolerance, ROUNDING) * norm, settings.budget ?? 0);
    const residual = residualOn(check, result);
    const error = euclideanNorm(residual.data);
    if (error <= budget / 2) {
      if (scanIsWhole || ++passes === 3) return truncateParts(result, budget / 2);
      continue;
    }
    passes = 0;
    const previous = bases;
    bases = perMode((mode) => enrich(sampler, previous[mode], mode, check, residual, budget / strictness));
    if (bases.some((basis) => basis.columns > 1.5 * maxRank + FIBRES_A_ROUND)) break;
    if (MODES.every((mode) => bases[mode] === previous[mode])) {
      // Interpolation magnifies what the bases miss, so they must miss less.
      strictness *= 4;
      if (strictness > 1e4 && error <= 100 * ROUNDING * norm) return truncateParts(result, budget / 2);
    } else if (bases.every((basis) => basis.columns > 0)) {
      result = interpolate(bases, (rows) => sampler.subgrid(rows));
    }
  }
  throw notLowRank(maxRank, tolerance);
}

/** {@link crossParts}, with the cap applied to the truncated result too. */
export function cappedCross(sampler: Sampler, settings: CrossSettings): TuckerParts {
  const result = crossParts(sampler, settings);
  if (Math.max(...result.core.shape) > settings.maxRank)
    throw notLowRank(settings.maxRank, settings.tolerance);
  return result;
}
