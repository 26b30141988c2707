// Walls whose conditions do not suit the flow through them.
import { takeRows } from '@rail/linalg/internal';
import { norm, truncateSum, type Train } from '@rail/train';
import { idleWallText, outflowText, runawayError, unheldInflowText } from '../../checks/messages.js';
import { MISMATCH_LIMIT, RUNAWAY } from '../../checks/wall-warnings.js';
import type { Warnings } from '../../time/progress.js';
import type { TrainFieldEquation } from '../operator/train-field-equation.js';
import { diffusionAtWall, resolvedSpeed } from '../operator/train-flow.js';
import { hasOwnTransport } from '../operator/train-outflows.js';
import { SIDES } from '../operator/train-term-space.js';
import { wallsOn, type TrainFace, type TrainWall } from '../operator/train-walls.js';
import { mapFibres } from '../space/map-cores.js';
import { largestEntry, peakOf } from '../space/peak.js';
import { mapSum } from '../space/sums.js';

const axisOf = ({ space }: TrainFieldEquation, { mode }: TrainWall): string => space.box.axisNames[mode];
const nameOf = (equation: TrainFieldEquation, wall: TrainWall): string =>
  `${SIDES[wall.side]} ${axisOf(equation, wall)} wall`;

const faceOf = ({ faces }: TrainFieldEquation, { mode, side }: TrainWall): TrainFace | undefined =>
  faces.find((face) => face.mode === mode && face.side === side);

const pointValues = ({ grid }: TrainFieldEquation, whole: Train): Train =>
  mapFibres(whole, (mode) => (columns) => grid.unweigh(columns, mode));

const onWall = (values: Train, { mode, side }: TrainWall): Train =>
  mapFibres(values, (each) =>
    each === mode ? (columns) => takeRows(columns, [side * (columns.rows - 1)]) : undefined,
  );

/** The walls with a condition on ∂u, which enters through the diffusive flux. */
function derivativeWalls(equation: TrainFieldEquation): TrainWall[] {
  return wallsOn(equation.grid).filter(({ mode, side }) => {
    const wall = equation.grid.axes[mode].walls?.[side];
    return (wall === 'neumann' || typeof wall === 'object') && !hasOwnTransport(equation, mode);
  });
}

/** Whether the flow enters too fast for diffusion to carry the wall's condition in. */
function hasUnheldInflow({ flows, space }: TrainFieldEquation, wall: TrainWall, time: number): boolean {
  const flow = flows.find(({ mode }) => mode === wall.mode);
  return !!flow && flow.crossing(wall.side, time).inward > resolvedSpeed(space, wall, time);
}

/** Conditions on ∂u that have no diffusion to act through at any of these times. */
export function idleTrainWalls(
  equation: TrainFieldEquation,
  time: number,
  times: readonly number[],
): Warnings {
  const warnings: Record<string, string> = {};
  for (const wall of derivativeWalls(equation)) {
    if (times.some((each) => diffusionAtWall(equation.space, wall, each) > 0)) continue;
    const [name, axis] = [nameOf(equation, wall), axisOf(equation, wall)];
    if (hasUnheldInflow(equation, wall, time)) warnings[`inflow-${axis}`] = unheldInflowText(name);
    else if (equation.grid.axes[wall.mode].walls?.[wall.side] !== 'neumann' || faceOf(equation, wall))
      warnings[`wall-${axis}`] = idleWallText(name);
  }
  return warnings;
}

/** Throws where an inflow that no value holds has run away. */
export function requireHeldTrainInflows(
  equation: TrainFieldEquation,
  whole: Train,
  initial: Train,
  time: number,
): void {
  if (norm(whole) <= RUNAWAY * norm(initial)) return;
  for (const wall of derivativeWalls(equation).filter((each) => hasUnheldInflow(equation, each, time))) {
    const values = pointValues(equation, whole);
    if (RUNAWAY * largestEntry(onWall(values, wall)) < largestEntry(values)) continue;
    const diffuses = diffusionAtWall(equation.space, wall, time) > 0;
    // With diffusion the condition does act, and a source or the wall's own data may well raise a peak there.
    if (
      diffuses &&
      (equation.forcing.at(time).length > 0 || equation.nonlinear.length > 0 || norm(initial) === 0)
    )
      continue;
    throw runawayError(nameOf(equation, wall), diffuses);
  }
}

/** Released walls at which the solution is far from the value that was asked for. */
export function trainOutflowWarnings(equation: TrainFieldEquation, whole: Train, time: number): Warnings {
  const { grid, released, flows, space } = equation;
  if (released.length === 0) return {};
  const values = pointValues(equation, whole);
  const [greatest, least] = [peakOf(values, 1), -peakOf(values, -1)];
  const warnings: Record<string, string> = {};
  for (const wall of released) {
    const data = faceOf(equation, wall)?.data.at(time) ?? [];
    const given = mapSum(data, (mode) =>
      mode === wall.mode ? undefined : (columns) => grid.unweigh(columns, mode),
    );
    const mismatch = largestEntry(truncateSum([[-1, onWall(values, wall)], ...given]));
    if (mismatch <= MISMATCH_LIMIT * (greatest - least) + 1e-6 * Math.max(greatest, -least)) continue;
    const speed = flows.find(({ mode }) => mode === wall.mode)?.crossing(wall.side, time).outward;
    const thickness = speed ? diffusionAtWall(space, wall, time) / speed : 0;
    warnings[`outflow-${axisOf(equation, wall)}`] = outflowText(
      nameOf(equation, wall),
      time,
      thickness,
      mismatch,
    );
  }
  return warnings;
}
