import { fileURLToPath } from 'node:url';
import workerpool from 'workerpool';
import { capKernelMemory } from './machine/address-space.js';
import { Failure, Interruption } from './errors.js';
import { tuneEngine } from './tune-engine.js';

/** How {@link runOnPool} works. */
export interface PoolOptions<Task, Result> {
  /** The most tasks that run at once. */
  readonly jobs: number;
  /** Ends the workers, and makes the pool throw the signal's reason. */
  readonly signal: AbortSignal;
  /** A task has got this far, from 0 to 1. */
  onProgress?(task: Task, fraction: number): void;
  /** A task has ended. An error keeps its `kind` and message. */
  onSettled(task: Task, outcome: PromiseSettledResult<Result>): void;
}

/** What a worker does with a task. It must let the event loop turn now and then, so that it can be stopped. */
export type TaskHandler<Task, Result> = (
  task: Task,
  context: { signal: AbortSignal; onProgress(fraction: number): void },
) => Promise<Result>;

const METHOD = 'task';
/** The time that a worker gets to end tidily. */
const GRACE_MS = 10_000;
const PROGRESS_EVERY_MS = 100;

const MOST_STARTS = 3;

function fatalSignal(error: unknown): string | undefined {
  return error instanceof workerpool.TerminateError
    ? /signalCode: `(SIG\w+)`/.exec(error.message)?.[1]
    : undefined;
}

function crashOrError(error: unknown): unknown {
  if (!(error instanceof workerpool.TerminateError)) return error;
  const cause = fatalSignal(error);
  return new Failure(
    `Its process ${cause ? `was ended by ${cause}` : 'crashed'}. If the memory ran out, lower --jobs or n.`,
  );
}

/**
 * Gives each task to a worker whose entry file calls {@link serveTasks}. Workers are processes, so that one
 * that crashes or runs out of memory fails its own task only. Tasks and results must be cloneable.
 */
export async function runOnPool<Task, Result>(
  entry: URL,
  tasks: readonly Task[],
  { jobs, signal, onProgress, onSettled }: PoolOptions<Task, Result>,
): Promise<void> {
  const pool = workerpool.pool(fileURLToPath(entry), {
    workerType: 'process',
    maxWorkers: jobs,
    forkOpts: { serialization: 'advanced' },
    workerTerminateTimeout: GRACE_MS,
  });
  let ending: Promise<unknown> | undefined;
  const end = (): void => void (ending ??= Promise.allSettled([pool.terminate(true)]));
  const waiting = tasks.values();
  const settle = async (task: Task): Promise<PromiseSettledResult<Result>> => {
    for (let starts = 1; ; starts++) {
      const [outcome] = await Promise.allSettled([
        pool.exec(METHOD, [task], { on: (fraction: number) => onProgress?.(task, fraction) }),
      ]);
      // A hang-up ends only a worker that is still loading, and so has not begun its task.
      const wasHungUp = outcome.status === 'rejected' && fatalSignal(outcome.reason) === 'SIGHUP';
      if (!wasHungUp || ending || starts === MOST_STARTS) return outcome;
    }
  };
  const lane = async (): Promise<void> => {
    for (const task of waiting) {
      if (ending) return;
      const outcome = await settle(task);
      if (ending) return;
      onSettled(
        task,
        outcome.status === 'fulfilled' ? outcome : { ...outcome, reason: crashOrError(outcome.reason) },
      );
    }
  };
  signal.throwIfAborted();
  signal.addEventListener('abort', end);
  try {
    await Promise.all(Array.from({ length: Math.min(jobs, tasks.length) }, lane));
  } finally {
    signal.removeEventListener('abort', end);
    end();
    await ending;
  }
  signal.throwIfAborted();
}

/** The body of a worker's entry file. */
export function serveTasks<Task, Result>(handler: TaskHandler<Task, Result>): void {
  tuneEngine();
  capKernelMemory();
  const controller = new AbortController();
  let running: Promise<unknown> = Promise.resolve();
  let reported = -Infinity;
  const onProgress = (fraction: number): void => {
    if (performance.now() - reported < PROGRESS_EVERY_MS || !process.connected) return;
    reported = performance.now();
    workerpool.workerEmit(fraction);
  };
  const stop = async (): Promise<void> => {
    controller.abort(new Interruption('Interrupted.'));
    await Promise.allSettled([running]);
  };
  // Ctrl-C and a hang-up reach the whole process group. The parent decides whether its workers stop.
  for (const name of ['SIGINT', 'SIGHUP']) process.on(name, () => {});
  process.on('SIGTERM', async () => {
    await stop();
    process.removeAllListeners('SIGTERM').kill(process.pid, 'SIGTERM');
  });
  // A message to a parent that was killed has nowhere to go.
  process.on('error', () => process.exit(1));
  const serve = (task: Task): Promise<Result> => {
    const result = (running = handler(task, { signal: controller.signal, onProgress }));
    // A worker that is ending gives no answer, or the pool would hand it the next task.
    return result.finally(() => (controller.signal.aborted ? new Promise(() => {}) : undefined));
  };
  workerpool.worker({ [METHOD]: serve }, { onTerminate: stop });
}
