import { branchingsOf, type Branching } from './branches.js';
import { findExtents } from './extents.js';
import { argumentsInUse, type Node } from './graph.js';
import { isEmpty, isPoint, isZero, magnitudeOf, middleOf, widthOf, type Interval } from './interval.js';
import type { Search } from './search.js';

/** A place where parts of the formula change branch. `before` and `after` lie on its two sides. */
export interface Switch {
  readonly at: number;
  readonly before: number;
  readonly after: number;
  readonly causes: readonly Branching[];
}

/** An interval in which a part changes branch, at a place that depends on other variables. */
export interface Front {
  readonly extent: Interval;
  readonly cause: Branching;
}

/** A change of branch between two numbers that differ only by rounding. */
interface Change {
  readonly before: number;
  readonly after: number;
  readonly cause: Branching;
}

/** Places this close to zero, relative to the range, are zero: their powers underflow. */
const NEGLIGIBLE = 1e-60;

function roundingAt(search: Search, place: number): number {
  return Math.max(4 * Number.EPSILON * Math.abs(place), NEGLIGIBLE * widthOf(search.range));
}

function findChanges(search: Search, cause: Branching, changes: Change[]): void {
  const guard = search.lineOf(cause.guard);
  const branch = search.lineOf(cause.branch);
  function bisect(before: number, first: number, after: number, last: number): void {
    if (first === last || Number.isNaN(first - last)) return;
    const middle = middleOf(before, after);
    if (middle === before || middle === after) {
      search.countFinding();
      changes.push({ before, after, cause });
      return;
    }
    const value = branch.at(middle);
    bisect(before, first, middle, value);
    bisect(middle, value, after, last);
  }
  function visit(from: number, to: number): void {
    search.countTrial();
    const branches = branch.over(from, to);
    if (isPoint(branches) || isEmpty(branches)) return;
    if (cause.branch.args[0] !== cause.guard) guard.over(from, to);
    const { slope } = cause.guard;
    const middle = middleOf(from, to);
    const isLast = middle === from || middle === to;
    if (isLast || slope[0] >= 0 || slope[1] <= 0) {
      const [first, last] = [branch.at(from), branch.at(to)];
      if (isLast || !Number.isNaN(first + last)) return bisect(from, first, to, last);
    }
    visit(from, middle);
    visit(middle, to);
  }
  visit(...search.range);
}

function findFronts(search: Search, cause: Branching): Interval[] {
  const guard = search.lineOf(cause.guard);
  const branch = search.lineOf(cause.branch);
  return findExtents(search, search.range, 0, (from, to) => {
    const branches = branch.over(from, to);
    const spread = widthOf(guard.over(from, to));
    const isStill = from < to && isZero(cause.guard.slope);
    return { isPossible: widthOf(branches) > 0 && !isStill, spread };
  });
}

/** Joins changes that only rounding parts, and names each group by its shortest decimal: 0.9 for t > 0.9. */
function joinChanges(search: Search, changes: Change[]): Switch[] {
  const groups: Change[][] = [];
  let reach = -Infinity;
  for (const change of changes.sort((a, b) => a.before - b.before)) {
    if (change.before > reach) groups.push([]);
    groups[groups.length - 1].push(change);
    reach = Math.max(reach, change.after + roundingAt(search, change.after));
  }
  const [start, end] = search.range;
  const least = roundingAt(search, 0) / 4;
  return groups.map((group) => {
    const { before } = group[0];
    const after = group.reduce((most, each) => Math.max(most, each.after), before);
    const places = group.flatMap((each) => [each.before, each.after]);
    const inner = places.filter((place) => before < place && place < after);
    const tidiest = (inner.length > 0 ? inner : places).reduce((best, place) =>
      String(place).length < String(best).length ? place : best,
    );
    const at = before <= least && after >= -least && start <= 0 && end >= 0 ? 0 : tidiest;
    return {
      at,
      before: Math.max(start, Math.min(before, at - least)),
      after: Math.min(end, Math.max(after, at + least)),
      causes: group.map((each) => each.cause),
    };
  });
}

/** Every change of branch along the variable, in order, whether or not the whole formula shows it. */
export function findSwitches(search: Search): { switches: Switch[]; fronts: Front[] } {
  const changes: Change[] = [];
  const fronts: Front[] = [];
  for (const cause of search.movingParts().flatMap((node) => branchingsOf(search.graph, node))) {
    if (!cause.guard.variables.includes(search.variable)) continue;
    search.attempt(() => {
      if (search.partnersOf(cause.guard).length === 0) return findChanges(search, cause, changes);
      const extents = findFronts(search, cause);
      const hasInfluence = search.influenceOf(cause.owner);
      for (const [before, after] of extents) {
        // The front of x·(1 + t) > 0 stands still.
        if (after - before <= roundingAt(search, after)) changes.push({ before, after, cause });
        else if (hasInfluence(before, after)) fronts.push({ extent: [before, after], cause });
      }
    });
  }
  return { switches: joinChanges(search, changes), fronts };
}

const SMOOTH = 0;
const KINK = 1;
const JUMP = 2;

/** Sorts switches by what the whole formula does there, and drops those that it does not show. */
export function classifySwitches(
  search: Search,
  switches: readonly Switch[],
): { jumps: number[]; kinks: number[] } {
  const parts = search.movingParts();
  const formula = search.lineOf(search.graph.root);
  const roughness = new Map<Node, number>();
  function roughnessAt({ before, after, causes }: Switch): number {
    formula.over(before, before);
    const earlier = parts.map((node) => ({
      value: node.value,
      slope: node.slope,
      inUse: argumentsInUse(node),
    }));
    formula.over(after, after);
    parts.forEach((node, k) => {
      const { value, slope, inUse } = earlier[k];
      let worst = SMOOTH;
      for (const each of [...inUse, ...argumentsInUse(node)])
        worst = Math.max(worst, roughness.get(each) ?? SMOOTH);
      const isOffCut = node.name === 'atan2' && node.args[1].value[0] > 0;
      for (const { owner, kind } of causes)
        if (owner === node && !isOffCut) worst = Math.max(worst, kind === 'jump' ? JUMP : KINK);
      if (worst > SMOOTH && isPoint(value) && isPoint(node.value)) {
        const change = Math.abs(node.value[0] - value[0]);
        const steepest = Math.max(magnitudeOf(slope), magnitudeOf(node.slope));
        const rounding = 4 * (steepest * (after - before) + Number.EPSILON * Math.abs(value[0]));
        if (change === 0 && steepest === 0) worst = SMOOTH;
        else if (change <= rounding && rounding < Infinity) worst = KINK;
      }
      roughness.set(node, worst);
    });
    return roughness.get(search.graph.root) ?? SMOOTH;
  }
  const jumps: number[] = [];
  const kinks: number[] = [];
  const [start, end] = search.range;
  for (const each of switches) {
    const found = roughnessAt(each);
    if (found === JUMP) jumps.push(each.at);
    else if (found === KINK && start < each.at && each.at < end) kinks.push(each.at);
  }
  return { jumps, kinks };
}
