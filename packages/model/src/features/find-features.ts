import type { Expression } from '../formula/expression.js';
import { findVisits, LONG_VISIT, quartersOf } from './coupled-peaks.js';
import { findFlanks, joinPeaks, type Peak } from './flanks.js';
import { Graph, type Ranges } from './graph.js';
import { widthOf, type Interval } from './interval.js';
import { Search, type Shortcoming } from './search.js';
import { shapesOf } from './shapes.js';
import { classifySwitches, findSwitches } from './switches.js';

export type { Interval, Peak, Ranges };

/** A feature that moves or is curved, so that its place along the variable depends on other variables. */
export interface UnpinnedFeature {
  readonly kind: 'jump' | 'kink' | 'peak';
  /** Bounds its place along the variable. */
  readonly extent: Interval;
  /** The other variables on which its place depends. */
  readonly variables: readonly string[];
  /** As a peak's width, along the variable. It is 0 for a jump or a kink. */
  readonly width: number;
}

/** What a formula does along one variable that samples of it could miss. Places ascend. */
export interface Features {
  /**
   * Where the value jumps, which may be at an end of the range. The numbers next to a jump lie on its two sides,
   * and the jump itself on either. Jumps within four roundings of each other count as one.
   */
  readonly jumps: readonly number[];
  /** Where the value is continuous but not smooth, strictly inside the range. */
  readonly kinks: readonly number[];
  /** Those kinks that are knots of a measured curve. They bracket its features, and are no edges of layers. */
  readonly marks?: ReadonlySet<number>;
  /** Narrow pulses and steps, and the unpinned features whose whole extent is short. They do not overlap. */
  readonly peaks: readonly Peak[];
  readonly unpinned: readonly UnpinnedFeature[];
  /** If this is set, the lists may lack features: there are too many, or the bounds could not tell. */
  readonly incomplete?: Shortcoming;
}

const graphs = new WeakMap<Expression, Graph>();

function graphOf(expression: Expression): Graph {
  const graph = graphs.get(expression) ?? new Graph(expression);
  graphs.set(expression, graph);
  return graph;
}

/** Bounds the finite values of a formula over a box, to rounding. The bounds may be wider than the values. */
export function enclose(expression: Expression, ranges: Ranges): Interval {
  const graph = graphOf(expression);
  return graph.enclose(graph.root, ranges);
}

/**
 * Finds where a formula jumps, bends or has a narrow smooth feature along one variable.
 *
 * @param ranges - An interval for each variable, which must be finite for `variable`. A variable that is left
 * out is unbounded. A range such as `t: [2, 2]` holds a variable fixed, which pins features that move with it.
 * Further calls with the same `expression` object reuse its preparation.
 * @param narrow - Smooth features of at least this width are left out. Give the longest step for time, and the
 * grid's spacing or a small multiple of it for space. The default is a twentieth of the range.
 */
export function findFeatures(
  expression: Expression,
  variable: string,
  ranges: Ranges,
  narrow = widthOf(ranges[variable]) / 20,
): Features {
  const search = new Search(graphOf(expression), variable, ranges, narrow);
  const { switches, fronts } = findSwitches(search);
  const peaks: Peak[] = [];
  const unpinned: UnpinnedFeature[] = [];
  for (const { extent, cause } of fronts) {
    unpinned.push({ kind: cause.kind, extent, variables: search.partnersOf(cause.guard), width: 0 });
    const width = widthOf(extent);
    if (width < LONG_VISIT * narrow) peaks.push({ width, points: quartersOf(extent) });
  }
  for (const shape of shapesOf(search.graph, search.movingParts(), variable)) {
    const variables = search.partnersOf(shape.profile);
    search.attempt(() => {
      if (variables.length === 0) for (const flank of findFlanks(search, shape, switches)) peaks.push(flank);
      else
        for (const visit of findVisits(search, shape)) {
          unpinned.push({ kind: 'peak', extent: visit.extent, variables, width: visit.width });
          peaks.push(...visit.peaks);
        }
    });
  }
  const marks = switches.filter(({ causes }) => causes.every(({ isMark }) => isMark)).map(({ at }) => at);
  return {
    ...classifySwitches(search, switches),
    ...(marks.length > 0 && { marks: new Set(marks) }),
    peaks: joinPeaks(peaks),
    unpinned: unpinned.sort((a, b) => a.extent[0] - b.extent[0]),
    ...(search.shortcoming && { incomplete: search.shortcoming }),
  };
}
