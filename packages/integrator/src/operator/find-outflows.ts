import type { Settings } from '../problem/settings.js';
import type { Equation } from './equation.js';
import { diffusionAt, type WallPlace } from './on-wall.js';
import { bitOf, type ReleasedWalls } from './released-walls.js';
import { hasOwnTransport, inwardSpeeds, resolvedSpeed, wallsOf } from './wall-flow.js';

const EVEN_TIMES = 12;
const MOST_PIECES = 16;
/** Its multiples fall evenly in the unit interval, and keep time with no period. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Times all over the run, and between its first switches. */
export function timesToVisit({ start, end, duration, switchTimes }: Settings): number[] {
  const edges = [start, ...switchTimes.filter((time) => time > start).slice(0, MOST_PIECES), end];
  return [
    ...Array.from({ length: EVEN_TIMES }, (_, i) => start + duration * (((i + 1) * GOLDEN_RATIO) % 1)),
    ...edges.slice(1).map((edge, i) => (edges[i] + edge) / 2),
  ];
}

/** The Dirichlet walls through which the flow leaves, at some time, too fast for the grid to hold a boundary layer. */
export function wallsToRelease(equation: Equation, settings: Settings): ReleasedWalls {
  const { grid, convection, problem } = equation;
  const times = timesToVisit(settings);
  function cannotHold(wall: WallPlace): boolean {
    const { mode, side } = wall;
    const axis = grid.axes[mode];
    if (axis.walls?.[side] !== 'dirichlet' || !axis.withWalls) return false;
    if (!convection.modes.includes(mode) || hasOwnTransport(problem, mode)) return false;
    // Which way a nonlinear flux points is not known yet, but without diffusion the open wall is right for both.
    if (convection.flux[mode] !== 0) return times.every((time) => diffusionAt(equation, wall, time) === 0);
    const steadySpeeds = convection.velocity[mode].isSteady && inwardSpeeds(equation, wall, settings.start);
    return times.some((time) => {
      const limit = resolvedSpeed(equation, wall, time);
      return (steadySpeeds || inwardSpeeds(equation, wall, time)).some((speed) => -speed > limit);
    });
  }
  return wallsOf(grid)
    .filter(cannotHold)
    .reduce((released, wall) => released | bitOf(wall), 0);
}
