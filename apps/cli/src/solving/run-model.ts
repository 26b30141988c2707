import type { Solution } from '@rail/integrator';
import { listener } from '../terminal/interrupt.js';
import { Simulation, type Job } from './simulation.js';
import { summaryOf, type Summary } from './summary.js';

/** How a run is watched. */
export interface Watch {
  /** Once it is aborted, the run throws its reason before the next step. */
  readonly signal?: AbortSignal;
  /** Called at the start, and after each step. */
  onStep?(simulation: Simulation): void;
}

export async function runToEnd(simulation: Simulation, { signal, onStep }: Watch): Promise<void> {
  const listen = listener(signal);
  for (onStep?.(simulation); !simulation.isDone; onStep?.(simulation)) {
    await listen();
    simulation.advance();
  }
}

/** Makes a run in memory. */
export async function runModel(
  job: Job,
  watch: Watch = {},
): Promise<{ summary: Summary; solution: Solution }> {
  const simulation = new Simulation(job);
  await runToEnd(simulation, watch);
  return { summary: summaryOf(simulation), solution: simulation.current.step.solution };
}
