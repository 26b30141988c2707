import { errorNorms, type Field } from '@rail/integrator';
import { kindOf } from '../errors.js';
import type { Simulation } from '../solving/simulation.js';

// Which steps are measured must not depend on the clock, or a resumed run would write other rows.

/** A general function needs a cross approximation, which costs as much as 10 to 25 steps. */
const SPARSE = { samples: 20, leastGap: 25 };
const DENSE = { samples: 200, leastGap: 1 };

/** When the error was last measured. */
export interface ErrorClock {
  readonly step: number;
  readonly time: number;
  /** Set once the exact solution has proved too costly or not finite. */
  readonly hasGivenUp: boolean;
}

function isSeparable(field: Field): boolean {
  if (Array.isArray(field)) return field.every(isSeparable);
  if (typeof field !== 'object') return typeof field === 'number';
  return 'kind' in field && (field.kind === 'separable' || isSeparable(field.field));
}

/** The L² error at the current step, if that is one of the few at which it is measured. */
export function sampleError(simulation: Simulation, last: ErrorClock): { error?: number; clock: ErrorClock } {
  const { exact } = simulation;
  const { start, end } = simulation.settings;
  const { steps, time, solution } = simulation.current.step;
  if (simulation.isDone) return { error: simulation.finalError()?.l2, clock: last };
  if (exact === undefined || last.hasGivenUp) return { clock: last };
  const { samples, leastGap } = isSeparable(exact) ? DENSE : SPARSE;
  const part = (at: number): number => Math.floor((samples * (at - start)) / (end - start) + 1e-9);
  if (steps - last.step < leastGap || part(time) === part(last.time)) return { clock: last };
  try {
    const { l2 } = errorNorms(solution, exact, time, { everyPoint: false });
    return { error: l2, clock: { step: steps, time, hasGivenUp: false } };
  } catch (error) {
    if (!kindOf(error)) throw error;
    return { clock: { ...last, hasGivenUp: true } };
  }
}
