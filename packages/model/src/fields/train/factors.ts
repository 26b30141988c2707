// The factors of a product, on groups of axes that share none.
import type { FieldShape, FunctionShape, LineFunction } from '@rail/integrator';
import { notFinite, type Place } from '../../errors.js';
import { enclose } from '../../features/find-features.js';
import { TUCKER_AXES } from '../../format.js';
import { constant, sumOf, TIME, type Expression } from '../../formula/expression.js';
import { exactText } from '../../formula/print.js';
import { factorAlong, guardedLine, type Factor } from '../../split/pieces.js';
import { sizeOf } from '../../split/probes.js';
import { expressionOf, partsOf, times, wholeTerm, type Term } from '../../split/terms.js';
import type { Direction } from '../../survey/cuts.js';
import type { Use } from '../../survey/survey.js';
import { namesIn } from '../algebra/arithmetic.js';
import {
  bestOf,
  climb,
  compileOn,
  largest,
  namesOf,
  rangeOf,
  scatteredPoints,
  type AtPoint,
} from './points.js';
import type { TrainGrid } from './train-grid.js';
import { findWideFeatures, warnOfWideFeatures } from './wide-features.js';

/** The exponents that are left in all factors together come to no more than this, so that their product is in range. */
const SAFE_EXPONENTS = 300;

/** A part of a product that varies in space. */
export interface TrainFactor {
  readonly axes: readonly string[];
  /** Its formula, with the shift at the start taken out of the exponent. */
  readonly formula: Expression;
  /** Whether its shift may change with time. */
  readonly isShiftMoving: boolean;
  /** What was taken out of its exponent. */
  shift(t: number): number;
  /** `point` has a coordinate for each of `axes`. */
  readonly at: AtPoint;
  /** A point of the grid where it is large. */
  peak(t: number): Float64Array;
  /** Its functions throw an error with this place when a value is not finite. With a `use` they are surveyed. */
  lowered(place: Place, use?: Use): LineFunction | FieldShape | FunctionShape;
}

/** The same result for the same key. */
export function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as Value;
}

function mapTerm({ factors, divisors, exponents }: Term, map: (part: Expression) => Expression): Term {
  return { factors: factors.map(map), divisors: divisors.map(map), exponents: exponents.map(map) };
}

function shifted(term: Term, shift: number): Expression {
  return expressionOf(shift === 0 ? term : { ...term, exponents: [...term.exponents, constant(-shift)] });
}

const safeExponent = ({ directions }: TrainGrid): number => SAFE_EXPONENTS / directions.length;

function lineFactor(term: Term, { name, axis }: Direction, grid: TrainGrid): TrainFactor {
  const box = grid.boxOn([name]);
  const { layout, survey } = box;
  const inX = mapTerm(term, (part) => layout.renamed(part));
  const { line, shift, uses } = factorAlong(inX, 0, box.region(), safeExponent(grid)) as Factor;
  const formula = shifted(term, shift(grid.setup.start));
  const peaks = new Map<number, Float64Array>();
  const byUse = new Map<Use | undefined, LineFunction>();
  let plain: LineFunction | undefined;
  return {
    axes: [name],
    formula,
    isShiftMoving: term.exponents.some((part) => part.uses & TIME),
    shift,
    at: (point, t) => line(point[0], t),
    peak: (t) => remembered(peaks, t, () => Float64Array.of(largest(axis.points, (s) => line(s, t)))),
    lowered: (place, use) =>
      remembered(byUse, use, () => {
        plain ??= layout.guarded('u', guardedLine(line, uses, place));
        return use ? survey.markLine(plain, layout.renamed(formula), { use, place }) : plain;
      }),
  };
}

/** What to take out of the exponent of a shape, so that it neither overflows nor vanishes. */
function shiftOfShape(exponent: Expression, directions: readonly Direction[], grid: TrainGrid): number {
  const { start } = grid.setup;
  const ranges = Object.fromEntries(directions.map((each) => [each.name, rangeOf(each)]));
  const [, bound] = enclose(exponent, { ...ranges, t: [start, grid.setup.end] });
  if (bound <= safeExponent(grid)) return bound < -safeExponent(grid) && Number.isFinite(bound) ? bound : 0;
  const at = compileOn(exponent, namesOf(directions));
  const height = (point: Float64Array): number => at(point, start);
  const highest = height(
    climb(height, directions, bestOf(scatteredPoints(directions), height), { isFree: true }),
  );
  return highest > safeExponent(grid) && Number.isFinite(highest) ? highest : 0;
}

