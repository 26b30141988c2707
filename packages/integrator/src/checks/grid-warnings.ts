// Warnings about what the box and its grid cannot represent.
import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm } from '@rail/linalg/internal';
import type { Mode } from '@rail/tensor';
import { leverages, MODE_NAMES, MODES, weightedFactor, type TuckerParts } from '@rail/tensor/internal';
import { coefficientOf } from '../operator/diffusion.js';
import type { Equation } from '../operator/equation.js';
import { rounded } from '../errors.js';
import { normOf, total } from '../space/term.js';

/** The part of the norm that barely resolved modes may hold. */
export const ROUGHNESS_LIMIT = 1e-3;
/** How large the solution may be at an edge, relative to its peak. */
const EDGE_LIMIT = 1e-3;

/** The part of the norm of a weighted tensor that lies in one axis's barely resolved modes. */
export function roughness({ grid }: Equation, whole: TuckerParts, mode: Mode): number {
  const rough = grid.axes[mode].roughPart(weightedFactor(whole.core, mode, whole.factors[mode]));
  return euclideanNorm(rough.data) / (normOf(whole) || 1);
}

export function resolutionWarning({ grid }: Equation, mode: Mode, part: number, time: number): string {
  const name = MODE_NAMES[mode];
  const { n, walls } = grid.axes[mode];
  return (
    `The grid does not resolve the solution along ${name} at t = ${rounded(time)}: its finest modes hold ${rounded(part, 2)} of the norm. ` +
    `Raise n above ${n}, or check that the solution is smooth and ${walls ? 'agrees with the walls' : 'periodic'}.`
  );
}

const largestRow = (sizes: Float64Array): number =>
  Math.sqrt(sizes.reduce((top, size) => Math.max(top, size)));

/** Whether the step from the last row round to the first is far larger than the steps beside it. */
function jumpsAtEdge(factor: FlatMatrix): boolean {
  const last = factor.rows - 1;
  const gap = (i: number, j: number): number =>
    Math.hypot(...factor.getRow(i).map((value, c) => value - factor.get(j, c)));
  return gap(last, 0) > 3 * Math.max(gap(0, 1), gap(last - 1, last)) + 1e-3 * largestRow(leverages(factor));
}

export function edgeWarning(
  { grid, convection }: Equation,
  whole: TuckerParts,
  mode: Mode,
  time: number,
  noise: number,
): string | undefined {
  const { n, walls } = grid.axes[mode];
  if (walls || n < 4 || convection.modes.length === 0) return undefined;
  const sizes = leverages(weightedFactor(whole.core, mode, whole.factors[mode]));
  if (Math.sqrt(Math.max(sizes[0], sizes[n - 1])) <= Math.max(EDGE_LIMIT, noise) * largestRow(sizes))
    return undefined;
  const jumps = convection.modes.some((component) => {
    const terms = convection.velocity[component].at(time);
    if (terms.every((term) => term.variation[mode] === 'uniform')) return false;
    const velocity = total(terms);
    return jumpsAtEdge(weightedFactor(velocity.core, mode, velocity.factors[mode]));
  });
  const name = MODE_NAMES[mode];
  if (!jumps) return undefined;
  return `By t = ${rounded(time)} the solution has reached the edge of the periodic box in ${name}, across which the velocity jumps. Widen the box, or give ${name} walls.`;
}

/** Conditions on ∂u enter through the diffusive flux, so without diffusion they do nothing. */
export function idleWallWarnings(
  { problem, grid, convection, faces }: Equation,
  times: readonly number[],
): Record<string, string> {
  const warnings: Record<string, string> = {};
  for (const mode of MODES) {
    const { walls, from, to } = grid.axes[mode];
    const name = MODE_NAMES[mode];
    walls?.forEach((wall, side) => {
      if (wall === 'dirichlet' || wall === 'no-flux' || wall === 'open') return;
      const matters =
        wall !== 'neumann' ||
        convection.modes.includes(mode) ||
        faces.some((face) => face.mode === mode && face.side === side);
      if (!matters || times.some((time) => coefficientOf(problem, mode)(side ? to : from, time) > 0)) return;
      warnings[`wall-${name}`] =
        `The ${side ? 'upper' : 'lower'} ${name} wall has no diffusion, so its condition on ∂u is not imposed. That is right for an outflow; give an inflow a Dirichlet wall.`;
    });
  }
  return warnings;
}
