import {
  patch,
  piecewise,
  type Field,
  type LineFunction,
  type PointFunction,
  type Reaction,
} from '@rail/integrator';
import { asCoefficient } from '@rail/integrator/internal';
import type { Axis } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode } from '@rail/tensor/internal';
import { ModelError, pointText, type Place } from '../errors.js';
import { findFeatures, type Ranges } from '../features/find-features.js';
import { couplesAxes, TIME, type Expression } from '../formula/expression.js';
import { averagedOverCells } from './cell-means.js';
import { ascending, breaksOf, featuresAlong, sharpPlaces, type Direction } from './cuts.js';
import { edgesOf, findMissed, outlineOf, type Finding } from './findings.js';
import { onlyBendsWidely, planPatch } from './patches.js';
import { firstPole, zeroOfDivisor } from './poles.js';

/** What a formula is to the equation: the initial state, a source or a wall's data, or a factor on u or its slope. */
export type Use = 'initial' | 'data' | 'coefficient';

/** Which formula of a file a part belongs to. */
export interface Origin {
  readonly use: Use;
  readonly place: Place;
}

/** The times of a run. `stepSize` is set where the steps are even. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly stepSize?: number;
}

/** Steps that adapt do not miss a pulse as wide as this part of the run. */
const NARROW_IN_TIME = 1 / 20;

const SMOOTH_IT = 'Smooth it over a few cells, or write it as a product of factors in one coordinate each.';

function inRole<Marked extends object>(marked: Marked, { use }: Origin): Marked {
  return use === 'coefficient' ? asCoefficient(marked) : marked;
}

/** Where elements should meet for one formula. */
function edgesFor(use: Use, formula: Expression, finding: Finding): readonly number[] {
  // What looks like a fixed kink in a shape of several coordinates is mostly a single point, such as r = 0.
  if (couplesAxes(formula)) return finding.features.jumps;
  // A narrow initial peak soon spreads, and then thin elements around it would be wasted.
  return use === 'initial' ? sharpPlaces(finding.features) : edgesOf(finding);
}

/**
 * Looks through a problem's formulas for what the grid's points and the steps' stages could miss. It marks the
 * functions that need projecting, and gathers the switch times, the breaks for the axes, and warnings.
 */
export class Survey {
  private readonly ranges: Ranges;
  private readonly times = new Set<number>();
  private readonly edges: { use: Use; name: string; places: readonly number[] }[] = [];
  private readonly cautions = new Set<string>();

  /** `axes` are those without breaks, whose samples decide what counts as resolved. */
  constructor(
    readonly axes: Triple<Axis>,
    private readonly span: Span,
  ) {
    const extents = axes.map(({ from, to, n, points }, mode) => [
      MODE_NAMES[mode],
      n > 1 ? [from, to] : [points[0], points[0]],
    ]);
    this.ranges = { ...Object.fromEntries(extents), t: [span.start, span.end] };
  }

  get switchTimes(): number[] {
    return ascending(this.times);
  }

  get warnings(): string[] {
    return [...this.cautions];
  }

  /** Where the formulas of some uses would have elements meet along an axis. */
  breaks(mode: Mode, uses: readonly Use[]): number[] {
    const own = this.edges.filter(({ use, name }) => name === MODE_NAMES[mode] && uses.includes(use));
    const { from, to } = this.axes[mode];
    return ascending(own.flatMap(({ places }) => places)).filter((x) => from < x && x < to);
  }

  /** Notes places at which elements should meet, which no search of a formula would find. */
  noteEdges(use: Use, mode: Mode, places: readonly number[]): void {
    this.edges.push({ use, name: MODE_NAMES[mode], places });
  }

  /**
   * Notes the times at which a formula jumps, bends or has a short pulse. Throws if it has a pole in time.
   * `others` has the ranges of its coordinates besides x, y and z.
   */
  noteTimes(formula: Expression, place: Place, others?: Ranges): void {
    const { start, end, stepSize = Infinity } = this.span;
    if (!(formula.uses & TIME) || end === start) return;
    const ranges = { ...this.ranges, ...others };
    const features = findFeatures(
      formula,
      't',
      ranges,
      Math.min(NARROW_IN_TIME * (end - start), 2 * stepSize),
    );
    const pole = firstPole(formula, features.peaks, ranges);
    if (pole !== undefined)
      throw new ModelError(
        `The formula is infinite${pointText({ t: pole })}, where it divides by zero; end the run before that, or guard it with if(condition, a, b).`,
        place,
      );
    // A step must not land on the 0/0 of a quotient such as sin(t)/t.
    const peaks = features.peaks.filter((peak) => zeroOfDivisor(peak, this.ranges.t) === undefined);
    for (const time of breaksOf({ ...features, peaks })) this.times.add(time);
    // A front that enters or leaves the box switches its term on or off.
    for (const { kind, extent, variables } of features.unpinned) {
      if (kind !== 'jump' || variables.includes('u')) continue;
      for (const time of extent) if (start < time && time < end) this.times.add(time);
    }
    if (features.incomplete === 'too many')
      this.warn(
        place,
        'The formula switches too often for all the times to be found, so steps may skip some pulses. Shorten the run, or give its mean over a period.',
      );
    else if (features.incomplete)
      this.warn(
        place,
        'The search for switches and pulses in this formula did not finish, so steps may skip one. Simplify it, or give a dt below its shortest pulse.',
      );
  }

