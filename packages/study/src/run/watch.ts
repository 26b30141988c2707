import type { Simulation } from '../simulation/simulation.js';
import { stagesOf } from './stages.js';

// Node and browsers both have these, but TypeScript declares them only with the DOM or with Node's types.
declare const performance: { now(): number };
declare const setTimeout: (callback: () => void) => unknown;
declare const setImmediate: ((callback: () => void) => unknown) | undefined;

/** How a run is followed and cancelled. */
export interface Watch {
  /** An AbortSignal. Once it is aborted, the run throws its reason before the next step. */
  readonly signal?: { throwIfAborted(): void };
  /** Called at the start, and after each step. */
  onStep?(simulation: Simulation): void;
  /** Called when the run starts again with a finer grid or tighter tolerances, before `onStep` sees the new start. */
  onRestart?(simulation: Simulation): void;
  /** Called at each step of the runs that the check makes. The label is such as "a finer run". */
  onCheck?(trial: Simulation, label: string): void;
}

const YIELD_EVERY_MS = 50;

function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) => (typeof setImmediate === 'function' ? setImmediate : setTimeout)(resolve));
}

/** A signal is aborted only through the event loop, so synchronous work awaits this check between its pieces. */
export function abortCheck(signal: Watch['signal']): () => Promise<void> {
  let lastYield = performance.now();
  return async () => {
    if (signal && performance.now() - lastYield >= YIELD_EVERY_MS) {
      // The first may return before the loop has polled for events.
      await yieldToEventLoop();
      await yieldToEventLoop();
      lastYield = performance.now();
    }
    signal?.throwIfAborted();
  };
}

/**
 * Takes a simulation to its end, and estimates its error. Where a setting that rail chose falls short, the
 * simulation starts again with a better one. `check` defaults to true under rtol and for a steady state.
 */
export async function runToEnd(
  simulation: Simulation,
  { signal, onStep, onRestart, onCheck, check }: Watch & { readonly check?: boolean } = {},
): Promise<void> {
  const throwIfAborted = abortCheck(signal);
  onStep?.(simulation);
  if (!simulation.isDone) await throwIfAborted();
  for (const stage of stagesOf(simulation, check)) {
    if (stage === 'restart') onRestart?.(simulation);
    if (typeof stage === 'string') onStep?.(simulation);
    else onCheck?.(stage.simulation, stage.label);
    if (stage !== 'step' || !simulation.isDone) await throwIfAborted();
  }
}
