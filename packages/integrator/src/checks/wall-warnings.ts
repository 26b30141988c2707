// Walls whose conditions do not suit the flow through them.
import { extremes } from '@rail/tensor';
import { asTucker, MODE_NAMES, type TuckerParts } from '@rail/tensor/internal';
import type { Equation } from '../operator/equation.js';
import { alongWall, diffusionAt, type WallPlace } from '../operator/on-wall.js';
import { isReleased } from '../operator/released-walls.js';
import {
  hasOwnTransport,
  inwardSpeeds,
  largestOf,
  resolvedSpeed,
  wallSamples,
  wallsOf,
} from '../operator/wall-flow.js';
import { axisName } from '../problem/axis-names.js';
import { asTerm, normOf } from '../space/term.js';
import { idleWallText, outflowText, runawayError, unheldInflowText } from './messages.js';

/** How far the solution may be from a released wall's value, relative to its range. */
export const MISMATCH_LIMIT = 0.01;
/** An inflow has run away when the norm has grown this much, and the wall stands this far above the rest. */
export const RUNAWAY = 4;

/** One field's solution at one time. */
export interface Snapshot {
  readonly equation: Equation;
  /** Weighted, on all points. */
  readonly whole: TuckerParts;
  readonly time: number;
}

const nameOf = ({ problem }: Equation, { mode, side }: WallPlace): string =>
  `${side ? 'upper' : 'lower'} ${axisName(problem, mode)} wall`;

const topicOf = (kind: string, { mode }: WallPlace): string => `${kind}-${MODE_NAMES[mode]}`;

const valuesOn = ({ equation: { grid }, whole }: Snapshot, wall: WallPlace): Float64Array =>
  wallSamples(grid, wall, [asTerm(grid.pointValues(whole))]);

const dataOn = ({ faces }: Equation, { mode, side }: WallPlace): Equation['faces'][number] | undefined =>
  faces.find((face) => face.mode === mode && face.side === side);

/** The walls with a condition on ∂u, which enters through the diffusive flux. */
function derivativeWalls({ grid, problem }: Equation): WallPlace[] {
  return wallsOf(grid).filter(({ mode, side }) => {
    const wall = grid.axes[mode].walls?.[side];
    return (wall === 'neumann' || typeof wall === 'object') && !hasOwnTransport(problem, mode);
  });
}

/** The solution where the flow enters too fast for diffusion to carry the wall's condition in. */
function unheldInflow(snapshot: Snapshot, wall: WallPlace): Float64Array {
  const { equation, time } = snapshot;
  if (!equation.convection.modes.includes(wall.mode)) return new Float64Array(0);
  const values = valuesOn(snapshot, wall);
  const speeds = inwardSpeeds(equation, wall, time, values);
  const limit = resolvedSpeed(equation, wall, time);
  return values.filter((_, i) => speeds[i] > limit);
}

/** Conditions on ∂u that have no diffusion to act through at any of these times. */
export function idleWallWarnings(snapshot: Snapshot, times: readonly number[]): Record<string, string> {
  const { equation } = snapshot;
  const warnings: Record<string, string> = {};
  for (const wall of derivativeWalls(equation)) {
    if (times.some((time) => diffusionAt(equation, wall, time) > 0)) continue;
    const name = nameOf(equation, wall);
    if (unheldInflow(snapshot, wall).length > 0) {
      warnings[topicOf('inflow', wall)] = unheldInflowText(name);
    } else if (equation.grid.axes[wall.mode].walls?.[wall.side] !== 'neumann' || dataOn(equation, wall)) {
      warnings[topicOf('wall', wall)] = idleWallText(name);
    }
  }
  return warnings;
}

/** Throws where an inflow that no value holds has run away. */
export function requireHeldInflows(snapshot: Snapshot, initialNorm: number): void {
  const { equation, whole, time } = snapshot;
  if (normOf(whole) <= RUNAWAY * initialNorm) return;
  const volume = equation.grid.axes.reduce(
    (product, { weights }) => product * weights.reduce((a, b) => a + b),
    1,
  );
  for (const wall of derivativeWalls(equation)) {
    const peak = largestOf(unheldInflow(snapshot, wall));
    if (peak <= (RUNAWAY * normOf(whole)) / Math.sqrt(volume)) continue;
    const diffuses = diffusionAt(equation, wall, time) > 0;
    // With diffusion the condition does act, and a source or the wall's own data may well raise a peak there.
    if (
      diffuses &&
      (equation.forcing(time).length > 0 || equation.reactions.isNonlinear || initialNorm === 0)
    )
      continue;
    throw runawayError(nameOf(equation, wall), diffuses);
  }
}

/** Released walls at which the solution that leaves is far from the value that was asked for. */
export function outflowWarnings(snapshot: Snapshot): Record<string, string> {
  const { equation, whole, time } = snapshot;
  const { grid, released } = equation;
  const warnings: Record<string, string> = {};
  for (const wall of wallsOf(grid).filter((each) => isReleased(released, each))) {
    const values = valuesOn(snapshot, wall);
    const data = dataOn(equation, wall)?.data.at(time) ?? [];
    const given = wallSamples(
      grid,
      wall,
      data.map((term) => asTerm(alongWall(grid, wall, term), term.weight)),
    );
    const speeds = inwardSpeeds(equation, wall, time, values);
    const mismatch = largestOf(values.map((value, i) => (speeds[i] < 0 ? value - given[i] : 0)));
    const { least, greatest } = extremes(asTucker(grid.pointValues(whole)));
    if (mismatch <= MISMATCH_LIMIT * (greatest - least) + 1e-6 * largestOf(given)) continue;
    const thickness = diffusionAt(equation, wall, time) / largestOf(speeds);
    warnings[topicOf('outflow', wall)] = outflowText(nameOf(equation, wall), time, thickness, mismatch);
  }
  return warnings;
}