  /** `line`, which is a multiple of a formula in one coordinate and t, marked with its breaks if it has any. */
  markLine(line: LineFunction, formula: Expression, origin: Origin): LineFunction {
    const [finding] = this.examine(formula, origin);
    if (!finding) return line;
    const breaksAt = (t: number): number[] =>
      breaksOf(featuresAlong(formula, finding, { ...this.ranges, t: [t, t] }));
    const moves = finding.features.unpinned.length > 0;
    return inRole(piecewise(line, moves ? breaksAt : breaksOf(finding.features)), origin);
  }

  /** `shape`, which evaluates a formula that couples axes, as a patch if samples would lose some of it. */
  markShape(shape: PointFunction, formula: Expression, origin: Origin): Field {
    const findings = this.examine(formula, origin);
    if (findings.every(onlyBendsWidely)) return shape;
    if (formula.uses & TIME) {
      this.warnOfSamples(findings, origin.place, 'that changes with time');
      return shape;
    }
    const plan = planPatch(formula, this.directionsOf(formula), findings, this.ranges);
    const { background, box } = plan;
    if (plan.isTooThin)
      this.warn(
        origin.place,
        `The formula has a curved or tilted layer that is too thin to be integrated, so its integral may be wrong. ${SMOOTH_IT}`,
      );
    else if (plan.isSampled) this.warnOfSamples(findings, origin.place, 'that spans much of a fine grid');
    if (plan.isSampled) return shape;
    const rest = inRole(
      patch((x, y, z) => shape(x, y, z, 0) - background, box),
      origin,
    );
    return background === 0 ? rest : [background, rest];
  }

  /** The reaction on the given axes, averaged over the cells in which its formula jumps or has a narrow peak. */
  markReaction(reaction: Reaction, formula: Expression, place: Place, axes: Triple<Axis>): Reaction {
    const findings = this.examine(formula, { use: 'coefficient', place });
    if (findings.every(onlyBendsWidely)) return reaction;
    const unpinned = findings.filter((each) => each.features.unpinned.length > 0 && !onlyBendsWidely(each));
    if (unpinned.length > 0)
      this.warnOfSamples(unpinned, place, 'that is curved or moves, in a term that is not linear in u,');
    const breaks = perMode((mode) => {
      const finding = findings.find(({ name }) => name === MODE_NAMES[mode]);
      return finding && !unpinned.includes(finding) ? breaksOf(finding.features) : [];
    });
    return averagedOverCells(reaction, axes, breaks);
  }

  /** Warns of data that has finer features along some axes than the grid, and that cannot be projected. */
  noteSampledData(names: readonly string[], place: Place): void {
    if (names.length === 0) return;
    this.warn(
      place,
      `Data with finer features than the grid's along ${names.join(' and ')} is only sampled at the grid's points, so its integral may be wrong. Raise n, or work the formula out beforehand and give its values as the data.`,
    );
  }

  /** Whether the grid's points see all of a formula. */
  isResolved(formula: Expression): boolean {
    return findMissed(formula, this.directionsOf(formula), this.ranges).length === 0;
  }

  /** Whether two formulas have a feature at the same place, which samples would miss. */
  shareFeature(first: Expression, second: Expression): boolean {
    const [ofFirst, ofSecond] = [first, second].map((formula) =>
      findMissed(formula, this.directionsOf(formula), this.ranges).flatMap((finding) =>
        outlineOf(finding).map((place) => `${finding.name} ${place.toPrecision(6)}`),
      ),
    );
    const known = new Set(ofFirst);
    return ofSecond.some((key) => known.has(key));
  }

  private directionsOf({ uses }: Expression): Direction[] {
    const modes = MODES.filter((mode) => uses & (1 << mode) && this.axes[mode].n > 1);
    return modes.map((mode) => ({ name: MODE_NAMES[mode], axis: this.axes[mode] }));
  }

  private examine(formula: Expression, { use, place }: Origin): Finding[] {
    const findings = findMissed(formula, this.directionsOf(formula), this.ranges);
    for (const finding of findings) {
      const { name, features } = finding;
      const places = edgesFor(use, formula, finding);
      this.edges.push({ use, name, places });
      if (features.incomplete)
        this.warn(
          place,
          `The search for jumps and narrow peaks along ${name} did not finish, so the grid may miss one. Simplify the formula, or compare with a larger n.`,
        );
    }
    return findings;
  }

  private warnOfSamples(findings: readonly Finding[], place: Place, kind: string): void {
    const names = findings.map(({ name }) => name).join(' and ');
    this.warn(
      place,
      `A jump or a narrow peak along ${names} ${kind} is only sampled at the grid's points, so its integral may be wrong. ${SMOOTH_IT}`,
    );
  }

  private warn(place: Place, reason: string): void {
    this.cautions.add(new ModelError(reason, place).message);
  }
}
