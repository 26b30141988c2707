// A Dirichlet wall cannot hold its value where the flow leaves too fast for the grid. It then acts as an open one.
import type { Axis } from '@rail/spectral';
import { timesToVisit } from '../../operator/find-outflows.js';
import type { Settings } from '../../problem/settings.js';
import type { TrainFieldEquation } from './train-field-equation.js';
import { diffusionAtWall, resolvedSpeed } from './train-flow.js';
import { wallsOn, type TrainWall } from './train-walls.js';

/** Whether general terms act across this mode, so that its velocity and diffusion do not tell the whole story. */
export function hasOwnTransport({ problem, space }: TrainFieldEquation, mode: number): boolean {
  const name = space.box.axisNames[mode];
  return !!problem.terms?.some(
    ({ divergence, wall, operands = [] }) =>
      divergence === name || wall?.axis === name || operands.some(({ derivative }) => derivative === name),
  );
}

export function wallsToRelease(equation: TrainFieldEquation, settings: Settings): TrainWall[] {
  const { grid, flows, space, diffusion } = equation;
  return wallsOn(grid).filter((wall) => {
    const { mode, side } = wall;
    const [axis, flow] = [grid.axes[mode], flows.find((each) => each.mode === mode)];
    if (axis.walls?.[side] !== 'dirichlet' || !axis.withWalls || !flow || hasOwnTransport(equation, mode))
      return false;
    const times = flow.velocity.isSteady && diffusion.isSteady ? [settings.start] : timesToVisit(settings);
    // Which way a nonlinear flux points is not known yet, but without diffusion the open wall is right for both.
    if (flow.flux !== 0) return times.every((time) => diffusionAtWall(space, wall, time) === 0);
    return times.some((time) => flow.crossing(side, time).outward > resolvedSpeed(space, wall, time));
  });
}

export function withReleased(axes: readonly Axis[], released: readonly TrainWall[]): Axis[] {
  return axes.map((axis, mode) => {
    const [lower, upper] = [0, 1].map((side) =>
      released.some((wall) => wall.mode === mode && wall.side === side),
    );
    if (!axis.walls || !axis.withWalls || !(lower || upper)) return axis;
    return axis.withWalls([lower ? 'open' : axis.walls[0], upper ? 'open' : axis.walls[1]]);
  });
}
