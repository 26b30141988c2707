// The error is measured at only some steps. The choice must not depend on how long they took, or a resumed
// run would record other rows.
import type { Field, TrainField } from '@rail/integrator';
import { isForeseen } from '../simulation/errors.js';
import type { Simulation } from '../simulation/simulation.js';

/** A general function needs a cross approximation, which costs as much as 10 to 25 steps. */
const SPARSE = { samples: 20, leastStepsApart: 25 };
const DENSE = { samples: 200, leastStepsApart: 1 };

/** When the error was last measured. Checkpoints store these names. */
export interface ErrorClock {
  readonly step: number;
  readonly time: number;
  /** Set once the exact solution has proved too costly or not finite. */
  readonly hasGivenUp: boolean;
}

export function firstErrorClock({ settings }: Simulation): ErrorClock {
  return { step: 0, time: settings.start, hasGivenUp: false };
}

function isSeparable(field: Field | TrainField): boolean {
  if (Array.isArray(field)) return field.every(isSeparable);
  if (typeof field !== 'object') return typeof field === 'number';
  if ('shapes' in field) return !field.shapes?.some((shape) => 'at' in shape || !isSeparable(shape.field));
  if ('lines' in field || ('amplitude' in field && !('kind' in field))) return true;
  return 'kind' in field && (field.kind === 'separable' || isSeparable(field.field));
}

/** The L² error at the current step, if that is one of the steps at which it is measured. */
export function sampleError(simulation: Simulation, last: ErrorClock): { error?: number; clock: ErrorClock } {
  const { exact } = simulation;
  const { start, end, steady } = simulation.settings;
  const { steps, time } = simulation.step;
  if (simulation.isDone) return { error: simulation.finalError()?.l2, clock: last };
  if (exact === undefined || last.hasGivenUp || steady) return { clock: last };
  const { samples, leastStepsApart } = isSeparable(exact) ? DENSE : SPARSE;
  const intervalOf = (t: number): number => Math.floor((samples * (t - start)) / (end - start) + 1e-9);
  if (steps - last.step < leastStepsApart || intervalOf(time) === intervalOf(last.time))
    return { clock: last };
  try {
    return { error: simulation.error()?.l2, clock: { step: steps, time, hasGivenUp: false } };
  } catch (error) {
    if (!isForeseen(error)) throw error;
    return { clock: { ...last, hasGivenUp: true } };
  }
}
