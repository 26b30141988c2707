// Rounding of a linear combination, without its cores of full rank.
import { FlatMatrix } from '@rail/linalg';
import { columnRange, euclideanNorm, withStack } from '@rail/linalg/internal';
import { coreOf, stageCore, type Core } from './core.js';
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

/** A summand whose cores are left-orthogonal but for the last. */
interface Term {
  readonly weight: number;
  readonly cores: readonly Core[];
}

/**
 * Finds one orthonormal basis for all terms at each bond, by pivoted QR, and returns the mirror image of the sum. The
 * terms' remaining cores are orthogonal, so what is dropped changes the sum by at most √(terms) times as much, and by
 * `allowed` in all.
 */
function mergeBases(terms: readonly Term[], allowed: number): Core[] {
  const last = terms[0].cores.length - 1;
  const allowedAtBond = allowed / Math.sqrt(terms.length * last);
  let carried = new FlatMatrix(
    1,
    terms.length,
    Float64Array.from(terms, ({ weight }) => weight),
  );
  return terms[0].cores.toReversed().map(({ size }, place) =>
    withStack((stack) => {
      const left = carried.rows;
      const parts = terms.map(({ cores }) => cores[last - place]);
      const joined = stack.blank(
        left * size,
        parts.reduce((total, core) => total + core.left, 0),
      );
      let [from, to] = [0, 0];
      for (const core of parts) {
        const coordinates = columnRange(carried, from, (from += core.right));
        const block = joined.columnRange(to, (to += core.left));
        stack.scoped(() => stack.times(stack.stage(coordinates), stageCore(stack, core, true), block));
      }
      if (place === last) {
        const ones = stack.stage({ data: new Float64Array(terms.length).fill(1), rows: terms.length });
        return coreOf(left, size, stack.take(stack.times(joined, ones)).data);
      }
      const norm = stack.norm(joined);
      const dropped = Math.max(ROUNDING * norm, Math.min(norm / 2, allowedAtBond));
      const { basis, coordinates } = stack.pivotedBasis(joined, dropped);
      carried = stack.take(coordinates);
      return coreOf(left, size, stack.take(basis).data);
    }),
  );
}

/** The summands in units of 2^exponent, in which the largest has a norm near 1. */
function scaledTerms(summands: readonly Summand[]): { terms: Term[]; exponent: number } {
  const forms = mergedSummands(summands).map(([weight, train]) => ({ weight, ...orthogonalForm(train) }));
  const present = forms.filter(({ weight, norm }) => weight !== 0 && norm !== 0);
  if (present.length === 0) return { terms: [{ weight: 0, cores: forms[0].cores }], exponent: 0 };
  const exponent = Math.max(...present.map((form) => form.exponent + exponentOf(form.weight)));
  const terms = present.map((form) => ({
    weight: timesPowerOfTwo(form.weight, form.exponent - exponent),
    cores: form.cores,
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
  return projection === 0 ? 0 : Math.abs(projection) / euclideanNorm(first[first.length - 1].data);
}

/** `truncate(sum(summands))`, at a fraction of the cost where the summands are alike. Put the largest first. */
export function truncateSum(summands: readonly Summand[], options: TruncateOptions = {}): Train {
  const checked = checkedTruncation(options);
  const { terms, exponent } = scaledTerms(summands);
  const least = checked.tolerance > 0 ? leastNorm(terms) : 0;
  // A single train has its bases already.
  const spent = terms.length > 1 ? FIRST_SWEEP_SHARE * allowedError(checked, least, exponent) : 0;
  const merged = mergeBases(terms, spent);
  const norm = Math.max(least, euclideanNorm(merged[merged.length - 1].data) - spent);
  const cores = sweepSvd(merged, allowedError(checked, norm, exponent) - spent, true);
  return requireRanksWithin(fromOrthogonal({ cores, exponent }), checked.maxRank);
}

/** The norm of a linear combination, to within `absoluteTolerance` and the rounding of its largest summand. */
export function normOfSum(summands: readonly Summand[], absoluteTolerance = 0): number {
  const checked = checkedTruncation({ tolerance: 0, absoluteTolerance });
  const { terms, exponent } = scaledTerms(summands);
  const merged = mergeBases(terms, allowedError(checked, 0, exponent));
  return timesPowerOfTwo(euclideanNorm(merged[merged.length - 1].data), exponent);
}
