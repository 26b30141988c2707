// A formula on any number of axes as a sum of products, each of lines and of shapes on groups of axes.
import type { FieldShape, FunctionShape, LineFunction, ProductField } from '@rail/integrator';
import { notFinite, type Place } from '../../errors.js';
import { TUCKER_AXES } from '../../format.js';
import {
  call,
  constant,
  groupBy,
  SPACE,
  sumOf,
  taggedAxis,
  TIME,
  usesOf,
  valueOf,
  type Expression,
} from '../../formula/expression.js';
import { amplitudeOf, lineOf } from '../../split/pieces.js';
import { regrouped } from '../../split/regroup.js';
import { soundSplit, type HeldTerm, type Splitter } from '../../split/sound-split.js';
import { expressionOf, filterTerm, partsOf, termsOf, type Term } from '../../split/terms.js';
import type { Use } from '../../survey/survey.js';
import { minus, ONE, plus, replaced, times, ZERO } from '../algebra/arithmetic.js';
import type { Factors, TrainFactor } from './factors.js';
import { compileOn, namesOf, scatteredPoints, type AtPoint } from './points.js';
import type { TrainGrid } from './train-grid.js';
import { findWideFeatures } from './wide-features.js';

/** Enough for a factor that is a sum over all axes, with a few terms for each. */
const MOST_TERMS = 256;
/** More terms than this must earn their cost, by doing away with a wide factor. */
const FEW_TERMS = 16;

/** One term of a formula. */
export interface TrainPiece extends HeldTerm {
  readonly factors: readonly TrainFactor[];
  /** `point` has a coordinate for each axis of the whole formula. */
  readonly at: AtPoint;
  /** `point`, moved along the piece's own axes to where that is large. */
  peakFrom(point: Float64Array, t: number): Float64Array;
  /** With a `use` it is surveyed, and its shapes too unless they are known to add up to something smooth. */
  field(place: Place, use: Use | undefined, isResolved: boolean): ProductField;
}

interface Probe {
  readonly point: Float64Array;
  readonly t: number;
}

function pieceOf(term: Term, names: readonly string[], grid: TrainGrid, made: Factors): TrainPiece {
  const uniform = filterTerm(term, (part) => !(part.uses & SPACE));
  const factors = made.of(filterTerm(term, (part) => !!(part.uses & SPACE)));
  const [plain, power] = [
    lineOf(expressionOf({ ...uniform, exponents: [] })),
    lineOf(sumOf(uniform.exponents)),
  ];
  const shift = (t: number): number => factors.reduce((sum, factor) => sum + factor.shift(t), 0);
  const amplitude = (t: number): number => plain(0, t) * Math.exp(power(0, t) + shift(t));
  const indices = factors.map(({ axes }) => axes.map((name) => names.indexOf(name)));
  return {
    term,
    factors,
    isSeparable: factors.every(({ axes }) => axes.length === 1),
    at: (point, t) =>
      factors.reduce(
        (product, { at }, k) =>
          product *
          at(
            indices[k].map((index) => point[index]),
            t,
          ),
        amplitude(t),
      ),
    peakFrom(from, t) {
      const point = from.slice();
      factors.forEach((factor, k) => factor.peak(t).forEach((s, j) => (point[indices[k][j]] = s)));
      return point;
    },
    field(place, use, isResolved) {
      const balanced = { ...uniform, exponents: [...uniform.exponents, constant(shift(grid.setup.start))] };
      const formulas = [expressionOf(balanced), ...factors.map(({ formula }) => formula)];
      if (use) for (const formula of formulas) grid.noteTimes(formula, place);
      const lines: [string, LineFunction][] = [];
      const shapes: (FieldShape | FunctionShape)[] = [];
      for (const factor of factors) {
        const lowered = factor.lowered(place, isResolved && factor.axes.length > 1 ? undefined : use);
        if (typeof lowered === 'function') lines.push([factor.axes[0], lowered]);
        else shapes.push(lowered);
      }
      const uses = factors.some(({ isShiftMoving }) => isShiftMoving) ? TIME : usesOf(partsOf(uniform));
      return {
        amplitude: amplitudeOf(amplitude, uses, place),
        ...(lines.length > 0 && { lines: Object.fromEntries(lines) }),
        ...(shapes.length > 0 && { shapes }),
      };
    },
  };
}

