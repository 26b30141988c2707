import type { Simulation } from './simulation.js';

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

export async function runToEnd(simulation: Simulation, { signal, onStep }: Watch): Promise<void> {
  const throwIfAborted = abortCheck(signal);
  onStep?.(simulation);
  while (!simulation.isDone) {
    await throwIfAborted();
    simulation.advance();
    onStep?.(simulation);
  }
}
