// The box in which a shape that is no product of line functions needs a fine quadrature.
import { fitsPanels, PATCH_PANELS } from '@rail/integrator/internal';
import type { Ranges } from '../features/find-features.js';
import type { Expression } from '../formula/expression.js';
import { ascending, widestGap, type Cut, type Direction } from './cuts.js';
import { levelOf, outlineOf, type Finding } from './findings.js';

/** A shape as a constant, and a patch that stands on it. */
export interface PatchPlan {
  readonly background: number;
  readonly box: Readonly<Record<string, number[]>>;
  /** Whether the box holds so many of the grid's points that they serve in place of the quadrature. */
  readonly isSampled: boolean;
  /** Whether some feature is too thin for the places at which the shape will be evaluated. */
  readonly isTooThin: boolean;
}

/** Samples of a shape that only bends are of second order. They serve unless it spans fewer cells than this. */
const FEWEST_CELLS = 16;

/** Whether samples lose no more than a little, since the shape only bends, and on a scale that the grid sees. */
export function onlyBendsWidely(finding: Finding): boolean {
  const { jumps, peaks, unpinned, incomplete } = finding.features;
  if (incomplete || jumps.length > 0 || unpinned.some(({ kind }) => kind !== 'kink')) return false;
  const outline = outlineOf(finding);
  const cells = (outline[outline.length - 1] - outline[0]) / widestGap(finding.axis);
  if (cells >= FEWEST_CELLS) return true;
  // A kink at a single place, such as the tip of a cone, holds no mass.
  const isTip = ({ features }: Cut): boolean => features.kinks.length <= 1 && features.peaks.length === 0;
  return finding.cuts.length > 0 ? finding.cuts.every(isTip) : peaks.length === 0;
}

/** The thinnest layer or peak on a cut, without the breaks that are the same on all cuts. */
function thinnestOn({ features }: Cut, pinned: readonly number[]): number {
  const gaps = [features.jumps, features.kinks].flatMap((places) => {
    const curved = places.filter((x) => !pinned.includes(x));
    return curved.slice(1).map((upper, i) => upper - curved[i]);
  });
  return [...gaps, ...features.peaks.map(({ width }) => width)].reduce((a, b) => Math.min(a, b), Infinity);
}

/** Whether, on every cut, the places of the quadrature lie too far apart for some feature. */
function isThinnerThan(spacing: number, { features, cuts }: Finding): boolean {
  if (features.unpinned.length === 0) return false;
  if (cuts.length === 0)
    return features.unpinned.some(({ kind, width }) => kind === 'peak' && width < spacing);
  return cuts.every((cut) => thinnestOn(cut, [...features.jumps, ...features.kinks]) < spacing);
}

/** Along each axis the box ends where the features do, if the shape is level beyond them, and else at the walls. */
export function planPatch(
  shape: Expression,
  directions: readonly Direction[],
  findings: readonly Finding[],
  ranges: Ranges,
): PatchPlan {
  let background: number | undefined;
  const box: Record<string, number[]> = {};
  for (const { name, axis } of directions) {
    const finding = findings.find((each) => each.name === name);
    const outline = finding ? outlineOf(finding) : [];
    const isLevel = (from: number, to: number): boolean => {
      // The slab stops short of a jump at its face.
      const margin = 1e-9 * (to - from);
      const level = levelOf(shape, { ...ranges, [name]: [from + margin, to - margin] }, ranges);
      if (from >= to || level === undefined) return false;
      background ??= level;
      return level === background;
    };
    const isBounded = outline.length > 1;
    const lower = isBounded && isLevel(axis.from, outline[0]) ? [] : [axis.from];
    const upper = isBounded && isLevel(outline[outline.length - 1], axis.to) ? [] : [axis.to];
    box[name] = ascending([...lower, ...outline, ...upper]);
  }
  const panels = PATCH_PANELS[directions.length];
  const isSampled = directions.some(({ name, axis }) => !fitsPanels(axis, box[name], panels));
  const isTooThin = findings.some((finding) => {
    const { name, axis, features } = finding;
    const longest = features.unpinned.reduce((most, { extent }) => Math.max(most, extent[1] - extent[0]), 0);
    const spacing = (longest * (box[name].length - 1)) / panels;
    return isThinnerThan(isSampled ? 2 * widestGap(axis) : Math.min(spacing, longest / 8), finding);
  });
  return { background: background ?? 0, box, isSampled, isTooThin };
}
