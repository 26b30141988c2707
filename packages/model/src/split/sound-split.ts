// A formula as a sum of terms that neither overflow nor cancel, on any number of axes.
import { TIME, valueOf, type Expression } from '../formula/expression.js';
import { sizeOf } from './probes.js';
import { merged } from './regroup.js';
import { addendsByAxis, termsOf, wholeTerm, type Term } from './terms.js';

/** How far a term may exceed the sum. An exact one then loses as many roundings, and an approximated one as many tolerances. */
const EXACT_EXCESS = 1000;
const APPROXIMATE_EXCESS = 8;

/** Past this many terms, products are no longer multiplied out. */
const MOST_TERMS = 512;

/** One term, as a format holds it. */
export interface HeldTerm {
  readonly term: Term;
  /** Whether it is held exactly, and not by cross approximation. */
  readonly isSeparable: boolean;
}

/** How a format holds terms, and where it compares them with their formula. */
export interface Splitter<Piece extends HeldTerm, Probe> {
  readonly start: number;
  readonly end: number;
  /** One part of a sum, multiplied out. */
  expanded(part: Expression): Term[];
  regrouped(terms: readonly Term[]): Term[];
  pieceOf(term: Term): Piece;
  /** The peak of each piece, and points scattered over the grid. */
  probesOf(pieces: readonly Piece[], t: number): readonly Probe[];
  valueAt(piece: Piece, probe: Probe): number;
  compile(formula: Expression): (probe: Probe) => number;
}

/** Pieces, compared with the formula that they should add up to. */
export interface Trial<Piece, Probe> {
  readonly pieces: readonly Piece[];
  /** The largest size of each piece, over that of the formula. */
  readonly excess: readonly number[];
  /** Whether they do add up to it wherever it is finite. */
  readonly agrees: boolean;
  /** Set if, at every time that was tried, neither is finite somewhere. */
  readonly fault?: { readonly value: number; readonly probe: Probe };
}

function tryTerms<Piece extends HeldTerm, Probe>(
  terms: readonly Term[],
  formula: Expression,
  splitter: Splitter<Piece, Probe>,
): Trial<Piece, Probe> {
  const pieces = terms.map((term) => splitter.pieceOf(term));
  const whole = splitter.compile(formula);
  const { start, end } = splitter;
  const times = formula.uses & TIME ? [start, start + 0.382 * (end - start), end] : [start];
  const peaks = pieces.map(() => 0);
  const faults = new Map<number, Trial<Piece, Probe>['fault']>();
  let [scale, mismatch] = [0, 0];
  for (const t of times) {
    for (const probe of splitter.probesOf(pieces, t)) {
      const values = pieces.map((piece) => splitter.valueAt(piece, probe));
      const [sum, value] = [values.reduce((a, b) => a + b, 0), whole(probe)];
      if (Number.isFinite(value)) mismatch = Math.max(mismatch, sizeOf(sum - value));
      else if (!Number.isFinite(sum) && !faults.has(t)) faults.set(t, { value, probe });
      if (!Number.isFinite(sum)) continue;
      scale = Math.max(scale, Math.abs(Number.isFinite(value) ? value : sum));
      values.forEach((each, k) => (peaks[k] = Math.max(peaks[k], Math.abs(each))));
    }
  }
  return {
    pieces,
    excess: peaks.map((peak) => peak && peak / scale),
    agrees: mismatch <= 1e-8 * Math.max(scale, ...peaks) + 1e-290,
    fault: times.every((t) => faults.has(t)) ? faults.get(start) : undefined,
  };
}

/** The terms of one part of a sum: multiplied out if that is sound, or else as one product, or else as written. */
function soundTerms<Piece extends HeldTerm, Probe>(
  part: Expression,
  splitter: Splitter<Piece, Probe>,
  mayExpand: boolean,
): Term[] {
  const expanded = mayExpand ? splitter.regrouped(splitter.expanded(part)) : undefined;
  for (const terms of [expanded, termsOf(part, 1)]) {
    if (!terms) continue;
    const { pieces, excess, agrees } = tryTerms(terms, part, splitter);
    if (
      agrees &&
      pieces.every(({ isSeparable }, k) => excess[k] <= (isSeparable ? EXACT_EXCESS : APPROXIMATE_EXCESS))
    )
      return terms;
  }
  return [wholeTerm(part)];
}

/** The split is checked at each term's peak, and terms that overflow or cancel are put back together. */
export function soundSplit<Piece extends HeldTerm, Probe>(
  formula: Expression,
  splitter: Splitter<Piece, Probe>,
): Trial<Piece, Probe> {
  const terms: Term[] = [];
  for (const part of addendsByAxis(formula))
    terms.push(...soundTerms(part, splitter, terms.length < MOST_TERMS));
  const needed = terms.filter(({ factors }) => !factors.some((factor) => valueOf(factor) === 0));
  let trial = tryTerms(splitter.regrouped(needed), formula, splitter);
  const { pieces, excess } = trial;
  if (pieces.some(({ isSeparable }, k) => !isSeparable && excess[k] > APPROXIMATE_EXCESS)) {
    const termsWhere = (isLarge: boolean): Term[] =>
      pieces.filter((_, k) => excess[k] > 1 === isLarge).map(({ term }) => term);
    trial = tryTerms([merged(termsWhere(true)), ...termsWhere(false)], formula, splitter);
  }
  return trial.agrees ? trial : tryTerms([wholeTerm(formula)], formula, splitter);
}
