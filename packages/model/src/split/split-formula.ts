import type { Field } from '@rail/integrator';
import { compile } from '../formula/compile.js';
import { notFinite, type Place } from '../errors.js';
import { coordinatesOf, TIME, valueOf, type Expression } from '../formula/expression.js';
import type { Use } from '../survey/survey.js';
import { pieceOf, type Piece, type Region } from './pieces.js';
import { peakOf, scatteredProbes, sizeOf } from './probes.js';
import { merged, regrouped } from './regroup.js';
import { addendsByAxis, termsOf, wholeTerm, type Term } from './terms.js';

/** How far a term may exceed the sum. An exact one then loses as many roundings, and an approximated one as many tolerances. */
const EXACT_EXCESS = 1000;
const APPROXIMATE_EXCESS = 8;

/** Past this many terms, products are no longer multiplied out. */
const MOST_TERMS = 512;

/** Pieces, compared with the formula that they should add up to. */
interface Trial {
  readonly pieces: readonly Piece[];
  /** The largest size of each piece, over that of the formula. */
  readonly excess: readonly number[];
  /** Whether they do add up to it wherever it is finite. */
  readonly agrees: boolean;
  /** Set if, at every time that was tried, neither is finite somewhere. */
  readonly fault?: { readonly value: number; readonly probe: readonly number[] };
}

function tryTerms(terms: readonly Term[], formula: Expression, region: Region): Trial {
  const pieces = terms.map((term) => pieceOf(term, region));
  const whole = compile(formula);
  const { start, end } = region;
  const times = formula.uses & TIME ? [start, start + 0.382 * (end - start), end] : [start];
  const peaks = pieces.map(() => 0);
  const faults = new Map<number, Trial['fault']>();
  let [scale, mismatch] = [0, 0];
  for (const t of times) {
    const scattered = scatteredProbes(region, t);
    for (const probe of [...pieces.map((piece) => peakOf(piece, scattered, region)), ...scattered]) {
      const values = pieces.map(({ at }) => at(...probe));
      const [sum, value] = [values.reduce((a, b) => a + b, 0), whole(...probe)];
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
function soundTerms(part: Expression, region: Region, mayExpand: boolean): Term[] {
  for (const terms of [mayExpand ? regrouped(termsOf(part)) : undefined, termsOf(part, 1)]) {
    if (!terms) continue;
    const { pieces, excess, agrees } = tryTerms(terms, part, region);
    if (
      agrees &&
      pieces.every(({ isSeparable }, k) => excess[k] <= (isSeparable ? EXACT_EXCESS : APPROXIMATE_EXCESS))
    )
      return terms;
  }
  return [wholeTerm(part)];
}

/**
 * A formula in x, y, z and t as a sum of separable fields and of one function for each remaining term.
 * The split is checked at each term's peak, and terms that overflow or cancel are put back together.
 * With a `use`, the region's survey looks through it for jumps, pulses and narrow peaks.
 */
export function splitFormula(formula: Expression, region: Region, place: Place, use?: Use): Field {
  const terms: Term[] = [];
  for (const part of addendsByAxis(formula))
    terms.push(...soundTerms(part, region, terms.length < MOST_TERMS));
  const needed = terms.filter(({ factors }) => !factors.some((factor) => valueOf(factor) === 0));
  let trial = tryTerms(regrouped(needed), formula, region);
  const { pieces, excess } = trial;
  if (pieces.some(({ isSeparable }, k) => !isSeparable && excess[k] > APPROXIMATE_EXCESS)) {
    const termsWhere = (isLarge: boolean): Term[] =>
      pieces.filter((_, k) => excess[k] > 1 === isLarge).map(({ term }) => term);
    trial = tryTerms([merged(termsWhere(true)), ...termsWhere(false)], formula, region);
  }
  if (!trial.agrees) trial = tryTerms([wholeTerm(formula)], formula, region);
  if (trial.fault) throw notFinite(trial.fault.value, coordinatesOf(formula.uses, trial.fault.probe), place);
  if (use) region.survey?.noteTimes(formula, place);
  // The terms of (1 − exp(−r²))/r² each have a pole that their sum lacks.
  const hasShapes = trial.pieces.length > 1 && trial.pieces.some(({ isSeparable }) => !isSeparable);
  const isResolved = use && hasShapes && region.survey?.isResolved(formula);
  const fields = trial.pieces.map((piece) =>
    piece.field(place, isResolved && !piece.isSeparable ? undefined : use),
  );
  return fields.length > 1 ? fields : (fields[0] ?? 0);
}
