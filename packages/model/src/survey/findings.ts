// Whether the grid's points do justice to a formula, and where it needs more than they give.
import { enclose, type Features, type Interval, type Ranges } from '../features/find-features.js';
import { nodesOf, SOLUTION, TIME, type Expression } from '../formula/expression.js';
import {
  ascending,
  breaksOf,
  coreOf,
  cutThrough,
  featuresAlong,
  isMissed,
  sharpPlaces,
  type Cut,
  type Direction,
} from './cuts.js';
import { zeroOfDivisor } from './poles.js';

/** Features along one axis that its samples miss. */
export interface Finding extends Direction {
  /** With the other variables anywhere. Features whose place depends on u alone are left out. */
  readonly features: Features;
  /** Lines through the features. */
  readonly cuts: readonly Cut[];
}

/** The times, as fractions of the run, at which a formula that changes is examined. */
const TIME_FRACTIONS = [0, 0.13, 0.29, 0.41, 0.57, 0.71, 0.87, 1];
/** Where the bounds over the whole box cannot tell, more cuts are laid, at these fractions of the other axes. */
const SPREAD_FRACTIONS = [0.07, 0.23, 0.37, 0.61, 0.79, 0.93];
/** The most features along another axis that cuts are laid through. */
const MOST_CENTRES = 4;
/** Values of the solution at which a term in u is examined, of which one at least is no root of it. */
const SOLUTION_PROBES = [0.37, 1.9];

const hasPinned = (features: Features): boolean => breaksOf(features).length > 0;

/** Whether a cut meets no more than one kink and the origin, as one across the seam of atan2 does. */
function isPlain({ features: { jumps, kinks, peaks } }: Cut, range: Interval): boolean {
  return (
    jumps.length === 0 && kinks.length <= 1 && peaks.every((peak) => zeroOfDivisor(peak, range) !== undefined)
  );
}

/** Whether the one jump found may be the seam of atan2, which bounds cannot tell that a sine or a cosine closes. */
function mayBeSeam(expression: Expression, features: Features): boolean {
  const hasAngle = nodesOf(expression).some((node) => node.kind === 'call' && node.name === 'atan2');
  return hasAngle && features.jumps.length === 1 && breaksOf(features).length === 1;
}

/** The boxes that result from holding one more variable at each of some values. */
function heldAt(boxes: readonly Ranges[], name: string, values: readonly number[]): Ranges[] {
  return boxes.flatMap((box) => values.map((value): Ranges => ({ ...box, [name]: [value, value] })));
}

/** Coordinates in the midst of the features, or else of the axis. */
function centresOf({ jumps, peaks, unpinned }: Features, [from, to]: Interval): number[] {
  const edges = ascending([from, ...jumps, to]);
  const spans = [
    ...unpinned.map(({ extent }) => extent),
    ...peaks.map(({ points }) => [points[0], points[points.length - 1]]),
    ...edges.slice(1).map((upper, i) => [edges[i], upper]),
  ];
  return [...new Set(spans.map(([lower, upper]) => (lower + upper) / 2))].slice(0, MOST_CENTRES);
}

/** Along each direction, the features that samples miss, if there are any. */
export function findMissed(
  expression: Expression,
  directions: readonly Direction[],
  ranges: Ranges,
): Finding[] {
  const found = directions.map((direction) => {
    const features = featuresAlong(expression, direction, ranges);
    const unpinned = features.unpinned.filter(({ variables }) => !variables.includes('u'));
    return { ...direction, features: { ...features, unpinned } };
  });
  const [start, end] = ranges.t;
  return found.flatMap((own) => {
    const { features, axis } = own;
    const isSeam = mayBeSeam(expression, features);
    const isDoubtful = isSeam || features.incomplete !== undefined;
    const hasFeature = (hasPinned(features) && !isSeam) || features.unpinned.length > 0;
    if (!hasFeature && !isDoubtful) return [];
    let boxes = [ranges];
    if (expression.uses & TIME)
      boxes = heldAt(
        boxes,
        't',
        TIME_FRACTIONS.map((part) => start + part * (end - start)),
      );
    if (expression.uses & SOLUTION) boxes = heldAt(boxes, 'u', SOLUTION_PROBES);
    for (const other of found) {
      if (other === own) continue;
      const [from, to] = ranges[other.name];
      const spread = isDoubtful ? SPREAD_FRACTIONS.map((part) => from + part * (to - from)) : [];
      boxes = heldAt(boxes, other.name, [...centresOf(other.features, [from, to]), ...spread]);
    }
    const cuts = boxes
      .map((box) => cutThrough(expression, own, box))
      .filter(
        (cut) =>
          cut.features.incomplete || (hasFeature ? hasPinned(cut.features) : !isPlain(cut, ranges[own.name])),
      );
    // Cuts that pass by a known feature prove nothing.
    const isResolved = cuts.length > 0 ? !cuts.some((cut) => isMissed(cut, axis)) : !hasFeature;
    return isResolved ? [] : [{ ...own, cuts }];
  });
}

/** Where elements should meet: at the planes where the formula jumps or bends, and around its fixed peaks. */
export function edgesOf({ features, cuts }: Finding): number[] {
  const { peaks, unpinned } = features;
  if (unpinned.length > 0 || cuts.length === 0) return sharpPlaces(features);
  const cores = peaks.map((peak) => cuts.map((cut) => coreOf(cut, peak)).find((core) => core.length > 0));
  return [...sharpPlaces(features), ...cores.flatMap((core) => core ?? [])];
}

/** The breaks, with the ends of the curved features. */
export function outlineOf({ features }: Finding): number[] {
  return ascending([...breaksOf(features), ...features.unpinned.flatMap(({ extent }) => extent)]);
}

/** The one value that a formula has all over a box, to a small part of its values elsewhere, or else undefined. */
export function levelOf(expression: Expression, box: Ranges, whole: Ranges): number | undefined {
  const [least, most] = enclose(expression, box);
  const [lowest, highest] = enclose(expression, whole);
  const variation = Number.isFinite(highest - lowest) ? highest - lowest : 0;
  if (!(most - least <= 1e-9 * variation + 1e-14 * Math.abs(most)) || !Number.isFinite(most - least))
    return undefined;
  return Math.min(Math.abs(least), Math.abs(most)) <= 1e-9 * variation ? 0 : least;
}
