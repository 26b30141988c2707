// Rounding of a linear combination, without its cores of full rank.
import { FlatMatrix, multiply, pivotedQr } from '@rail/linalg';
import { euclideanNorm, joinColumns, zeros } from '@rail/linalg/internal';
import { coreOf, mirrored, rightUnfolding, zeroCore, type Core } from './core.js';
import { fromOrthogonal, orthogonalForm } from './orthogonalize.js';
import { scaledDot } from './products.js';
import { exponentOf, timesPowerOfTwo } from './scaling.js';
import { mergedSummands } from './sum.js';
import type { Summand, Train } from './train.js';
import {
  allowedError,
  checkedTruncation,
  requireRanksWithin,
  sweepSvd,
  type TruncateOptions,
} from './truncate.js';

/** The part of the allowed error that the first sweep may use. */
const FIRST_SWEEP_SHARE = 0.3;
/** Columns below this part of a matrix are rounding errors. */
const ROUNDING = 2e-16;

/** A mirrored summand, whose cores after the first are right-orthogonal. */
interface Term {
  readonly weight: number;
  readonly cores: readonly Core[];
}

/**
 * Finds one orthonormal basis for all terms at each bond, by pivoted QR. The terms' remaining cores are orthogonal,
 * so what is dropped changes the sum by at most √(terms) times as much, and by `allowed` in all.
 */
function mergeBases(terms: readonly Term[], allowed: number): Core[] {
  const last = terms[0].cores.length - 1;
  const allowedAtBond = allowed / Math.sqrt(terms.length * last);
  let coordinates = terms.map(({ weight }) => new FlatMatrix(1, 1, Float64Array.of(weight)));
  return terms[0].cores.map(({ size }, mode) => {
    const left = coordinates[0].rows;
    const blocks = terms.map(({ cores }, t) => {
      const core = cores[mode];
      const { data } = multiply(coordinates[t], rightUnfolding(core));
      return new FlatMatrix(left * size, core.right, data);
    });
    if (mode === last) {
      const core = zeroCore(left, size, 1);
      for (const { data } of blocks) for (let i = 0; i < data.length; i++) core.data[i] += data[i];
      return core;
    }
    const joined = joinColumns(blocks);
    const tolerance = Math.max(ROUNDING, Math.min(0.5, allowedAtBond / euclideanNorm(joined.data) || 0));
    const { q, r, order, rank } = pivotedQr(joined, { tolerance });
    const all = zeros(Math.max(1, rank), joined.columns);
    order.forEach((column, j) => {
      for (let i = 0; i < rank; i++) all.data[i + rank * column] = r.data[i + rank * j];
    });
    let end = 0;
    coordinates = blocks.map(({ columns }) => {
      end += all.rows * columns;
      return new FlatMatrix(all.rows, columns, all.data.subarray(end - all.rows * columns, end));
    });
    return coreOf(left, size, rank > 0 ? q.data : unitVector(left * size));
  });
}

function unitVector(length: number): Float64Array {
  return new Float64Array(length).fill(1, 0, 1);
}

const mirroredForms = new WeakMap<readonly Core[], readonly Core[]>();

/** A time step sums the same trains many times. */
function mirroredOnce(cores: readonly Core[]): readonly Core[] {
  const result = mirroredForms.get(cores) ?? mirrored(cores);
  mirroredForms.set(cores, result);
  return result;
}

/** The summands in units of 2^exponent, in which the largest has a norm near 1. */
function scaledTerms(summands: readonly Summand[]): { terms: Term[]; exponent: number } {
  const forms = mergedSummands(summands).map(([weight, train]) => ({ weight, ...orthogonalForm(train) }));
  const present = forms.filter(({ weight, norm }) => weight !== 0 && norm !== 0);
  if (present.length === 0) return { terms: [{ weight: 0, cores: mirrored(forms[0].cores) }], exponent: 0 };
  const exponent = Math.max(...present.map((form) => form.exponent + exponentOf(form.weight)));
  const terms = present.map((form) => ({
    weight: timesPowerOfTwo(form.weight, form.exponent - exponent),
    cores: mirroredOnce(form.cores),
  }));
  return { terms, exponent };
}

/** A lower bound on the sum's norm: the length of its projection on the first term. */
function leastNorm(terms: readonly Term[]): number {
  const [{ cores: first }] = terms;
  const projection = terms.reduce((total, { weight, cores }) => {
    const { value, exponent } = scaledDot(first, cores);
    return total + weight * timesPowerOfTwo(value, exponent);
  }, 0);
  return projection === 0 ? 0 : Math.abs(projection) / euclideanNorm(first[0].data);
}

/** `truncate(sum(summands))`, at a fraction of the cost where the summands are alike. Put the largest first. */
export function truncateSum(summands: readonly Summand[], options: TruncateOptions = {}): Train {
  const checked = checkedTruncation(options);
  const { terms, exponent } = scaledTerms(summands);
  const least = leastNorm(terms);
  // A single train has its bases already.
  const spent = terms.length > 1 ? FIRST_SWEEP_SHARE * allowedError(checked, least, exponent) : 0;
  const merged = mergeBases(terms, spent);
  const norm = Math.max(least, euclideanNorm(merged[merged.length - 1].data) - spent);
  const cores = sweepSvd(mirrored(merged), allowedError(checked, norm, exponent) - spent);
  return requireRanksWithin(fromOrthogonal({ cores, exponent }), checked.maxRank);
}

/** The norm of a linear combination, to within `absoluteTolerance` and the rounding of its largest summand. */
export function normOfSum(summands: readonly Summand[], absoluteTolerance = 0): number {
  const checked = checkedTruncation({ tolerance: 0, absoluteTolerance });
  const { terms, exponent } = scaledTerms(summands);
  const merged = mergeBases(terms, allowedError(checked, 0, exponent));
  return timesPowerOfTwo(euclideanNorm(merged[merged.length - 1].data), exponent);
}