function expanded(part: Expression, made: Factors): Term[] {
  const terms = termsOf(part, MOST_TERMS);
  if (terms.length <= FEW_TERMS) return terms;
  const whole = termsOf(part, 1);
  const hasWide = (term: Term): boolean => made.hasWideFactor(term);
  return whole.some(hasWide) && !terms.some(hasWide) ? terms : whole;
}

function splitterFor(formula: Expression, grid: TrainGrid, made: Factors): Splitter<TrainPiece, Probe> {
  const directions = grid.directionsOf(formula);
  const names = namesOf(directions);
  const scattered = scatteredPoints(directions);
  const axesOf = (term: Term): string => namesOf(grid.directionsOf(...partsOf(term))).join();
  return {
    start: grid.setup.start,
    end: grid.setup.end,
    expanded: (part) => expanded(part, made),
    // Terms on different axes stay apart, since their sum would be a wider shape than either.
    regrouped: (terms) => groupBy(terms, axesOf).flatMap(regrouped),
    pieceOf: (term) => pieceOf(term, names, grid, made),
    probesOf: (pieces, t) =>
      [...pieces.map((piece) => piece.peakFrom(scattered[0], t)), ...scattered].map((point) => ({
        point,
        t,
      })),
    valueAt: ({ at }, { point, t }) => at(point, t),
    compile(part) {
      const at = compileOn(part, names);
      return ({ point, t }) => at(point, t);
    },
  };
}

/** A choice on more than three axes, written as a sum, so that its condition is a factor on few. */
function withChoicesOpened(node: Expression, grid: TrainGrid): Expression {
  const isNarrow = (part: Expression): boolean => grid.directionsOf(part).length <= TUCKER_AXES;
  const isProduct = (part: Expression): boolean =>
    isNarrow(part) || (part.kind === 'call' && part.name === '&&' && part.args.every(isProduct));
  if (node.kind !== 'call' || !['+', '-', '*', '/', 'if'].includes(node.name) || isNarrow(node)) return node;
  const args = node.args.map((each, k) =>
    node.name === '/' && k === 1 ? each : withChoicesOpened(each, grid),
  );
  const [condition, a, b] = args;
  if (node.name !== 'if' || !isProduct(condition))
    return args.every((each, k) => each === node.args[k]) ? node : call(node.name, ...args);
  if (a.kind === 'number' && b.kind === 'number') return node;
  const holds = call('if', condition, ONE, ZERO);
  return plus(times(holds, a), times(minus(ONE, holds), b));
}

/** The formula in coordinates that the splitting can tell apart. */
export function tagged(formula: Expression, { directions }: TrainGrid): Expression {
  const tags = new Map(directions.map(({ name }, k) => [name, taggedAxis(name, k)]));
  return replaced(formula, (name) => tags.get(name));
}

/** Throws if the formula is not finite on the grid. */
export function trainPieces(
  given: Expression,
  grid: TrainGrid,
  made: Factors,
  place: Place,
): readonly TrainPiece[] {
  if (valueOf(given) === 0) return [];
  const formula = tagged(given, grid);
  const splitter = splitterFor(formula, grid, made);
  const opened = withChoicesOpened(formula, grid);
  let trial = soundSplit(opened, splitter);
  // A condition may be keeping its branches away from where they have no value.
  if (trial.fault && opened !== formula) trial = soundSplit(formula, splitter);
  if (!trial.fault) return trial.pieces;
  const { point, t } = trial.fault.probe;
  const coordinates = Object.fromEntries(grid.directionsOf(formula).map(({ name }, k) => [name, point[k]]));
  throw notFinite(trial.fault.value, { ...coordinates, ...(formula.uses & TIME && { t }) }, place);
}

/** Whether the grid's points see all of a sum of shapes. The terms of (1 − exp(−r²))/r² each have a pole that it lacks. */
export function isResolvedSum(formula: Expression, pieces: readonly TrainPiece[], grid: TrainGrid): boolean {
  const shapes = pieces.filter(({ isSeparable }) => !isSeparable);
  if (pieces.length === 1 || !shapes.some(({ term }) => term.divisors.some(({ uses }) => uses & SPACE)))
    return false;
  const names = namesOf(grid.directionsOf(formula));
  if (names.length > TUCKER_AXES) {
    const { missed, isComplete } = findWideFeatures(formula, grid);
    return isComplete && missed.length === 0;
  }
  const { layout, survey } = grid.survey.frame(names);
  return survey.isResolved(layout.renamed(formula));
}
