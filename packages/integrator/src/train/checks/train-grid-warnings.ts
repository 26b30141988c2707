// What the box and its grid cannot represent.
import type { FlatMatrix } from '@rail/linalg';
import { leverages } from '@rail/tensor/internal';
import type { Train } from '@rail/train';
import { weightedFibres } from '@rail/train/internal';
import { jumpsAtEdge, reachesEdge, roughnessLimit, roughPartOf } from '../../checks/grid-warnings.js';
import { edgeText, resolutionText } from '../../checks/messages.js';
import { INITIAL_ROUGHNESS_LIMIT } from '../../checks/review.js';
import type { Progress, Warnings } from '../../time/progress.js';
import { coefficientTrain, varyingSizes } from '../operator/train-coefficients.js';
import type { TrainFieldEquation } from '../operator/train-field-equation.js';
import { resolvedSpeed } from '../operator/train-flow.js';
import { trainLeaves } from '../problem/train-leaves.js';
import { embedded } from '../space/sums.js';
import type { CheckedTrains, TrainRun } from './train-run.js';

/** Whether the initial state is projected along a mode, so that it has the right mass however rough it is. */
function isProjected({ problem, grid, space }: TrainFieldEquation, mode: number): boolean {
  return trainLeaves(problem.initial, space.box.axisNames, 'The initial state').every(({ lines, shapes }) => {
    const line = lines[mode];
    const isMarked = !line || !!line.breaksAt || !!line.deltaAt || !!grid.axes[mode].breaks?.length;
    return (
      isMarked &&
      shapes.every((shape) => !shape.modes.includes(mode) || ('small' in shape && 'box' in shape.small))
    );
  });
}

function pilesUp(
  { grid, flows, space }: TrainFieldEquation,
  mode: number,
  fibres: FlatMatrix,
  time: number,
): boolean {
  const { walls = [], weights } = grid.axes[mode];
  const flow = flows.find((each) => each.mode === mode);
  const squares = leverages(fibres).map((square, i) => square / weights[i]);
  return (
    reachesEdge(squares, 0) &&
    walls.some(
      (kind, side) =>
        kind === 'no-flux' &&
        !!flow &&
        flow.crossing(side, time).outward > resolvedSpeed(space, { mode, side }, time),
    )
  );
}

function velocityJumps({ flows, space }: TrainFieldEquation, mode: number, time: number): boolean {
  return flows.some(({ velocity }) => {
    const products = velocity.at(time);
    const sizes = varyingSizes(products, space.gridNodes());
    return sizes[mode] > 1 && jumpsAtEdge(weightedFibres(coefficientTrain(products, sizes))[mode]);
  });
}

/** Whether roughness between results would spoil later ones. Under linear diffusion the finest modes only decay. */
function roughnessMatters(
  equation: TrainFieldEquation,
  mode: number,
  part: number,
  { steps, time }: Progress<unknown>,
  initial: Train,
): boolean {
  const { grid, flows, nonlinear, faces, forcing, isDriven } = equation;
  // A wall's value that differs from the initial state is no fault of the samples.
  if (steps === 0)
    return part > INITIAL_ROUGHNESS_LIMIT && !grid.hasFixedPoints(mode) && !isProjected(equation, mode);
  // Diffusion soon smooths what a switch in the data leaves.
  const hasData = isDriven || faces.length > 0 || forcing.at(time).length > 0;
  if ((flows.length === 0 && nonlinear.length === 0) || (hasData && equation.diffusionFactors[mode]))
    return false;
  return part > 2 * roughPartOf(grid.axes[mode], weightedFibres(embedded(grid, initial))[mode]);
}

/** `isResult` is set where the user is given the solution. `isKnown` tells the topics that have their warning. */
export function trainGridWarnings(
  { system, settings, fields }: TrainRun,
  { progress, wholes, dataTime }: CheckedTrains,
  row: number,
  isResult: boolean,
  isKnown: (topic: string) => boolean,
): Warnings {
  const { solution, initial, size, time } = progress;
  const equation = system.equations[row];
  const noise = 10 * (settings.tolerance ?? fields[row].rounding.toleranceFor(solution[row], size));
  const warnings: Record<string, string> = {};
  weightedFibres(wholes[row]).forEach((fibres, mode) => {
    const [axis, name] = [equation.grid.axes[mode], system.box.axisNames[mode]];
    const [resolution, edge] = [`resolution-${name}`, `edge-${name}`];
    const part = isKnown(resolution) ? 0 : roughPartOf(axis, fibres);
    if (
      part > roughnessLimit(settings.rtol, noise) &&
      (isResult || roughnessMatters(equation, mode, part, progress, initial[row]))
    )
      warnings[resolution] = resolutionText(
        axis,
        name,
        time,
        part,
        pilesUp(equation, mode, fibres, dataTime),
      );
    const mayJump = !axis.walls && axis.n >= 4 && !isKnown(edge);
    if (mayJump && reachesEdge(leverages(fibres), noise) && velocityJumps(equation, mode, dataTime))
      warnings[edge] = edgeText(name, time);
  });
  return warnings;
}
