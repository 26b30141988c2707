import { isMainThread, workerData } from 'node:worker_threads';
import { FlatMatrix } from '@rail/linalg';
import { fourierAxis } from '@rail/spectral';

/** One axis's K step, on memory that threads share. */
export interface SharedStep {
  readonly n: number;
  readonly input: Float64Array;
  readonly output: Float64Array;
  /** 1 while a step is asked for, and 0 once it is done. */
  readonly flag: Int32Array;
}

export function kStepOf({ n, input }: SharedStep): () => Float64Array {
  const operator = fourierAxis({ from: 0, to: 1, n }).diffusion(1);
  const columns = new FlatMatrix(n, input.length / n, input);
  return () => operator.solve(1e-3, new Array(columns.columns).fill(1), columns).data;
}

if (!isMainThread) {
  const { output, flag } = workerData as SharedStep;
  const step = kStepOf(workerData);
  while (Atomics.wait(flag, 0, 0, 10_000) !== 'timed-out') {
    if (Atomics.load(flag, 0) === 0) continue;
    output.set(step());
    Atomics.store(flag, 0, 0);
    Atomics.notify(flag, 0);
  }
}
