import { Interruption } from '../errors.js';
import { stoppingSignals } from '../machine/hang-up.js';

/** Does work that stops itself tidily: until it ends, Ctrl-C and its kin abort the signal and not the process. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new Interruption('Interrupted.'));
  for (const name of stoppingSignals()) process.on(name, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of stoppingSignals()) process.off(name, abort);
  }
}
