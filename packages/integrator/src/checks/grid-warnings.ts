// Warnings about what the box and its grid cannot represent.
import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm, scaleRows } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import type { Mode } from '@rail/tensor';
import { leverages, scaleBlock, weightedFactor, type TuckerParts } from '@rail/tensor/internal';
import { rowOf } from '../operator/on-wall.js';
import { hasOwnTransport, inwardSpeeds, largestOf, resolvedSpeed } from '../operator/wall-flow.js';
import { axisName } from '../problem/axis-names.js';
import type { Equation } from '../operator/equation.js';
import { normOf, total } from '../space/term.js';
import { edgeText, resolutionText } from './messages.js';
import type { Snapshot } from './wall-warnings.js';

/** The part of the norm that barely resolved modes may hold. */
const ROUGHNESS_LIMIT = 1e-3;
/** How large the solution may be at an edge, relative to its peak. */
const EDGE_LIMIT = 1e-3;

/** Up to this part of the norm, the finest modes may be those of a kink. A jump has more. */
const KINK_ROUGHNESS = 0.02;
/** In spacings, how far from a break a kink's influence is masked. */
const KINK_REACH = 5;

/** A smooth mask that vanishes at the breaks of an evenly spaced axis. Elements meet at theirs, and need none. */
function breakMask({ breaks = [], points, spacing, from, to, n, walls }: Axis): Float64Array | undefined {
  const length = to - from;
  if (breaks.length === 0 || n * spacing < length / 2 || 4 * KINK_REACH * breaks.length > n) return undefined;
  const distance = (gap: number): number => (walls ? gap : Math.min(gap, length - gap));
  const dip = (gap: number): number => Math.expm1(-((distance(gap) / (KINK_REACH * spacing)) ** 2)) ** 2;
  return points.map((x) => breaks.reduce((mask, at) => mask * dip(Math.abs(x - at)), 1));
}

/** The most that barely resolved modes may hold. `noise` is what truncation may have put there. */
export const roughnessLimit = (rtol: number | undefined, noise: number): number =>
  Math.max(noise, Math.min(ROUGHNESS_LIMIT, rtol ? 100 * rtol : 1));

export function roughness({ grid }: Equation, whole: TuckerParts, mode: Mode): number {
  return roughPartOf(grid.axes[mode], weightedFactor(whole.core, mode, whole.factors[mode]));
}

/** The part of the norm of weighted columns that lies in the axis's barely resolved modes, but for kinks at its breaks. */
export function roughPartOf(axis: Axis, columns: FlatMatrix): number {
  const norm = euclideanNorm(columns.data) || 1;
  const partOf = (each: FlatMatrix): number => euclideanNorm(axis.roughPart(each).data) / norm;
  const part = partOf(columns);
  const mask = part < KINK_ROUGHNESS ? breakMask(axis) : undefined;
  return mask ? Math.min(part, partOf(scaleRows(columns, mask))) : part;
}

/** The part of the squared norm at each point of an axis. */
const shares = (whole: TuckerParts, mode: Mode): Float64Array =>
  leverages(
    weightedFactor(scaleBlock(whole.core, 1 / Math.max(normOf(whole), 1e-300)), mode, whole.factors[mode]),
  );

/** Whether the flow runs into a no-flux wall, in front of which the grid cannot hold what piles up. */
function pilesUp(equation: Equation, whole: TuckerParts, mode: Mode, time: number): boolean {
  const { grid, problem } = equation;
  const sizes = shares(whole, mode).map((square, i) => square / grid.axes[mode].weights[i]);
  return (grid.axes[mode].walls ?? []).some((kind, side) => {
    const wall = { mode, side };
    if (kind !== 'no-flux' || hasOwnTransport(problem, mode)) return false;
    if (sizes[rowOf(grid, wall)] < EDGE_LIMIT ** 2 * largestOf(sizes)) return false;
    const limit = resolvedSpeed(equation, wall, time);
    return inwardSpeeds(equation, wall, time).some((speed) => -speed > limit);
  });
}

export function resolutionWarning({ equation, whole, time }: Snapshot, mode: Mode, part: number): string {
  const { grid, problem } = equation;
  return resolutionText(
    grid.axes[mode],
    axisName(problem, mode),
    time,
    part,
    pilesUp(equation, whole, mode, time),
  );
}

const largestRow = (sizes: Float64Array): number =>
  Math.sqrt(sizes.reduce((top, size) => Math.max(top, size)));

/** Whether the step from the last row round to the first is far larger than the steps beside it. */
export function jumpsAtEdge(factor: FlatMatrix): boolean {
  const last = factor.rows - 1;
  const gap = (i: number, j: number): number =>
    Math.hypot(...factor.getRow(i).map((value, c) => value - factor.get(j, c)));
  return gap(last, 0) > 3 * Math.max(gap(0, 1), gap(last - 1, last)) + 1e-3 * largestRow(leverages(factor));
}

/** Whether a solution with these squared norms at the points of a periodic axis is felt at its ends. */
export const reachesEdge = (squares: Float64Array, noise: number): boolean =>
  Math.sqrt(Math.max(squares[0], squares[squares.length - 1])) >
  Math.max(EDGE_LIMIT, noise) * largestRow(squares);

export function edgeWarning(
  { grid, convection, problem }: Equation,
  whole: TuckerParts,
  mode: Mode,
  time: number,
  noise: number,
): string | undefined {
  const { n, walls } = grid.axes[mode];
  if (walls || n < 4 || convection.modes.length === 0) return undefined;
  if (!reachesEdge(shares(whole, mode), noise)) return undefined;
  const jumps = convection.modes.some((component) => {
    const terms = convection.velocity[component].at(time);
    if (terms.every((term) => term.variation[mode] === 'uniform')) return false;
    const velocity = total(terms);
    return jumpsAtEdge(weightedFactor(velocity.core, mode, velocity.factors[mode]));
  });
  return jumps ? edgeText(axisName(problem, mode), time) : undefined;
}
