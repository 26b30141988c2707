// A solution that is rough between results may still leave them right. These say when it does not.
import { scaleRows, takeRows } from '@rail/linalg/internal';
import { unknownPoints } from '@rail/spectral/internal';
import type { Mode } from '@rail/tensor';
import { MODE_NAMES, orthonormalParts, type TuckerParts } from '@rail/tensor/internal';
import { coefficientOf } from '../operator/diffusion.js';
import type { Equation } from '../operator/equation.js';
import { leavesOf } from '../problem/field-leaves.js';
import type { MarkedShape } from '../problem/patch.js';
import type { MarkedLine } from '../problem/piecewise.js';
import type { Settings } from '../problem/settings.js';
import { mapFactors } from '../space/term.js';
import { countUpTo } from '../time/landing.js';

/** After this many times the diffusion time of a cell, a jump in the data has been smoothed. */
const SMOOTHING_TIMES = 2;

/** Whether the initial state is projected along an axis, so that it has the right mass however rough it is. */
export function isProjected({ problem, grid }: Equation, mode: Mode): boolean {
  return leavesOf(problem.initial, 'The initial state').every(({ shape }) => {
    if (!('lines' in shape)) return !!(shape as MarkedShape).box;
    const line: MarkedLine | undefined = shape.lines[MODE_NAMES[mode]];
    return !line || !!line.breaksAt || !!line.deltaAt || !!grid.axes[mode].breaks?.length;
  });
}

/**
 * Whether roughness at this time would spoil later results. Under linear diffusion the finest modes only decay.
 * With other terms they matter, unless they come from a switch that diffusion is about to smooth.
 */
export function roughnessLasts(equation: Equation, settings: Settings, mode: Mode, time: number): boolean {
  const { convection, groups, grid, problem } = equation;
  if (convection.modes.length === 0 && !groups.some((group) => group.isNonlinear)) return false;
  const { switchTimes, start, duration } = settings;
  const { from, to, n, points } = grid.axes[mode];
  const diffusion = coefficientOf(problem, mode)(points[n >> 1], time);
  const hasData = equation.faces.length > 0 || !!problem.terms || equation.forcing(time).length > 0;
  if (!hasData || (diffusion === 0 && !problem.terms)) return true;
  const sinceSwitch = time - Math.max(start, switchTimes[countUpTo(switchTimes, time) - 1] ?? start);
  return sinceSwitch > Math.min(duration / 10, (SMOOTHING_TIMES * ((to - from) / n) ** 2) / diffusion);
}

/** The unknowns on all points, with each Dirichlet wall taking the values of the points beside it. */
export function extendedToWalls({ grid }: Equation, u: TuckerParts): TuckerParts {
  const extended = mapFactors(u, (factor, mode) => {
    const { first, count } = unknownPoints(grid.axes[mode]);
    const roots = grid.roots[mode];
    const nearest = Array.from(roots, (_, i) => Math.min(count - 1, Math.max(0, i - first)));
    return scaleRows(
      takeRows(factor, nearest),
      roots.map((root, i) => root / roots[first + nearest[i]]),
    );
  });
  return orthonormalParts(extended);
}
