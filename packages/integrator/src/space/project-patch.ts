import { asColumn } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { fineRule, type FineRule } from '@rail/spectral/internal';
import type { Triple } from '@rail/tensor';
import {
  MODE_NAMES,
  MODES,
  orthonormalParts,
  perMode,
  truncateParts,
  zeroBlock,
  zeroParts,
  type TuckerParts,
} from '@rail/tensor/internal';
import { PATCH_PANELS } from '../limits.js';
import { fitsPanels, type PatchBox } from '../problem/patch.js';
import type { Role } from '../problem/role.js';
import { normOf } from './term.js';

/** The entries of a function on the grid of some coordinates. */
type EntriesOn = (points: Triple<Float64Array>) => (i: number, j: number, k: number) => number;

/** The distinct breaks, with those beyond the axis moved to its ends. */
function clipped({ from, to }: Axis, breaks: readonly number[]): number[] {
  return [...new Set(breaks.map((x) => Math.min(Math.max(x, from), to)))].sort((a, b) => a - b);
}

/** Along an axis on which the function does not depend, one value serves for all points. */
function constantRule(points: Float64Array): FineRule {
  return { places: points.slice(0, 1), toPoints: asColumn(points.map(() => 1)) };
}

/**
 * The point values that stand for a patch, by a fine quadrature over its box, with orthonormal factors.
 * It gives undefined where the grid itself is finer than that quadrature, so that samples serve as well.
 */
export function projectedPatch(
  entriesOn: EntriesOn,
  box: PatchBox,
  grid: { readonly points: Triple<Float64Array>; readonly axes: Triple<Axis | undefined> },
  role: Role,
  tolerance: number,
): TuckerParts | undefined {
  const { points, axes } = grid;
  const spans = perMode((mode) => {
    const [axis, breaks] = [axes[mode], box[MODE_NAMES[mode]]];
    return axis && breaks && { axis, breaks: clipped(axis, breaks) };
  });
  if (spans.some((span) => span && span.breaks.length < 2))
    return zeroParts(perMode((mode) => points[mode].length));
  const panels = PATCH_PANELS[MODES.filter((mode) => spans[mode]).length];
  if (spans.some((span) => span && !fitsPanels(span.axis, span.breaks, panels))) return undefined;

  const rules = perMode((mode) => {
    const span = spans[mode];
    if (!span) return constantRule(points[mode]);
    return fineRule(span.axis, span.breaks, panels, role === 'data' ? 'projection' : 'means');
  });
  const entry = entriesOn(perMode((mode) => rules[mode].places));
  const core = zeroBlock(perMode((mode) => rules[mode].places.length));
  const [nx, ny, nz] = core.shape;
  let index = 0;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) core.data[index++] = entry(i, j, k);
    }
  }
  const exact = orthonormalParts({ core, factors: perMode((mode) => rules[mode].toPoints) });
  return truncateParts(exact, tolerance * normOf(exact));
}
