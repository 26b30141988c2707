// The words of the checks, for any format. A wall is named as in "upper x wall".
import { ComputationError } from '@rail/linalg';
import type { Axis } from '@rail/spectral';
import { rounded } from '../errors.js';
import type { Settings } from '../problem/settings.js';
import type { Warnings } from '../time/progress.js';
import { LARGEST_TRUNCATION_PART } from '../tolerances.js';

const INFLOW_REMEDY =
  'Give the value that flows in: { inflow = … } in a problem file, or an "open" wall with its boundary data.';

/** Gathers the warnings of all fields. Those of a system say which field they are about. */
export function ofEachField(
  fields: readonly { readonly name: string }[],
  find: (row: number, topicOf: (topic: string) => string) => Warnings,
): Warnings {
  const entries = fields.flatMap(({ name }, row) => {
    const topicOf = (topic: string): string => (row > 0 ? `${topic}-${name}` : topic);
    return Object.entries(find(row, topicOf)).map(([topic, text]) => [
      topicOf(topic),
      fields.length > 1 ? `In ${name}: ${text}` : text,
    ]);
  });
  return Object.fromEntries(entries);
}

export const dataWarnings = (warnings: readonly string[] = []): Warnings =>
  Object.fromEntries(warnings.map((warning) => [`data: ${warning}`, warning]));

export function toleranceWarnings({ rtol, tolerance = 0 }: Settings): Warnings {
  if (!rtol || tolerance <= LARGEST_TRUNCATION_PART * rtol) return {};
  return {
    tolerance: `The truncation tolerance ${tolerance} is too loose for rtol ${rtol} to be met. Leave the tolerance out, so that it follows rtol.`,
  };
}

/** Sources that balance to this part of their size do so but for the error of the grid. */
const LARGEST_IMBALANCE = 1e-4;

/** For the sources of a field without a time derivative, which no wall holds. */
export function imbalanceWarnings({ net, gross }: { net: number; gross: number }): Warnings {
  if (Math.abs(net) <= LARGEST_IMBALANCE * gross) return {};
  return {
    balance: `The sources add up to ${rounded(net)}, and no wall takes that away, so the equation has no solution as it stands. rail subtracts their mean. Subtract it in the equation if that is meant, or give the field a value on a wall.`,
  };
}

/** For the sources of a steady state in a closed box. A net supply within rtol of the gross one is put down to the grid. */
export function requireBalance(
  { net, gross }: { net: number; gross: number },
  field: string,
  { rtol = 0 }: Settings,
): void {
  if (Math.abs(net) <= rtol * gross) return;
  throw new ComputationError(
    `There is no steady state: the sources and the walls change the mass of ${field} by ${rounded(net)} in each unit of time, and nothing can offset that in a closed box. Balance them, open a wall, or run the problem in time.`,
  );
}

export function resolutionText(
  { n, walls }: Axis,
  name: string,
  time: number,
  part: number,
  pilesUp: boolean,
): string {
  const remedy = pilesUp
    ? `The flow piles it up against a no-flux wall. Make that wall "open" if the flow should leave, or raise n above ${n}.`
    : `Raise n above ${n}, or check that the solution is smooth and ${walls ? 'agrees with the walls' : 'periodic'}.`;
  return (
    `The grid does not resolve the solution along ${name} at t = ${rounded(time)}: ` +
    `its finest modes hold ${rounded(part, 2)} of the norm. ${remedy}`
  );
}

export const edgeText = (name: string, time: number): string =>
  `By t = ${rounded(time)} the solution has reached the edge of the periodic box in ${name}, across which the velocity jumps. Widen the box, or give ${name} walls.`;

export const unheldInflowText = (wall: string): string =>
  `The flow enters through the ${wall}, which has no diffusion, so its condition on ∂u does not say what comes in. ${INFLOW_REMEDY}`;

export const idleWallText = (wall: string): string =>
  `The ${wall} has no diffusion, so its condition on ∂u is not imposed. Add diffusion, or make the wall "open".`;

export const runawayError = (wall: string, diffuses: boolean): ComputationError =>
  new ComputationError(
    `The solution runs away at the ${wall}. The flow enters there with ${diffuses ? 'too little diffusion for this grid' : 'no diffusion'}, ` +
      `so a condition on ∂u does not say what comes in. ${INFLOW_REMEDY}`,
  );

/** `thickness` is that of the boundary layer, and `mismatch` the largest distance from the wall's value. */
export function outflowText(wall: string, time: number, thickness: number, mismatch: number): string {
  const start = `The flow leaves through the ${wall}`;
  const effect = `so the wall acts as an open one: at t = ${rounded(time)} the solution there is up to ${rounded(mismatch, 2)} from the given value.`;
  return thickness > 0
    ? `${start} in a boundary layer about ${rounded(thickness, 2)} thick. The grid cannot hold that, ${effect} Raise n if the layer matters, or make the wall "open".`
    : `${start}, and without diffusion no value can hold there, ${effect} Make the wall "open", or give { inflow = … }.`;
}