function functionShape(formula: Expression, grid: TrainGrid, place: Place, use?: Use): FunctionShape {
  const axes = namesOf(grid.directionsOf(formula));
  const value = compileOn(formula, axes);
  const at: AtPoint = (point, t) => {
    const result = value(point, t);
    if (Number.isFinite(result)) return result;
    const coordinates = Object.fromEntries(axes.map((name, k) => [name, point[k]]));
    throw notFinite(result, { ...coordinates, ...(formula.uses & TIME && { t }) }, place);
  };
  const features = findWideFeatures(formula, grid);
  if (use) warnOfWideFeatures(features, grid, place);
  return {
    axes,
    at: formula.uses & TIME ? at : (point) => at(point, 0),
    peaks: features.peaks.map((point) => Array.from(point)),
  };
}

function shapeFactor(term: Term, directions: readonly Direction[], grid: TrainGrid): TrainFactor {
  const axes = namesOf(directions);
  const shift = shiftOfShape(sumOf(term.exponents), directions, grid);
  const formula = shifted(term, shift);
  const at = compileOn(formula, axes);
  const peaks = new Map<number, Float64Array>();
  const byUse = new Map<Use | undefined, FieldShape | FunctionShape>();
  return {
    axes,
    formula,
    isShiftMoving: false,
    shift: () => shift,
    at,
    peak: (t) =>
      remembered(peaks, t, () => {
        const height = (point: Float64Array): number => sizeOf(at(point, t));
        return climb(height, directions, largest(scatteredPoints(directions), height));
      }),
    lowered: (place, use) =>
      remembered(byUse, use, () =>
        axes.length > TUCKER_AXES
          ? functionShape(formula, grid, place, use)
          : { axes, field: grid.boxOn(axes).field(formula, place, use) },
      ),
  };
}

/** Makes each factor once, so that terms with the same line share one function. */
export class Factors {
  private readonly known = new Map<string, TrainFactor>();

  constructor(private readonly grid: TrainGrid) {}

  /** The factors of a term all of whose parts vary in space. */
  of({ factors, divisors, exponents }: Term): TrainFactor[] {
    const none = { factors: [], divisors: [], exponents: [] };
    // The parts of an exponent may cancel, so those that share an axis stay together.
    const parts = [
      ...factors.map((part) => ({ ...none, factors: [part] })),
      ...divisors.map((part) => ({ ...none, divisors: [part] })),
      ...this.connected(exponents.map((part) => ({ ...none, exponents: [part] }))).map(joined),
    ];
    return this.connected(parts)
      .flatMap((group) => (this.isWide(group) ? this.withRoughApart(group) : [group]))
      .map((group) => this.factorOf(joined(group)));
  }

  hasWideFactor(term: Term): boolean {
    return this.connected(partsOf(term).map(wholeTerm)).some((group) => this.isWide(group));
  }

  private factorOf(term: Term): TrainFactor {
    const key = [term.factors, term.divisors, term.exponents].map((parts) =>
      parts.map(exactText).sort().join(';'),
    );
    return remembered(this.known, key.join('|'), () => {
      const directions = this.grid.directionsOf(...partsOf(term));
      return directions.length === 1
        ? lineFactor(term, directions[0], this.grid)
        : shapeFactor(term, directions, this.grid);
    });
  }

  private isWide(terms: readonly Term[]): boolean {
    return this.grid.directionsOf(...terms.flatMap(partsOf)).length > TUCKER_AXES;
  }

  /** The terms in groups, of which no two have an axis in common. */
  private connected(terms: readonly Term[]): Term[][] {
    let groups: { axes: string[]; members: Term[] }[] = [];
    for (const term of terms) {
      const own = new Set(partsOf(term).flatMap((part) => [...namesIn(part)].filter((name) => name !== 't')));
      const met = groups.filter(({ axes }) => axes.some((name) => own.has(name)));
      const axes = [...new Set([...met.flatMap((group) => group.axes), ...own])];
      const members = [...met.flatMap((group) => group.members), term];
      groups = [...groups.filter((group) => !met.includes(group)), { axes, members }];
    }
    return groups.map(({ members }) => members);
  }

  /** Whether a part on few axes is bounded, and has a jump or a peak that the grid's points miss. */
  private isRough(term: Term): boolean {
    if (term.divisors.length > 0 || this.isWide([term])) return false;
    const { axes, formula } = this.factorOf(term);
    const { start, end } = this.grid.setup;
    const ranges = Object.fromEntries(
      this.grid.directionsOf(formula).map((each) => [each.name, rangeOf(each)]),
    );
    const { layout, survey } = this.grid.survey.frame(axes);
    return (
      enclose(formula, { ...ranges, t: [start, end] }).every(Number.isFinite) &&
      (this.grid.missedInData(formula).length > 0 || !survey.isResolved(layout.renamed(formula)))
    );
  }

  /** A wide factor is only sampled, so its rough parts become factors of their own, which are projected. */
  private withRoughApart(parts: readonly Term[]): Term[][] {
    const rough = this.connected(parts.filter((part) => this.isRough(part))).filter(
      (group) => !this.isWide(group),
    );
    return [...rough, ...this.connected(parts.filter((part) => !rough.flat().includes(part)))];
  }
}

const joined = (terms: readonly Term[]): Term => terms.reduce(times);
