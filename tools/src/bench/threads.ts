import { Worker } from 'node:worker_threads';
import { kStepOf, type SharedStep } from './k-step-worker.js';
import { microseconds } from './microseconds.js';
import { table, type Page } from './table.js';

const COLUMNS = 10;

function sharedStep(n: number): SharedStep {
  const numbers = (): Float64Array => new Float64Array(new SharedArrayBuffer(8 * n * COLUMNS));
  const input = numbers();
  input.forEach((_, i) => (input[i] = Math.sin(i * i)));
  return { n, input, output: numbers(), flag: new Int32Array(new SharedArrayBuffer(4)) };
}

/** The solves of the three K steps in turn, against two of them on worker threads. */
export function threads(page: Page): void {
  const row = table(page, 'Three K solves, n', 'In turn, ms', 'On threads, ms', 'Gain');
  for (const n of [1024, 4096, 16384]) {
    const [own, ...others] = [n, n, n].map(sharedStep);
    const workers = others.map(
      (workerData) => new Worker(new URL('k-step-worker.js', import.meta.url), { workerData }),
    );
    const step = kStepOf(own);
    const inTurn = microseconds(() => [step(), step(), step()]);
    const threaded = microseconds(() => {
      for (const { input, flag } of others) {
        input.set(own.input);
        Atomics.store(flag, 0, 1);
        Atomics.notify(flag, 0);
      }
      step();
      return others.map(({ flag, output }) => {
        while (Atomics.load(flag, 0) === 1)
          if (Atomics.wait(flag, 0, 1, 10_000) === 'timed-out') throw new Error('A worker gave no answer.');
        return output.slice();
      });
    });
    for (const worker of workers) void worker.terminate();
    row(String(n), inTurn / 1000, threaded / 1000, inTurn / threaded);
  }
}
