import { setImmediate } from 'node:timers/promises';
import { Interruption } from '../errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const LISTEN_EVERY_MS = 50;

/** Does work that stops itself tidily: until it ends, Ctrl-C and its kin abort the signal and not the process. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new Interruption('Interrupted.'));
  for (const name of SIGNALS) process.on(name, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
  }
}

/** Signals arrive only through the event loop, so synchronous work awaits this between its pieces. */
export function listener(signal?: AbortSignal): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last >= LISTEN_EVERY_MS) {
      // The first may run before the loop has polled again.
      await setImmediate();
      await setImmediate();
      last = performance.now();
    }
    signal?.throwIfAborted();
  };
}
